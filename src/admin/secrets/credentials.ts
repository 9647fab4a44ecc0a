/** Finds the secrets that a text gives away by their form: the password in an address, a bearer token, a private key. */
import { Cursor, matchAt, type Span } from './cursor.js'

/**
 * Patterns of credentials, whose capture group is the secret. No pattern can run past the start of its own next match,
 * so each takes linear time.
 */
const SIMPLE_FORMS = [
  // A token in place of a user's name.
  /\b(?:https?|rediss?|nats):\/\/([^\s/:@]+)(?::(?:x-oauth-basic)?)?@/dgi,
  /\bBearer +([\w.~+/=-]+)/dg,
  // curl's way to give a user and a password.
  /(?<!\S)(?:-u|--user)[ =][^\s:]+:(\S+)/dg,
  // Go's MySQL address, whose password may hold a space.
  /\w:([^\n:@"]+)@(?:tcp|unix)\(/dg,
  // A JSON Web Token.
  /(?<![\w-])(eyJ[\w-]+\.eyJ[\w-]+\.[\w-]*)/dg,
  /-----BEGIN [A-Z ]{0,20}PRIVATE KEY[A-Z ]{0,10}-----([\s\S]*?)(?:-----END|$)/dg,
]

export function credentialSpans(text: string): Span[] {
  const simple = SIMPLE_FORMS.flatMap(form => Array.from(text.matchAll(form), match => match.indices?.[1] as Span))
  return text.includes('@') ? [...simple, ...urlPasswords(text), ...passwordsWithoutScheme(text)] : simple
}

/**
 * The passwords in URLs. A password runs to the last `@` before a space, since people forget to escape an `@` or a `/`
 * in it.
 */
function* urlPasswords(text: string): Generator<Span> {
  const spaces = new Cursor(text, /\s/)
  const user = /\/\\?\/([^\s/:]*):/g
  let word = { end: 0, lastAt: -1 }
  for (let match = user.exec(text); match; match = user.exec(text)) {
    const start = user.lastIndex
    if (start > word.end) {
      const end = spaces.next(start)
      word = { end, lastAt: start + text.slice(start, end).lastIndexOf('@') }
    }
    if (isWebHostAndPort(text, match.index, match[1] ?? '', start)) continue
    const end = word.lastAt >= start ? word.lastAt : start + matchAt(/[^/@\n]+(?=@)/y, text, start).length
    if (end > start) yield [start, end]
    user.lastIndex = end
  }
}

/** In `http://registry.test:4873/@scope/name`, what looks like a user and a password is a host and a port. */
function isWebHostAndPort(text: string, slashes: number, host: string, afterColon: number): boolean {
  const isWeb = /\b(https?|wss?):$/i.test(text.slice(Math.max(0, slashes - 7), slashes))
  const port = matchAt(/\d{2,5}\/@?/y, text, afterColon)
  return isWeb && port !== '' && (port.endsWith('@') || host === 'localhost' || host.includes('.'))
}

/** These stand before a colon and an `@` without being a user's name. */
const SCHEMES = /^(mailto|sips?|xmpp|acct|npm)$/i

/** `app:password@tcp(db:3306)/shop`, and Oracle's `app/password@db:1521`. */
function* passwordsWithoutScheme(text: string): Generator<Span> {
  // A word ends at a space, or where a string of JSON does.
  for (const { 0: word, index } of text.matchAll(/[^\s"]+(?:"(?![,:}\]])[^\s"]*){0,8}/g)) {
    const at = word.lastIndexOf('@')
    const start = at < 0 ? undefined : startOfPassword(word.slice(0, at), word.slice(at + 1))
    if (start !== undefined && start < at) yield [index + start, index + at]
  }
}

function startOfPassword(credentials: string, address: string): number | undefined {
  const oracle = /jdbc:oracle:\w+:[\w.$#"-]+\//i.exec(credentials)
  if (oracle) return oracle.index + oracle[0].length
  if (/:\\?\/\\?\/|jdbc:/.test(credentials) || address.startsWith('sha256:')) return undefined
  // The user may be left out, as in `:password@cache`. A colon with a quote after it belongs to JSON.
  if (/^:[^"]+$/.test(credentials)) return 1
  for (const match of credentials.matchAll(/(?<![\w.%+/-])([\w.%+-]+):/g)) {
    if (!SCHEMES.test(match[1] ?? '')) return match.index + match[0].length
  }
  return /^(\/\/|\(|[\w.-]+:\d+\b)/.test(address) ? /^\w+\//.exec(credentials)?.[0].length : undefined
}
