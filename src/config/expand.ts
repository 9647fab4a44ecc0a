import { InjigError } from '../inject/errors.js'
import type { Found, Properties } from './properties.js'

const LONGEST_EXPANSION = 1024 * 1024
const DEEPEST_NESTING = 200

/** One `${…}` that was filled in. */
export interface Substitution {
  /** The name in the braces. If another property supplied the text, its name after any bridges follows. */
  readonly names: readonly string[]
  readonly text: string
}

type Observer = (substitution: Substitution) => void

/** A property's value with each `${NAME}` and `${NAME:-fallback}` filled in from other properties or the environment. */
export function expand(found: Found, properties: Properties, observe?: Observer): unknown {
  return new Expansion(properties, observe).valueOf(found, [])
}

class Expansion {
  /** The text of each property that is expanded already, so that naming one many times costs no more. */
  readonly #known = new Map<string, string>()

  constructor(
    private readonly properties: Properties,
    private readonly observe: Observer | undefined,
  ) {}

  valueOf(found: Found, around: readonly Found[]): unknown {
    const chain = [...around, found]
    let length = 0
    const fill = (value: unknown) => {
      const filled = typeof value === 'string' ? this.#fill(value, chain) : value
      if (filled !== value) length += String(filled).length
      if (length > LONGEST_EXPANSION) throw tooLarge(chain)
      return filled
    }
    return Array.isArray(found.value) ? found.value.map(fill) : fill(found.value)
  }

  #fill(text: string, chain: readonly Found[], depth = 0): string {
    if (chain.length + depth > DEEPEST_NESTING) {
      throw fault('config-too-large', chain, `nests substitutions more than ${DEEPEST_NESTING} deep`)
    }
    let filled = ''
    let from = 0
    for (let start = text.indexOf('${'); start >= 0; start = text.indexOf('${', from)) {
      if (start > from && text[start - 1] === '$') {
        filled += `${text.slice(from, start)}{`
        from = start + 2
        continue
      }
      const end = closingBrace(text, start)
      if (end < 0)
        throw fault(
          'config-invalid',
          chain,
          'has a "${" that is never closed',
          'Close it, or write $${ for the text itself.',
        )
      filled += text.slice(from, start) + this.#substitute(text.slice(start + 2, end), chain, depth)
      from = end + 1
      if (filled.length > LONGEST_EXPANSION) throw tooLarge(chain)
    }
    return filled + text.slice(from)
  }

  #substitute(reference: string, chain: readonly Found[], depth: number): string {
    const split = reference.indexOf(':-')
    const name = (split < 0 ? reference : reference.slice(0, split)).trim()
    const current = chain.at(-1)
    // In `PORT=${PORT:-80}`, a property names itself. There the name means the environment variable.
    const isItself = name === current?.name
    const other = isItself ? undefined : this.properties.find(name, current?.entry.level)
    const given = other ? this.#textOf(other, chain) : environmentVariable(name)
    const text = split < 0 ? given : given || this.#fill(reference.slice(split + 2), chain, depth + 1)
    if (text !== undefined) {
      this.observe?.({ names: other ? [name, other.name] : [name], text })
      return text
    }
    if (isItself && current) throw loop([...chain, current])
    const fix = `Set it, or give a fallback: \${${name}:-…}`
    throw fault('config-missing', chain, `names \${${name}}, which is neither a property nor in the environment`, fix)
  }

  #textOf(found: Found, chain: readonly Found[]): string {
    if (chain.some(each => each.entry === found.entry && each.name === found.name)) throw loop([...chain, found])
    if (found.value === undefined) {
      throw fault(
        'config-invalid',
        chain,
        `names \${${found.name}}, which only a factory gives`,
        'Bind this one with a factory too.',
      )
    }
    const id = `${found.entry.level.id} ${found.name}`
    const text = this.#known.get(id) ?? String(this.valueOf(found, chain))
    this.#known.set(id, text)
    return text
  }
}

function closingBrace(text: string, start: number): number {
  let depth = 0
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === '{') depth++
    if (text[at] === '}' && --depth === 0) return at
  }
  return -1
}

function environmentVariable(name: string): string | undefined {
  const value = globalThis.process?.env?.[name]
  return typeof value === 'string' ? value : undefined
}

function fault(code: string, chain: readonly Found[], problem: string, fix?: string): InjigError {
  const last = chain.at(-1)
  const path = chain.map(({ name }) => JSON.stringify(name))
  return new InjigError({
    code,
    problem: `property ${path.at(-1)} ${problem}`,
    path,
    at: last?.entry.place(),
    fix,
  })
}

function loop(chain: readonly Found[]): InjigError {
  return fault('config-loop', chain, 'is part of its own value', 'Give one of these properties a plain value.')
}

function tooLarge(chain: readonly Found[]): InjigError {
  const problem =
    chain.length > 1
      ? `expands to more than 1 MB within ${JSON.stringify(chain[0]?.name)}`
      : 'expands to more than 1 MB'
  return fault('config-too-large', chain, problem)
}
