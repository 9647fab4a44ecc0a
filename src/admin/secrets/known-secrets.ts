import { unescape as unescapeUrl } from 'node:querystring'
import type { Span } from './cursor.js'

/** A shorter secret would be found in innocent text, and so be given away. */
const SHORTEST_SEARCHED = 6

/** A state of the search: the part of some secret that the text has matched so far. */
interface State {
  /** The character that leads here. */
  readonly code: number
  readonly sibling: State | undefined
  child: State | undefined
  /**
   * Where the search goes on when the next character matches no child: the longest end of this part that starts a
   * secret.
   */
  fallback: State | undefined
  /** The length of the longest secret that ends here, or 0. */
  length: number
}

const newState = (code: number, sibling: State | undefined): State => ({
  code,
  sibling,
  child: undefined,
  fallback: undefined,
  length: 0,
})

/**
 * Finds the texts of known secrets inside other texts. It is the Aho-Corasick search, which reads a text once however
 * many secrets there are.
 */
export class KnownSecrets {
  readonly #root = newState(-1, undefined)

  constructor(secrets: Iterable<string>) {
    for (const secret of new Set(secrets)) {
      if (secret.length < SHORTEST_SEARCHED) continue
      for (const spelling of spellingsOf(secret)) if (spelling.length >= SHORTEST_SEARCHED) this.#add(spelling)
    }
    const queue = [this.#root]
    for (const state of queue) {
      for (let child = state.child; child; child = child.sibling) {
        child.fallback = this.#step(state.fallback, child.code)
        child.length ||= child.fallback.length
        queue.push(child)
      }
    }
  }

  spansIn(text: string): Span[] {
    const spans: Span[] = []
    let state = this.#root
    for (let at = 0; at < text.length && this.#root.child; at++) {
      state = this.#step(state, text.charCodeAt(at))
      if (state.length > 0) spans.push([at + 1 - state.length, at + 1])
    }
    return spans
  }

  #add(text: string): void {
    let state = this.#root
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at)
      const known = childOf(state, code)
      if (!known) state.child = newState(code, state.child)
      state = known ?? (state.child as State)
    }
    state.length = text.length
  }

  #step(from: State | undefined, code: number): State {
    for (let state = from; state; state = state.fallback) {
      const next = childOf(state, code)
      if (next) return next
    }
    return this.#root
  }
}

function childOf(state: State, code: number): State | undefined {
  let child = state.child
  while (child && child.code !== code) child = child.sibling
  return child
}

/** A program may print a secret as it goes into a URL, JSON, a log line or a header, or as it comes out of a URL. */
function spellingsOf(secret: string): Set<string> {
  const bytes = Buffer.from(secret)
  const inJson = (text: string) => JSON.stringify(text).slice(1, -1)
  return new Set([
    secret,
    secret.trim(),
    unescapeUrl(secret),
    encodeURIComponent(bytes.toString()),
    encodeURI(bytes.toString()),
    new URLSearchParams([['', secret]]).toString().slice(1),
    inJson(secret),
    inJson(inJson(secret)),
    // As `util.inspect` prints it.
    inJson(secret).replaceAll('\\"', '"'),
    inJson(secret).replaceAll('\\"', '"').replaceAll("'", "\\'"),
    bytes.toString('base64').replace(/={1,2}$/, ''),
  ])
}
