/** The object behind a mock's proxy. Printers that look past a proxy, or copy a value first, see this. */
import type { AnyClass } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { insidesOf } from '../identity.js'
import type { AnyFunction } from '../spies/doubles.js'

/**
 * Holds a value of its own in each object mock, so that no two are equal. It has to be an enumerable string: to
 * `toMatchObject`, an expected object without one matches anything. JSON leaves it out, as its value is a symbol.
 * A mock of a type with no methods goes without, as code spreads such objects into its own.
 */
export const MARK = '@mock'

const INSPECT = Symbol.for('nodejs.util.inspect.custom')

export function labelOf(mock: unknown): string {
  return `[Mock ${insidesOf(mock)?.name ?? Object(mock).constructor?.name}]`
}

const tags = new WeakMap<object, string>()
let tagCount = 0

/** Tells two mocks apart where a comparison would not reach the mark, as sinon's of two iterables does not. */
export function uniqueTagOf(mock: object): string {
  const tag = tags.get(mock) ?? `Mock#${++tagCount}`
  tags.set(mock, tag)
  return tag
}

/** Jest compares two errors by their message alone, and Vitest two URLs by their address. */
export function decidesEquality(mock: object, key: string | symbol): boolean {
  return (key === 'message' && mock instanceof Error) || (key === 'href' && mock instanceof URL)
}

function label(this: unknown): string {
  return labelOf(this)
}

const hidden = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true })
const PRINTING = { toString: hidden(label), toLocaleString: hidden(label), [INSPECT]: hidden(label) }

/** What a mock answers for a key that is none of its members. Its class's own code never runs. */
export const OBJECT_BASICS: object = Object.create(Object.prototype, PRINTING)
export const FUNCTION_BASICS: object = Object.create(Function.prototype, PRINTING)

// Not an arrow function, which cannot be called with `new`.
function constructible(): void {}
const functionTemplate: AnyFunction = Object.setPrototypeOf(constructible, FUNCTION_BASICS)

export function functionFacade(): object {
  // A bound function works with `new`, yet has no `prototype` that the proxy would have to admit to.
  const facade = functionTemplate.bind(undefined)
  Reflect.deleteProperty(facade, 'length')
  Reflect.deleteProperty(facade, 'name')
  return facade
}

const prototypes = new WeakMap<object, Map<string, object>>()

/** `kind` is what the prototype is kept with, where there is no class. */
export function objectFacade(name: string, kind: object, instanceOf: AnyClass | undefined): object {
  const byName = remembered(prototypes, instanceOf ?? kind, () => new Map<string, object>())
  return Object.create(remembered(byName, name, () => prototypeFor(name, instanceOf)))
}

function prototypeFor(name: string, instanceOf: AnyClass | undefined): object {
  return Object.create(instanceOf?.prototype ?? Object.prototype, {
    ...PRINTING,
    constructor: hidden(instanceOf ?? Object.defineProperty(class {}, 'name', { value: name })),
    toJSON: hidden(undefined),
    [Symbol.toStringTag]: hidden(undefined),
    [Symbol.toPrimitive]: hidden(undefined),
    [Symbol.iterator]: hidden(undefined),
  })
}
