/** A test spies on one object. Nest may hold several of its class: one for each module, request or consumer. */

import type { AnyClass } from '../../metadata/model.js'
import { isLibrarySpy, isObject } from '../../mocks/identity.js'
import type { AnyFunction } from '../../mocks/spies/doubles.js'
import { type InstanceWrapper, intercept } from '../graph/scan.js'

type InstanceHost = ReturnType<InstanceWrapper['getInstanceByContextId']>

/** The spies that stand in for methods of the object's class. They call through with whatever `this` they are given. */
function spiesOf(spied: object): [name: string, spy: AnyFunction][] {
  const prototype = Object(Object.getPrototypeOf(spied))
  return Object.entries(Object.getOwnPropertyDescriptors(spied)).flatMap(([name, { value }]) =>
    typeof value === 'function' && isLibrarySpy(value) && name in prototype ? [[name, value]] : [],
  )
}

/** Has every instance of the spied object's class that the wrappers come to hold use its spies. */
export function shareSpies(spied: unknown, wrappers: readonly InstanceWrapper[]): void {
  if (!isObject(spied)) return
  const spies = spiesOf(spied)
  if (spies.length === 0) return
  const prototype = Object.getPrototypeOf(spied)
  for (const [name, spy] of spies) copyMetadata(prototype[name], spy)

  const done = new WeakSet([spied])
  for (const wrapper of wrappers) {
    intercept<InstanceHost>(wrapper, 'getInstanceByContextId', find => {
      const host = find()
      const { instance, isResolved } = host
      if (isResolved && isObject(instance) && !done.has(instance) && Object.getPrototypeOf(instance) === prototype) {
        done.add(instance)
        for (const [name, value] of spies) Reflect.defineProperty(instance, name, { value, writable: true })
      }
      return host
    })
  }
}

/** Puts the spies between a subclass, which must be one application's own, and the spied object's class. */
export function inheritSpies(spied: object, subclass: AnyClass): void {
  const methods = spiesOf(spied).map(([name, value]) => [name, { value, writable: true }])
  const between = Object.create(Object.getPrototypeOf(subclass.prototype), Object.fromEntries(methods))
  Object.setPrototypeOf(subclass.prototype, between)
}

/** A stand-in for an instance that other tests use too, whose calls go through the spies of another of its class. */
export function throughSpies(instance: object, spied: object): object {
  const methods = spiesOf(spied).map(([name, spy]) => [
    name,
    { value: (...args: unknown[]) => spy.apply(instance, args) },
  ])
  return Object.create(instance, Object.fromEntries(methods))
}

/** Nest finds a method's guards, and its packages find their listeners, on the function itself. */
function copyMetadata(method: object, spy: object): void {
  for (const key of Reflect.getOwnMetadataKeys(method)) {
    Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, method), spy)
  }
}
