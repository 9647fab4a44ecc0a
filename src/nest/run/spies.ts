/** A test has one set of spies for a class. Nest may build several instances: one for each module, request or consumer. */
import { isLibrarySpy, isMock, isObject } from '../../mocks/identity.js'
import { Installation } from '../../mocks/spies/spying.js'
import type { Prototypes } from './prototypes.js'

/** Puts the test's spies on an instance, and gives what Nest should use: the same object, or a spy of a function. */
export type Observer = (instance: unknown) => unknown

/** `spyOn` makes the spies, on the first instance. Every later instance gets those same spies. */
export function observerOf(spyOn: (instance: object) => unknown, prototypes: Prototypes): Observer {
  let first: object | undefined
  return instance => {
    if (!isObject(instance) || isMock(instance)) return instance
    if (typeof instance === 'function') return spyOn(instance)
    if (first) Installation.share(first, instance)
    else spyOn(instance)
    first ??= instance
    prototypes.forward(instance)
    return instance
  }
}

/**
 * Spies on an instance without changing it, for one that concurrent tests use too, as in `@UseGuards(new Guard())`.
 * The test gets `spied`. Nest gets `standIn`, whose methods go through the spies to the instance.
 */
export function observeFromOutside(instance: object, observe: Observer): { spied: object; standIn: object } {
  const spied = observe(Object.create(instance)) as object
  const methods = Object.entries(Object.getOwnPropertyDescriptors(spied)).flatMap(([name, { value: spy }]) =>
    isObject(spy) && isLibrarySpy(spy)
      ? [[name, { value: (...args: unknown[]) => Reflect.apply(spy as () => unknown, instance, args) }]]
      : [],
  )
  return { spied, standIn: Object.create(instance, Object.fromEntries(methods)) }
}
