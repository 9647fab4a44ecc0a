/**
 * The key under which a mock gives its insides. The symbol is registered, so that injig's ESM and CommonJS copies
 * recognise each other's mocks.
 */
export const INSIDES = Symbol.for('injig.mock')

export interface MockInsides {
  readonly proxy: object
  readonly name: string
  /** Whether the mock was called, stubbed or asserted on, or had one of its members read or set. */
  readonly isUsed: boolean
  wasCalled(seen: Set<MockInsides>): boolean
  /** Whether any data member of the mock, or of a mock that it holds, was read. */
  wasRead(seen: Set<MockInsides>): boolean
  reset(seen: Set<MockInsides>): void
}

export function insidesOf(value: unknown): MockInsides | undefined {
  if (!isObject(value)) return undefined
  const insides = Reflect.get(value, INSIDES) as MockInsides | undefined
  // Another library's proxy may answer for any key, or pass the question on to a mock.
  return insides?.proxy === value ? insides : undefined
}

export function isMock(value: unknown): boolean {
  return insidesOf(value) !== undefined
}

/** The key under which a function that spies on a real one gives its `Spy`. */
export const SPY = Symbol.for('injig.spy')

export function spyOf(value: unknown): { reset(): void } | undefined {
  return typeof value === 'function' && SPY in value ? (value[SPY] as { reset(): void }) : undefined
}

export function isLibrarySpy(value: object): boolean {
  return '_isMockFunction' in value || 'isSinonProxy' in value
}

export function isObject(value: unknown): value is object {
  return typeof value === 'function' || (typeof value === 'object' && value !== null)
}

/**
 * Accepts a plain object of any realm, because under Jest, Node's own modules have another `Object` than the test has.
 */
export function isPlainObject(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false
  const prototype = Object.getPrototypeOf(value)
  return prototype === null || isRootPrototype(prototype)
}

/**
 * A class or built-in constructor has a read-only `prototype`. A constructor function of the older style has methods on
 * its prototype.
 */
export function isClass(value: object): boolean {
  const prototype = Reflect.getOwnPropertyDescriptor(value, 'prototype')
  if (!prototype || !isObject(prototype.value)) return false
  return Reflect.ownKeys(prototype.value).length > 1 || (!prototype.writable && !Object.isFrozen(value))
}

function isRootPrototype(object: object): boolean {
  return Object.getPrototypeOf(object) === null && Object.hasOwn(object, 'isPrototypeOf')
}

/** An object's own and inherited properties, except those of `Object.prototype`. No getter is run. */
export function propertiesOf(object: object): Map<string | symbol, PropertyDescriptor> {
  const properties = new Map<string | symbol, PropertyDescriptor>()
  for (let each = object; each && !isRootPrototype(each); each = Object.getPrototypeOf(each)) {
    for (const key of Reflect.ownKeys(each)) {
      const descriptor = Reflect.getOwnPropertyDescriptor(each, key)
      if (descriptor && key !== 'constructor' && !properties.has(key)) properties.set(key, descriptor)
    }
  }
  return properties
}
