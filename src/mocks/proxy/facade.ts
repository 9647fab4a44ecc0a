/**
 * The facade is the target of a mock's proxy. A printer that looks past proxies, or that copies a value first, sees the
 * facade.
 */
import type { AnyClass } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { insidesOf } from '../identity.js'
import type { AnyFunction } from '../spies/doubles.js'

/**
 * The property that makes two mocks unequal, as each mock has its own symbol in it. The key has to be an enumerable
 * string, because to `toMatchObject` an expected object with no such key matches anything. JSON leaves the property
 * out, as its value is a symbol. A mock of a type with no methods has no mark, because code spreads such objects into
 * its own.
 */
export const MARK = '@mock'

const INSPECT = Symbol.for('nodejs.util.inspect.custom')

export function labelOf(mock: unknown): string {
  return `[Mock ${insidesOf(mock)?.name ?? Object(mock).constructor?.name}]`
}

const tags = new WeakMap<object, string>()
let tagCount = 0

/**
 * A `Symbol.toStringTag` that tells two mocks apart where a comparison ignores the mark, as sinon's comparison of two
 * iterables does.
 */
export function uniqueTagOf(mock: object): string {
  const tag = tags.get(mock) ?? `Mock#${++tagCount}`
  tags.set(mock, tag)
  return tag
}

/**
 * Whether a member has to differ between mocks. Jest compares two errors by `message` alone, and Vitest compares two
 * URLs by `href`.
 */
export function decidesEquality(mock: object, key: string | symbol): boolean {
  return (key === 'message' && mock instanceof Error) || (key === 'href' && mock instanceof URL)
}

function label(this: unknown): string {
  return labelOf(this)
}

const hidden = (value: unknown): PropertyDescriptor => ({ value, writable: true, configurable: true })
const PRINTING = { toString: hidden(label), toLocaleString: hidden(label), [INSPECT]: hidden(label) }

/** What a mock gives for a key that is not one of its members. The code of the mock's class never runs. */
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

/** Mocks of the same name share a prototype. It is cached under their class, or under `kind` if they have no class. */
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
