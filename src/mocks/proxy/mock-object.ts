import { UNMANAGED } from '../../inject/unmanaged.js'
import { INSIDES, insidesOf, type MockInsides } from '../identity.js'
import type { Layout } from '../layout/layout.js'
import { Members } from '../members.js'
import { isNestedProbe, isProbe } from '../protocols/probes.js'
import { protocolOf } from '../protocols/protocols.js'
import type { AnyFunction } from '../spies/doubles.js'
import { type Behaviour, callingThrough, Spy } from '../spies/spy.js'
import { type Recipe, UNDEFINED } from '../values/made-up.js'
import { Results } from '../values/results.js'
import { FUNCTION_BASICS, functionFacade, MARK, OBJECT_BASICS, objectFacade, uniqueTagOf } from './facade.js'
import type { MockContext, MockOwner, MockSpec } from './mock-spec.js'

type Key = string | symbol

/**
 * The handler of one mock's proxy. A value that the test assigns is kept on the facade, and takes precedence over stubs
 * and made-up values.
 */
export class MockObject implements ProxyHandler<object>, MockInsides, MockOwner {
  readonly proxy: object
  isUsed = false
  hidesThen = false
  resolve: (() => unknown) | undefined
  readonly #isDictionary: boolean
  readonly #facade: object
  readonly #spy: Spy | undefined
  #lazyMembers: Members | undefined
  #lazyResults: Results | undefined
  #needsMark: boolean
  #isCalled = false
  #isRead = false

  constructor(
    private readonly context: MockContext,
    private readonly spec: MockSpec,
  ) {
    const { layout, name, instanceOf } = spec
    this.#isDictionary = layout.isDictionary(spec.holder !== undefined)
    const isData = layout.hasNoMethods && (!layout.isOpen || this.#isDictionary)
    this.#facade = layout.isCallable ? functionFacade() : objectFacade(name, layout, instanceOf)
    this.#needsMark = !layout.isCallable && !isData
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

  get layout(): Layout {
    return this.spec.layout
  }

  get #results(): Results {
    this.#lazyResults ??= new Results(this.context, this.spec, this.spec.owner ?? this)
    return this.#lazyResults
  }

  #behaviour(): Behaviour {
    const { behaviour, stubs, owner, key } = this.spec
    if (behaviour) return behaviour
    if (typeof stubs === 'function') return callingThrough(stubs as AnyFunction)
    return (self, args, isNew) => {
      const makeUp = (recipe?: Recipe) =>
        recipe ? this.#results.make(recipe, args) : this.#results.makeUp(self, args, isNew)
      const protocol = owner && key !== undefined ? protocolOf(key, owner) : undefined
      return protocol ? protocol(args, makeUp) : makeUp()
    }
  }

  /**
   * Adds the mark that makes mocks unequal. That waits until something inspects the mock or sets a member, because most
   * mocks are never touched.
   */
  #mark(): void {
    if (!this.#needsMark) return
    this.#needsMark = false
    Reflect.set(this.#facade, MARK, Symbol(this.name))
  }

  wasCalled(seen: Set<MockInsides>): boolean {
    return this.#isCalled || this.#held(seen).some(each => each.wasCalled(seen))
  }

  wasRead(seen: Set<MockInsides>): boolean {
    return this.#isRead || this.#held(seen).some(each => each.wasRead(seen))
  }

  changeMadeUp(values: Readonly<Record<string, unknown>>): void {
    for (const [key, value] of Object.entries(values)) this.#members.changeMadeUp(key, value)
  }

  reset(seen: Set<MockInsides>): void {
    if (seen.has(this)) return
    const held = this.#held(seen)
    const others = [...this.#members.mocksInStubs(), ...(this.#lazyResults?.madeMocks() ?? [])]
    for (const each of [...held, ...others.flatMap(each => insidesOf(each) ?? [])]) each.reset(seen)
    for (const key of Reflect.ownKeys(this.#facade)) if (key !== MARK) Reflect.deleteProperty(this.#facade, key)
    this.#members.forgetData()
    this.#spy?.reset()
  }

  /** The mocks among this mock's members. Empty if this mock is in `seen`, so that a cycle ends. */
  #held(seen: Set<MockInsides>): MockInsides[] {
    if (seen.has(this)) return []
    seen.add(this)
    const set = Object.values(Object.getOwnPropertyDescriptors(this.#facade)).map(({ value }) => value)
    return [...set, ...(this.#lazyMembers?.made.values() ?? [])].flatMap(each => insidesOf(each) ?? [])
  }

  #sourceOf(key: Key): 'member' | 'spy' | undefined {
    const { layout, stubs } = this.spec
    if ((stubs || layout.members.size > 0) && this.#members.isDeclared(key)) return 'member'
    const isOpen = layout.isOpen && !this.#isDictionary
    if (isOpen && typeof key === 'string') {
      if (isNestedProbe(this.name, key)) return undefined
      if (this.context.spies.doubles.yields?.has(key)) return 'member'
    }
    if (this.#spy?.owns(key)) return 'spy'
    return isOpen && this.#members.isAssumed(key) ? 'member' : undefined
  }

  get(facade: object, key: Key, receiver: unknown): unknown {
    if (key === INSIDES) return this
    if (key === UNMANAGED) return true
    if (key === MARK) this.#mark()
    if (Object.hasOwn(facade, key)) return this.#noted(key, this.#readSet(key, receiver))
    if (key === 'then' && this.hidesThen) return undefined
    const source = this.#sourceOf(key)
    // A matcher that reads `find.calls.all` is not reading `find.calls` as a value.
    this.isUsed ||= typeof key === 'string' && (source ? !isProbe(key) : isNestedProbe(this.name, key))
    if (source)
      return source === 'member' ? this.#noted(key, this.#members.read(key)) : this.#spy?.read(key, this.proxy)
    if (this.#isDictionary && this.#members.isAssumed(key)) return this.#readAbsent(key as string)
    if (key === 'constructor') return facade.constructor
    if (key === '__proto__') return Object.getPrototypeOf(facade)
    if (!this.#spy) return key === Symbol.toStringTag ? uniqueTagOf(this.proxy) : Reflect.get(OBJECT_BASICS, key)
    if (key === 'caller' || key === 'arguments') return undefined
    return key === 'name' ? this.name : Reflect.get(FUNCTION_BASICS, key)
  }

  /**
   * Notes that a data member was read. Fetching a method or a nested mock does not count, because a test does that in
   * order to stub it.
   */
  #noted(key: Key, value: unknown): unknown {
    if (typeof value === 'function' || typeof key !== 'string' || this.#isRead) return value
    this.#isRead = key !== MARK && !isProbe(key) && !insidesOf(value)
    return value
  }

  #readAbsent(key: string): undefined {
    this.#isRead = true
    this.context.unstubbed.note(`${this.name}.${key}`, undefined, UNDEFINED)
  }

  #readSet(key: Key, receiver: unknown): unknown {
    const value: unknown = Reflect.get(this.#facade, key, receiver)
    // injig cannot see the calls of a plain function that the test assigned, so fetching that function counts as a
    // call.
    if (typeof value === 'function' && !insidesOf(value)) this.#isCalled = true
    return value
  }

  set(facade: object, key: Key, value: unknown, receiver: object): boolean {
    this.#mark()
    this.isUsed = true
    if (Object.hasOwn(facade, key)) return Reflect.set(facade, key, value, receiver)
    if (this.#spy && this.#sourceOf(key) === 'spy') return this.#spy.write(key, value)
    return Reflect.defineProperty(receiver, key, { value, writable: true, enumerable: true, configurable: true })
  }

  has(facade: object, key: Key): boolean {
    this.#mark()
    if (key === UNMANAGED || Object.hasOwn(facade, key)) return true
    if (this.#sourceOf(key)) return !this.#members.isLeftOut(key)
    return key in (this.#spy ? FUNCTION_BASICS : OBJECT_BASICS)
  }

  ownKeys(facade: object): Key[] {
    this.#mark()
    const own = Reflect.ownKeys(facade)
    return Object.isExtensible(facade) ? [...new Set([...own, ...this.#members.listed()])] : own
  }

  /**
   * Members are reported as own properties, because that is where a runner's `spyOn` looks. A data member gets a
   * getter, so that describing it does not read it.
   */
  getOwnPropertyDescriptor(facade: object, key: Key): PropertyDescriptor | undefined {
    this.#mark()
    const own = Reflect.getOwnPropertyDescriptor(facade, key)
    if (own || !Object.isExtensible(facade) || this.#sourceOf(key) !== 'member') return own
    const members = this.#members
    if (members.isLeftOut(key)) return undefined
    const common = { enumerable: members.listed().includes(key), configurable: true }
    if (members.isMethod(key)) return { ...common, value: members.read(key), writable: true }
    return {
      ...common,
      get: () => members.read(key),
      // The value is set on `this`, which is a copy of the mock if a differ has cloned the mock by its descriptors.
      set(this: object, value) {
        Object.defineProperty(this, key, { value, writable: true, enumerable: true, configurable: true })
      },
    }
  }

  /**
   * Copies the listed members to the facade first, because a proxy of a non-extensible object may list only what that
   * object really has.
   */
  preventExtensions(facade: object): boolean {
    for (const key of this.ownKeys(facade)) {
      const descriptor = this.getOwnPropertyDescriptor(facade, key)
      if (descriptor) Reflect.defineProperty(facade, key, descriptor)
    }
    return Reflect.preventExtensions(facade)
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    this.isUsed = this.#isCalled = true
    const result = (this.#spy as Spy).call(self, args)
    return result instanceof Promise || insidesOf(result) ? this.#results.adapt(result as object, args) : result
  }

  construct(_: object, args: unknown[]): object {
    this.isUsed = this.#isCalled = true
    return (this.#spy as Spy).construct(args)
  }
}
