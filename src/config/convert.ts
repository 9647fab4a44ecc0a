import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { unaliased } from '../metadata/substitute.js'

export interface Conversion {
  /** What the value should be, in words that complete the error "… which is not": "a number". */
  readonly expected: string
  /** Gives the converted value, or undefined if the value cannot be converted. */
  convert(value: unknown): unknown
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i
const INTEGER = /^[+-]?\d+$/
const BOOLEANS = new Map([
  ...['true', 'yes', 'on', '1'].map(word => [word, true] as const),
  ...['false', 'no', 'off', '0'].map(word => [word, false] as const),
])

/** A conversion that first turns the value into text, so that `80` in an object and "80" in a file convert alike. */
function scalar(expected: string, fromText: (text: string) => unknown): Conversion {
  const isScalar = (value: unknown) => ['string', 'number', 'boolean', 'bigint'].includes(typeof value)
  return { expected, convert: value => (isScalar(value) ? fromText(String(value)) : undefined) }
}

function toNumber(text: string): number | undefined {
  const number = Number(text)
  const isExact = INTEGER.test(text) ? Number.isSafeInteger(number) : Number.isFinite(number)
  return DECIMAL.test(text) && isExact ? number : undefined
}

const SCALARS: Partial<Record<string, Conversion>> = {
  string: scalar('a string', text => text),
  number: scalar('a number', text => toNumber(text.trim())),
  bigint: scalar('a whole number', text => (INTEGER.test(text.trim()) ? BigInt(text) : undefined)),
  boolean: scalar('true or false', text => BOOLEANS.get(text.trim().toLowerCase())),
}

/**
 * The conversion of a property to a type. Undefined for a type that text cannot be converted to, such as a function.
 */
export function conversionTo(written: Type, depth = 0): Conversion | undefined {
  const type = unaliased(written)
  if (depth > 8) return undefined
  switch (type.kind) {
    case 'primitive':
      return SCALARS[type.name]
    case 'literal': {
      const read = (text: string) => SCALARS[typeof type.value]?.convert(text.trim())
      return scalar(printType(type), text => (read(text) === type.value ? type.value : undefined))
    }
    case 'union':
      return oneOf(type.of, depth)
    case 'array':
    case 'set': {
      const element = conversionTo(type.of, depth + 1)
      return element && listOf(element, type.kind)
    }
    default:
      return undefined
  }
}

function oneOf(types: readonly Type[], depth: number): Conversion | undefined {
  // Literals are tried first and `string` last, since `string` accepts any text.
  const order = (type: Type) =>
    type.kind === 'literal' ? 0 : type.kind === 'primitive' && type.name === 'string' ? 2 : 1
  const options = types.toSorted((one, other) => order(one) - order(other)).map(each => conversionTo(each, depth + 1))
  if (!options.every(each => each !== undefined)) return undefined
  return {
    expected: `one of ${options.map(each => each.expected).join(', ')}`,
    convert: value => options.map(each => each.convert(value)).find(converted => converted !== undefined),
  }
}

function listOf(element: Conversion, kind: 'array' | 'set'): Conversion {
  return {
    expected: `a list in which each item is ${element.expected}`,
    convert(value) {
      const split = (text: string) => (text.trim() === '' ? [] : text.split(',').map(item => item.trim()))
      const items = Array.isArray(value) ? value : typeof value === 'string' ? split(value) : [value]
      const converted = items.map(item => element.convert(item))
      if (converted.includes(undefined)) return undefined
      return kind === 'set' ? new Set(converted) : converted
    },
  }
}
