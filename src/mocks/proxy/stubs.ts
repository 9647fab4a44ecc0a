/** Reads the stubs, which are the partial object that `mock` and `bindMock` take. That object is never changed. */
import type { Type } from '../../metadata/model.js'
import { isClass, isLibrarySpy, isMock, isPlainObject, propertiesOf } from '../identity.js'
import { dataMembers, isServiceLike } from '../layout/type-facts.js'

export type StubProperties = ReadonlyMap<string | symbol, PropertyDescriptor>

export function stubProperties(stubs: object): StubProperties {
  if (typeof stubs !== 'function') return propertiesOf(stubs)
  // A spy's own properties are its library's, not stubs.
  if (isLibrarySpy(stubs)) return new Map()
  return new Map(Object.entries(Object.getOwnPropertyDescriptors(stubs)).filter(([, each]) => each.enumerable))
}

/** A class or a mock among the stubs is a value, not a method. */
export function becomesSpy(value: unknown): boolean {
  return typeof value === 'function' && !isMock(value) && !isClass(value)
}

/** Whether a plain object has a method or a mock at any depth, and so is a partial collaborator, not data. */
export function holdsBehaviour(object: object, seen = new Set<object>()): boolean {
  if (seen.has(object)) return false
  seen.add(object)
  return [...propertiesOf(object).values()].some(
    ({ value }) => becomesSpy(value) || isMock(value) || (isPlainObject(value) && holdsBehaviour(value, seen)),
  )
}

/**
 * Whether a stub object leaves out a required member that has methods. The object then has to become a mock, which can
 * make that member up.
 */
export function lacksCollaborator(object: object, type: Type): boolean {
  return dataMembers(type).some(member => !member.optional && !(member.name in object) && isServiceLike(member.type))
}

/** A deep copy of plain objects, arrays, maps and sets, so that what one test adds to them the next does not find. */
export function copyData(value: unknown, copies = new Map<unknown, unknown>()): unknown {
  if (typeof value !== 'object' || value === null || isMock(value)) return value
  if (copies.has(value)) return copies.get(value)
  const copy = (each: unknown) => copyData(each, copies)
  const begin = <T>(empty: T) => {
    copies.set(value, empty)
    return empty
  }
  const prototype = Object.getPrototypeOf(value)
  if (prototype === Map.prototype) {
    const map = begin(new Map())
    for (const [key, each] of value as Map<unknown, unknown>) map.set(key, copy(each))
    return map
  }
  if (prototype === Set.prototype) return begin(new Set(value as Set<unknown>))
  if (prototype === Array.prototype) {
    const array = begin<unknown[]>([])
    for (const each of value as unknown[]) array.push(copy(each))
    return array
  }
  if (!isPlainObject(value)) return value
  const object = begin(Object.create(prototype))
  for (const [key, descriptor] of propertiesOf(value)) {
    const data = 'value' in descriptor && { value: copy(descriptor.value), writable: true }
    Object.defineProperty(object, key, { ...descriptor, ...data, configurable: true })
  }
  return object
}
