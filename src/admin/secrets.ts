/** What counts as a secret, and how it is hidden. When in doubt, too much is masked. */
import { unescape as unescapeUrl } from 'node:querystring'
import type { Json } from './data.js'

export const MASK = '******'

const SECRET_PART = /passw|passphrase|passcode|secret|token|credential|authorization|bearer|cookie/
const SECRET_WORD =
  /(key|pass|pwd)s?\b|\b(pw|pin|private|salt|pepper|creds|jwt|hmac|sig|signature|dsn|webhook)\b|\bauth$/

export function suggestsSecret(name: string): boolean {
  const spaced = name.replace(/([a-z])([A-Z])/g, '$1 $2').replace(/[^a-z]+/gi, ' ')
  const words = spaced.trim().toLowerCase()
  return SECRET_PART.test(words.replaceAll(' ', '')) || SECRET_WORD.test(words)
}

/** In each, the group is the secret. A URL's password runs to the last `@`, since people forget to escape their own. */
const CREDENTIALS = [
  /\/\/[^\s/:]*:(?!\d{1,5}\/)(\S+|[^/@\n]+)@/dg,
  // A token in place of a user's name.
  /\bhttps?:\/\/([^\s/:@]+)(?::(?:x-oauth-basic)?)?@/dgi,
  /\bjdbc:oracle:\w+:[^\s/@]+\/(\S+)@/dgi,
  /\bBearer ([\w.~+/=-]+)/dg,
  /\bauthorization"?[:=] *"?(?:Basic|Token) ([\w.~+/=-]+)/dgi,
]

/** `name=value` in a query or a connection string, and `"name": "value"`. The value is left to be searched in turn. */
const NAMED_VALUE =
  /(?<![\w.-])([\w.-]+)(?: *=|" *:) *(?=("(?:\\.|[^"\\])*"|'[^']*'|\{[^}]*\}|[^&;\n]+?(?= +[\w.-]+=|[&;\n]|$)))/dg

type Span = readonly [start: number, end: number]

function secretSpans(text: string): Span[] {
  const credentials = CREDENTIALS.flatMap(pattern => [...text.matchAll(pattern)].map(match => match.indices?.[1]))
  const named = [...text.matchAll(NAMED_VALUE)].map(match =>
    suggestsSecret(match[1] ?? '') ? match.indices?.[2] : undefined,
  )
  return [...credentials, ...named].filter(span => span !== undefined)
}

/** The secrets in a value, at any depth: what stands under a secret's name, and the passwords inside other texts. */
export function secretsIn(value: unknown, isSecret: boolean, seen = new Set<unknown>()): string[] {
  if (value === undefined || value === null || seen.has(value)) return []
  if (typeof value === 'object') {
    const path = new Set(seen).add(value)
    return Object.entries(value).flatMap(([name, each]) => secretsIn(each, isSecret || isSecretIn(value, name), path))
  }
  const text = String(value)
  return isSecret ? [text] : secretSpans(text).map(span => text.slice(...span))
}

/** Its name may stand beside it, as in `{ name: 'DB_PASSWORD', value }`. */
function isSecretIn(holder: object, name: string): boolean {
  const label: unknown = name === 'value' ? Reflect.get(holder, 'name') : undefined
  return suggestsSecret(typeof label === 'string' ? label : name)
}

/** A client may print a password as it goes into a URL, or as it comes out of one. */
export function spellingsOf(secret: string): string[] {
  return [secret, encodeURIComponent(Buffer.from(secret).toString()), unescapeUrl(secret)]
}

/** Hides the passwords inside a text, and each of the `known` secrets. */
export function maskText(text: string, known: readonly string[] = []): string {
  const spans = secretSpans(text)
  for (const secret of known) {
    for (let at = text.indexOf(secret); at >= 0; at = text.indexOf(secret, at + 1)) spans.push([at, at + secret.length])
  }
  let masked = ''
  let from = 0
  for (const [start, end] of spans.sort((one, other) => one[0] - other[0])) {
    if (start >= from) masked += text.slice(from, start) + MASK
    from = Math.max(from, end)
  }
  return masked + text.slice(from)
}

/** A value as JSON would have it, with its secrets hidden at any depth. Throws if it contains itself. */
export function maskData(data: unknown, known: readonly string[] = []): Json {
  // One copy of each, so that JSON.stringify still notices a cycle.
  const copies = new Map<object, unknown>()
  const json = JSON.stringify(data, function (this: object, name, value: unknown) {
    if (value === undefined || value === null) return value
    if (isSecretIn(this, name)) return MASK
    if (typeof value === 'string') return maskText(value, known)
    if (typeof value === 'bigint') return String(value)
    if (typeof value !== 'object' || Array.isArray(value)) return value
    if (!copies.has(value)) copies.set(value, plainCopyOf(value, known))
    return copies.get(value)
  })
  return json === undefined ? null : JSON.parse(json)
}

/** JSON would make `{}` of a set, a map or an error. */
function plainCopyOf(object: object, known: readonly string[]): unknown {
  const kind = Object.prototype.toString.call(object)
  if (kind === '[object Set]') return [...(object as Set<unknown>)]
  if (kind === '[object Error]') return maskText(String(object), known)
  const entries = kind === '[object Map]' ? [...(object as Map<unknown, unknown>)] : Object.entries(object)
  return Object.fromEntries(entries.map(([name, value]) => [maskText(String(name), known), value]))
}
