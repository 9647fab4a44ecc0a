import { quote } from '../../metadata/print.js'
import { isMock, isObject, isPlainObject } from '../identity.js'
import { labelOf } from '../proxy/facade.js'

const MOST_ITEMS = 4
const MOST_CHARACTERS = 40
const DEEPEST = 2

/** A call in one short line. Runs no getter, `toJSON` or spy. */
export function printCall(name: string, args: readonly unknown[]): string {
  return `${name}(${listed(args, each => printArgument(each, 0))})`
}

function listed<T>(items: readonly T[], print: (item: T) => string): string {
  return [...items.slice(0, MOST_ITEMS).map(print), ...(items.length > MOST_ITEMS ? ['…'] : [])].join(', ')
}

function printArgument(value: unknown, depth: number): string {
  if (typeof value === 'string') {
    return quote(value.length > MOST_CHARACTERS ? `${value.slice(0, MOST_CHARACTERS)}…` : value)
  }
  if (!isObject(value)) return typeof value === 'bigint' ? `${value}n` : String(value)
  try {
    return printObject(value, depth)
  } catch {
    // A revoked or hostile proxy must not replace the test's own failure.
    return '[unprintable]'
  }
}

function printObject(value: object, depth: number): string {
  if (isMock(value)) return labelOf(value)
  if (typeof value === 'function') return '[Function]'
  const property = (key: string) => {
    const descriptor = Object.getOwnPropertyDescriptor(value, key)
    return descriptor?.get ? '[Getter]' : printArgument(descriptor?.value, depth + 1)
  }
  if (Array.isArray(value)) {
    const indexes = Array.from({ length: Math.min(value.length, MOST_ITEMS + 1) }, (_, index) => String(index))
    return depth >= DEEPEST && value.length > 0 ? '[…]' : `[${listed(indexes, property)}]`
  }
  if (value instanceof Date) return Date.prototype.toJSON.call(value) ?? 'Invalid Date'
  const name = isPlainObject(value) ? '' : `${Object.getPrototypeOf(value).constructor?.name ?? ''} `
  if (value instanceof Error) return `${name.trim()}(${property('message')})`
  const keys = Object.keys(value)
  if (keys.length === 0) return name === '' ? '{}' : name.trim()
  return depth >= DEEPEST ? `${name}{…}` : `${name}{ ${listed(keys, key => `${key}: ${property(key)}`)} }`
}
