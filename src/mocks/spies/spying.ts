/** Spies on real objects. */
import { InjigError } from '../../inject/errors.js'
import { printValue } from '../../inject/keys/print-value.js'
import { isLibrarySpy, isObject, propertiesOf } from '../identity.js'
import { becomesSpy } from '../proxy/stubs.js'
import type { AnyFunction, Doubles } from './doubles.js'
import { callingThrough, Spy, SpyGroup } from './spy.js'

/** A function that records its calls, and keeps the original's own properties. */
export function spyOnFunction(group: SpyGroup, original: AnyFunction, name: string): AnyFunction {
  const spy = new Spy(group, name, callingThrough(original))
  // An original that is a spy itself keeps its history, and shows none of it here.
  const target = isLibrarySpy(original) ? bareCopy(original) : original
  const isSpyKey = (key: string | symbol) => spy.owns(key) && !(key in target)
  const proxy: AnyFunction = new Proxy(target, {
    get: (_, key) => (isSpyKey(key) ? spy.read(key, proxy) : Reflect.get(target, key)),
    set: (_, key, value) => (isSpyKey(key) ? spy.write(key, value) : Reflect.set(target, key, value)),
    has: (_, key) => isSpyKey(key) || key in target,
    apply: (_, self, args) => spy.call(self, args),
    construct: (_, args) => spy.construct(args),
  })
  return proxy
}

function bareCopy(original: AnyFunction): AnyFunction {
  return Function.prototype.bind.call(original, undefined)
}

interface Replacement {
  readonly key: string | symbol
  readonly spy: AnyFunction
  /** Absent for an inherited method. */
  readonly own: PropertyDescriptor | undefined
}

const installations = new WeakMap<object, Installation>()

/** The spies that stand in one object's methods. All who spy on it at one time share them, and the last removes them. */
export class Installation {
  readonly #group: SpyGroup
  readonly #replacements: Replacement[] = []
  readonly #holders = new Set<SpyGroup>()

  /** `holder` is the test's own group. */
  static on(real: unknown, name: string, holder: SpyGroup): Installation {
    const { doubles } = holder
    if (!isObject(real)) {
      throw cannotSpy(name, `it is ${printValue(real)}, which has no methods`, `Ask for ${name} without Spied.`)
    }
    const installation = installations.get(real) ?? new Installation(real, name, doubles)
    if (installation.#group.doubles !== doubles) {
      throw cannotSpy(name, 'a running test spies on it with other doubles', 'Do not run these tests concurrently.')
    }
    installations.set(real, installation)
    installation.#holders.add(holder)
    installation.#chooseListener()
    return installation
  }

  private constructor(
    private readonly real: object,
    name: string,
    doubles: Doubles,
  ) {
    this.#group = new SpyGroup(doubles)
    for (const [key, { value }] of propertiesOf(real)) {
      if (!becomesSpy(value)) continue
      const own = Reflect.getOwnPropertyDescriptor(real, key)
      const spy = spyOnFunction(
        this.#group,
        value,
        typeof key === 'string' ? `${name}.${key}` : `${name}[${key.description}]`,
      )
      if (!Reflect.defineProperty(real, key, { writable: true, configurable: true, ...own, value: spy })) {
        this.#undo()
        throw cannotSpy(
          name,
          `its method ${String(key)} cannot be replaced, as the object is frozen or sealed`,
          `Bind a copy that is not, such as { ...original }, or ask for Mocked<${name}>.`,
        )
      }
      this.#replacements.push({ key, spy, own })
    }
  }

  /** Where concurrent tests share the spies, there is no telling whose a stub is. */
  #chooseListener(): void {
    const [first, second] = this.#holders
    this.#group.listener = second ? undefined : first?.listener
  }

  leave(holder: SpyGroup): void {
    if (!this.#holders.delete(holder)) return
    this.#chooseListener()
    if (this.#holders.size > 0) return
    installations.delete(this.real)
    this.#undo()
  }

  /** Drops the recorded calls, unless another test still looks at them. */
  release(): void {
    if (this.#holders.size === 0) this.#group.release()
  }

  #undo(): void {
    for (const { key, spy, own } of this.#replacements.splice(0)) {
      // A callback that the object has since replaced stays replaced. On one frozen since, the spy stays and calls through.
      if (Reflect.getOwnPropertyDescriptor(this.real, key)?.value !== spy) continue
      if (own) Reflect.defineProperty(this.real, key, own)
      else Reflect.deleteProperty(this.real, key)
    }
  }
}

function cannotSpy(name: string, reason: string, fix: string): InjigError {
  return new InjigError({ code: 'cannot-spy', problem: `cannot spy on ${name}: ${reason}`, fix })
}
