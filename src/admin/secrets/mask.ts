/** Hides the secrets in texts and data, in time that is proportional to their size. When in doubt, too much is masked. */
import { remembered } from '../../metadata/remembered.js'
import type { Json } from '../data.js'
import { credentialSpans } from './credentials.js'
import type { Span } from './cursor.js'
import { KnownSecrets } from './known-secrets.js'
import { namedValueSpans } from './named-values.js'
import { type Field, followsSecretName, isValueField, labelledSecrets, suggestsSecret } from './names.js'

export const MASK = '******'

const secretSpans = (text: string): Span[] => [...credentialSpans(text), ...namedValueSpans(text)]

/** Hides the passwords inside a text, and each of the `known` secrets. */
export function maskText(text: string, known: KnownSecrets): string {
  return withMasks(text, [...secretSpans(text), ...known.spansIn(text)])
}

export function withMasks(text: string, spans: Span[]): string {
  let masked = ''
  let from = 0
  for (const [start, end] of spans.sort((one, other) => one[0] - other[0])) {
    if (start >= from) masked += text.slice(from, start) + MASK
    from = Math.max(from, end)
  }
  return masked + text.slice(from)
}

/**
 * A value as JSON would have it, with its secrets hidden at any depth. A secret that the value gives away in one place
 * is hidden in its other places too. Throws if the value contains itself.
 */
export function maskData(data: unknown, known: KnownSecrets): Json {
  const json = toJson(data, bytes => maskText(bytes, known) !== bytes)
  const found = new Map<string, Span[]>()
  const spansOf = (text: string) => remembered(found, text, secretSpans)
  const own = new KnownSecrets(secretsIn(json, false, spansOf))
  const hide = (text: string) => withMasks(text, [...spansOf(text), ...known.spansIn(text), ...own.spansIn(text)])
  const mask = (value: Json, isSecret: boolean): Json => {
    if (value === null) return value
    if (isSecret) return MASK
    if (typeof value !== 'object') {
      const masked = hide(String(value))
      return masked === String(value) ? value : masked
    }
    const fields = fieldsOf(value).map(field => [field.name, mask(field.value as Json, field.isSecret)] as const)
    if (Array.isArray(value)) return fields.map(([, item]) => item)
    return Object.fromEntries(fields.map(([name, item]) => [hide(name), item]))
  }
  return mask(json, false)
}

/** The secrets in a value, at any depth: what stands under a secret's name, and the passwords inside other texts. */
export function secretsIn(data: unknown, isSecret: boolean, spansOf = secretSpans): Set<string> {
  const found = new Set<string>()
  const seen = { secret: new Set<object>(), plain: new Set<object>() }
  const pending = [{ value: data, isSecret }]
  for (const { value, isSecret } of pending) {
    if (value === undefined || value === null) continue
    if (typeof value !== 'object') {
      const text = String(value)
      if (isSecret) found.add(text)
      for (const span of spansOf(text)) found.add(withoutQuotes(text.slice(...span)))
      pending.push({ value: parsedJson(text), isSecret })
      continue
    }
    if (ArrayBuffer.isView(value)) {
      pending.push({ value: textOf(value), isSecret })
      continue
    }
    const visited = isSecret ? seen.secret : seen.plain
    if (visited.has(value)) continue
    visited.add(value)
    const fields = fieldsOf(value)
    // In `{ key: 'DB_HOST', value }`, the field `key` is masked because of its name. But its text is most likely a name
    // and no secret, so it is not hidden from other texts.
    const isRecord = fields.some(({ name }) => isValueField(name))
    for (const field of fields) {
      const isLabel = isRecord && /^key$/i.test(field.name)
      pending.push({ value: field.value, isSecret: isSecret || (field.isSecret && !isLabel) })
    }
  }
  return found
}

function fieldsOf(object: object): { name: string; value: unknown; isSecret: boolean }[] {
  const plain = plainCopyOf(object)
  if (Array.isArray(plain)) {
    return plain.map((value, index) => ({ name: '', value, isSecret: followsSecretName(plain, index) }))
  }
  const fields: Field[] = typeof plain === 'object' ? Object.entries(plain as object) : [['', plain]]
  const labelled = labelledSecrets(fields)
  return fields.map(([name, value]) => ({ name, value, isSecret: labelled.has(name) || suggestsSecret(name) }))
}

function withoutQuotes(text: string): string {
  return /^(["'`{]).*["'`}]$/s.test(text) ? text.slice(1, -1) : text
}

function parsedJson(text: string): unknown {
  if (!/^\s*[[{]/.test(text)) return undefined
  try {
    return JSON.parse(text)
  } catch {
    // The text only begins like JSON, and has been searched as a text.
    return undefined
  }
}

/** `holdsSecret` is asked about the text in a buffer, which JSON would spell out as numbers. */
function toJson(data: unknown, holdsSecret: (text: string) => boolean): Json {
  // One copy of each object, so that JSON.stringify still notices a cycle.
  const copies = new Map<object, unknown>()
  const json = JSON.stringify(data, function (this: Record<string, unknown>, name, value: unknown) {
    if (typeof value === 'bigint') return String(value)
    if (typeof value !== 'object' || value === null) return value
    const original = this[name]
    if (ArrayBuffer.isView(original) && holdsSecret(textOf(original))) return MASK
    if (!copies.has(value)) copies.set(value, plainCopyOf(value))
    return copies.get(value)
  })
  return json === undefined ? null : JSON.parse(json)
}

function textOf({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  return Buffer.from(buffer, byteOffset, byteLength).toString()
}

/** JSON would make `{}` of a set, a map or an error. */
function plainCopyOf(object: object): unknown {
  const kind = Object.prototype.toString.call(object).slice('[object '.length, -1)
  if (kind === 'Set') return [...(object as Set<unknown>)]
  if (kind === 'Error' || kind === 'String' || kind === 'URL') return String(object)
  if (kind !== 'Map') return object
  return Object.fromEntries(Array.from(object as Map<unknown, unknown>, ([name, value]) => [String(name), value]))
}
