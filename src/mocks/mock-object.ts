import { UNMANAGED } from '../inject/unmanaged.js'
import type { AnyFunction } from './doubles.js'
import { FUNCTION_BASICS, functionFacade, OBJECT_BASICS, objectFacade, uniqueTagOf } from './facade.js'
import { INSIDES, insidesOf, type MockInsides } from './identity.js'
import { Members, makerFor } from './members.js'
import type { MockContext, MockSpec } from './mock-spec.js'
import { isNestedProbe } from './probes.js'
import { type Behaviour, callingThrough, Spy } from './spy.js'

type Key = string | symbol

/** One mock: the handler of its proxy. What a test sets is kept on the facade, and comes before all else. */
export class MockObject implements ProxyHandler<object>, MockInsides {
  readonly proxy: object
  hidesThen = false
  readonly #facade: object
  readonly #spy: Spy | undefined
  #lazyMembers: Members | undefined
  #isCalled = false

  constructor(
    private readonly context: MockContext,
    private readonly spec: MockSpec,
  ) {
    const { layout, name, instanceOf } = spec
    this.#facade = layout.isCallable ? functionFacade() : objectFacade(name, layout, instanceOf, !layout.hasNoMethods)
    this.proxy = new Proxy(this.#facade, this)
    if (layout.isCallable) this.#spy = new Spy(context.spies, name, this.#behaviour())
  }

  get name(): string {
    return this.spec.name
  }

  get #members(): Members {
    this.#lazyMembers ??= new Members(this.context, this.spec, this)
    return this.#lazyMembers
  }

  #behaviour(): Behaviour {
    const { behaviour, stubs, layout, name, owner } = this.spec
    if (behaviour) return behaviour
    if (typeof stubs === 'function') return callingThrough(stubs as AnyFunction)
    const maker = makerFor(this.context, owner ?? this.proxy, `${name}()`)
    return (_, args) => {
      this.context.unstubbed.note(name, args, layout.result)
      return layout.result.make(maker)
    }
  }

  wasCalled(seen: Set<MockInsides>): boolean {
    if (this.#isCalled) return true
    if (seen.has(this)) return false
    seen.add(this)
    const set = Object.values(Object.getOwnPropertyDescriptors(this.#facade)).map(({ value }) => value)
    return [...set, ...(this.#lazyMembers?.made.values() ?? [])].some(each => insidesOf(each)?.wasCalled(seen))
  }

  #sourceOf(key: Key): 'member' | 'spy' | undefined {
    const { layout, stubs } = this.spec
    if ((stubs || layout.members.size > 0) && this.#members.isDeclared(key)) return 'member'
    if (layout.isOpen && typeof key === 'string') {
      if (isNestedProbe(this.name, key)) return undefined
      if (this.context.spies.doubles.yields?.has(key)) return 'member'
    }
    if (this.#spy?.owns(key)) return 'spy'
    return layout.isOpen && this.#members.isAssumed(key) ? 'member' : undefined
  }

  get(facade: object, key: Key, receiver: unknown): unknown {
    if (key === INSIDES) return this
    if (key === UNMANAGED) return true
    if (Object.hasOwn(facade, key)) return this.#readSet(key, receiver)
    if (key === 'then' && this.hidesThen) return undefined
    const source = this.#sourceOf(key)
    if (source) return source === 'member' ? this.#members.read(key) : this.#spy?.read(key, this.proxy)
    if (key === 'constructor') return facade.constructor
    if (key === '__proto__') return Object.getPrototypeOf(facade)
    if (!this.#spy) return key === Symbol.toStringTag ? uniqueTagOf(this.proxy) : Reflect.get(OBJECT_BASICS, key)
    if (key === 'caller' || key === 'arguments') return undefined
    return key === 'name' ? this.name : Reflect.get(FUNCTION_BASICS, key)
  }

  #readSet(key: Key, receiver: unknown): unknown {
    const value: unknown = Reflect.get(this.#facade, key, receiver)
    // The calls of a function that the test put here cannot be seen, so fetching it has to count as one.
    if (typeof value === 'function' && !insidesOf(value)) this.#isCalled = true
    return value
  }

  set(facade: object, key: Key, value: unknown, receiver: object): boolean {
    if (Object.hasOwn(facade, key)) return Reflect.set(facade, key, value, receiver)
    if (this.#spy && this.#sourceOf(key) === 'spy') return this.#spy.write(key, value)
    return Reflect.defineProperty(receiver, key, { value, writable: true, enumerable: true, configurable: true })
  }

  has(facade: object, key: Key): boolean {
    if (key === UNMANAGED || Object.hasOwn(facade, key) || this.#sourceOf(key)) return true
    return key in (this.#spy ? FUNCTION_BASICS : OBJECT_BASICS)
  }

  ownKeys(facade: object): Key[] {
    const own = Reflect.ownKeys(facade)
    return Object.isExtensible(facade) ? [...new Set([...own, ...this.#members.listed()])] : own
  }

  /** Members pass for own properties, as that is where `spyOn` looks. Describing data does not read it. */
  getOwnPropertyDescriptor(facade: object, key: Key): PropertyDescriptor | undefined {
    const own = Reflect.getOwnPropertyDescriptor(facade, key)
    if (own || !Object.isExtensible(facade) || this.#sourceOf(key) !== 'member') return own
    const members = this.#members
    const common = { enumerable: members.listed().includes(key), configurable: true }
    if (members.isMethod(key)) return { ...common, value: members.read(key), writable: true }
    return {
      ...common,
      get: () => members.read(key),
      // On `this`, which is a copy when a differ has cloned the mock by its descriptors.
      set(this: object, value) {
        Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true })
      },
    }
  }

  /** A proxy of a frozen object may list only what that object really has. */
  preventExtensions(facade: object): boolean {
    for (const key of this.ownKeys(facade)) {
      const descriptor = this.getOwnPropertyDescriptor(facade, key)
      if (descriptor) Reflect.defineProperty(facade, key, descriptor)
    }
    return Reflect.preventExtensions(facade)
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    this.#isCalled = true
    return (this.#spy as Spy).call(self, args)
  }

  construct(_: object, args: unknown[]): object {
    this.#isCalled = true
    return (this.#spy as Spy).construct(args)
  }
}
