/** Spies on real objects. */
import { InjigError } from '../../inject/errors.js'
import { printValue } from '../../inject/keys/print-value.js'

import { remembered } from '../../metadata/remembered.js'
import { isLibrarySpy, isObject, propertiesOf, SPY } from '../identity.js'

import { becomesSpy } from '../proxy/stubs.js'
import type { AnyFunction, Doubles } from './doubles.js'
import { callingThrough, Spy, SpyGroup } from './spy.js'

/** A function that records its calls, and keeps the original's own properties. A call goes through to `run`. */
export function spyOnFunction(group: SpyGroup, original: AnyFunction, name: string, run = original): AnyFunction {
  const spy = new Spy(group, name, callingThrough(run))
  // If the original is itself a spy, it keeps its own history, and the wrapper must not show that history.
  const target = isLibrarySpy(original) ? bareCopy(original) : original
  const isSpyKey = (key: string | symbol) => spy.owns(key) && !(key in target)
  const proxy: AnyFunction = new Proxy(target, {
    get: (_, key) => (key === SPY ? spy : isSpyKey(key) ? spy.read(key, proxy) : Reflect.get(target, key)),
    set: (_, key, value) => (isSpyKey(key) ? spy.write(key, value) : Reflect.set(target, key, value)),
    has: (_, key) => key === SPY || isSpyKey(key) || key in target,
    apply: (_, self, args) => spy.call(self, args),
    construct: (_, args) => spy.construct(args),
  })
  return proxy
}

function bareCopy(original: AnyFunction): AnyFunction {
  return Function.prototype.bind.call(original, undefined)
}

interface Replacement {
  readonly object: object
  readonly key: string | symbol
  readonly spy: AnyFunction
  /** Absent for an inherited method. */
  readonly own: PropertyDescriptor | undefined
}

/** The spy of a method that a class declares. Objects of several classes may share it, each with its own original. */
interface MethodSpy {
  readonly spy: AnyFunction
  readonly originals: Map<unknown, AnyFunction>
}

const installations = new WeakMap<object, Installation>()

/**
 * The spies that replace one object's methods. Tests that spy on the object at the same time share them, and the last
 * test to end removes them.
 */
export class Installation {
  readonly #group: SpyGroup
  readonly #replacements: Replacement[] = []
  readonly #holders = new Set<SpyGroup>()
  /** For each object that has these spies, the properties that have been given one. */
  readonly #covered = new Map<object, Set<string | symbol>>()
  readonly #methods = new Map<string | symbol, MethodSpy>()

  /** `holder` is the test's own group. */
  static on(real: unknown, name: string, holder: SpyGroup): Installation {
    const { doubles } = holder
    if (!isObject(real)) {
      throw cannotSpy(name, `it is ${printValue(real)}, which has no methods`, `Ask for ${name} without Spied.`)
    }
    const installation = installations.get(real) ?? new Installation(name, doubles)
    if (installation.#group.doubles !== doubles) {
      throw cannotSpy(name, 'a running test spies on it with other doubles', 'Do not run these tests concurrently.')
    }
    installation.#cover(real)
    installation.#holders.add(holder)
    installation.#chooseListener()
    return installation
  }

  /**
   * Gives `other` the spies of an object that is spied on, so that one spy hears the calls of both. Nest needs this,
   * as it may build a class once for each module or request.
   */
  static share(spied: object, other: object): void {
    const installation = installations.get(spied)
    if (installation && !installations.has(other)) installation.#cover(other)
  }

  private constructor(
    private readonly name: string,
    doubles: Doubles,
  ) {
    this.#group = new SpyGroup(doubles)
  }

  /** Puts a spy in the place of each of the object's methods that has none yet. */
  #cover(object: object): void {
    const covered = remembered(this.#covered, object, () => new Set())
    installations.set(object, this)
    for (const [key, { value }] of propertiesOf(object)) {
      if (covered.has(key) || !becomesSpy(value)) continue
      const own = Reflect.getOwnPropertyDescriptor(object, key)
      const spy = this.#spyOn(object, key, value)
      if (!Reflect.defineProperty(object, key, { writable: true, configurable: true, ...own, value: spy })) {
        if (this.#holders.size === 0) this.#undo()
        throw cannotSpy(
          this.name,
          `its method ${String(key)} cannot be replaced, as the object is frozen or sealed`,
          `Bind a copy that is not, such as { ...original }, or ask for Mocked<${this.name}>.`,
        )
      }
      covered.add(key)
      this.#replacements.push({ object, key, spy, own })
    }
  }

  /** A function in a field, such as an arrow function, is tied to its object, so no other object can share its spy. */
  #spyOn(object: object, key: string | symbol, original: AnyFunction): AnyFunction {
    const name = typeof key === 'string' ? `${this.name}.${key}` : `${this.name}[${key.description}]`
    const prototype = object.constructor?.prototype
    const isOfClass = !Object.hasOwn(object, key) && prototype?.[key] === original
    if (!isOfClass) return spyOnFunction(this.#group, original, name)
    const method = remembered(this.#methods, key, () => {
      const originals = new Map<unknown, AnyFunction>()
      const run = new Proxy(original, {
        apply: (_, self, args) =>
          Reflect.apply((originals.size > 1 && nearestTo(self, originals)) || original, self, args),
      })
      return { originals, spy: spyOnFunction(this.#group, original, name, run) }
    })
    method.originals.set(prototype, original)
    return method.spy
  }

  /**
   * The guards listen only while one test holds the spies. With several tests, nothing shows which of them made a stub.
   */
  #chooseListener(): void {
    const [first, second] = this.#holders
    this.#group.listener = second ? undefined : first?.listener
  }

  leave(holder: SpyGroup): void {
    if (!this.#holders.delete(holder)) return
    this.#chooseListener()
    if (this.#holders.size > 0) return
    this.#undo()
  }

  /** Drops the recorded calls, unless another test still looks at them. */
  release(): void {
    if (this.#holders.size === 0) this.#group.release()
  }

  #undo(): void {
    for (const object of this.#covered.keys()) installations.delete(object)
    this.#covered.clear()
    for (const { object, key, spy, own } of this.#replacements.splice(0)) {
      // If the object has replaced the spy with another function, that function stays. If the object was frozen
      // meanwhile, the spy stays and calls through.
      if (Reflect.getOwnPropertyDescriptor(object, key)?.value !== spy) continue
      if (own) Reflect.defineProperty(object, key, own)
      else Reflect.deleteProperty(object, key)
    }
  }
}

/** The entry of the nearest prototype of `self` that has one. */
function nearestTo<T>(self: unknown, byPrototype: ReadonlyMap<unknown, T>): T | undefined {
  for (let each = self; isObject(each); each = Object.getPrototypeOf(each)) {
    if (byPrototype.has(each)) return byPrototype.get(each)
  }
  return undefined
}

function cannotSpy(name: string, reason: string, fix: string): InjigError {
  return new InjigError({ code: 'cannot-spy', problem: `cannot spy on ${name}: ${reason}`, fix })
}
