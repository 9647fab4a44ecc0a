import { InjigError } from '../inject/errors.js'
import { classAtHand } from '../inject/keys/anatomy.js'
import { printValue } from '../inject/keys/print-value.js'
import type { AnyClass, Type } from '../metadata/model.js'
import { insidesOf, isMock, isObject } from './identity.js'
import { layoutOf, mockedArmOf, nameOf } from './layout/layout.js'
import { MockObject } from './proxy/mock-object.js'
import type { MockContext, MockSpec, NamedMocks, Supplier } from './proxy/mock-spec.js'
import type { AnyFunction, Doubles } from './spies/doubles.js'
import { SpyGroup } from './spies/spy.js'
import { Installation, spyOnFunction } from './spies/spying.js'
import { Unstubbed } from './unstubbed/unstubbed.js'

export { dataMembers } from './layout/type-facts.js'
export { isMock, type MockSpec, type NamedMocks, type Supplier }

export interface MockOptions {
  readonly name?: string | undefined
  readonly stubs?: object | undefined
  /** The stubs serve many tests, so each mock gets its own copy of their data. */
  readonly copiesData?: boolean | undefined
  readonly instanceOf?: AnyClass | undefined
}

/** Works out what the mocks of a type have in common, so that a plan does it once for all its tests. */
export function specOf(type: Type, options: MockOptions = {}): MockSpec {
  const { name = nameOf(type), stubs, copiesData } = options
  const mocked = mockedArmOf(type, isObject(stubs) ? stubs : undefined) ?? type
  const instanceOf = options.instanceOf ?? classAtHand(type) ?? classAtHand(mocked)
  const layout = layoutOf(mocked, instanceOf)
  if (stubs !== undefined && (!isObject(stubs) || (typeof stubs === 'function' && !layout.isCallable))) {
    throw new InjigError({
      code: 'invalid-stubs',
      problem: `the stubs of ${name} are ${printValue(stubs)}`,
      fix: 'Pass an object with some of its members, such as { find: () => [] }.',
    })
  }
  return { layout, name, instanceOf, stubs, copiesData }
}

/** One test's mocks and spies. */
export class MockKit implements MockContext {
  readonly spies: SpyGroup
  readonly unstubbed: Unstubbed
  /**
   * The test's `Mocked` parameters, set by the harness. A result, a callback's argument or a member of such a type is
   * the test's mock.
   */
  namedMocks: (NamedMocks & { readonly handedOut: ReadonlySet<unknown> | undefined }) | undefined
  /** If true, the spies stay on real objects until `release`, so that a hook can look at them after the shutdown. */
  defersRestore = false
  #installations: Set<Installation> | undefined
  #spiedFunctions: Map<unknown, AnyFunction> | undefined

  constructor(doubles: Doubles, { strict }: { readonly strict: boolean }) {
    this.spies = new SpyGroup(doubles)
    this.unstubbed = new Unstubbed(strict)
  }

  mock(spec: MockSpec): object {
    return new MockObject(this, spec).proxy
  }

  /** Replaces an object's methods with spies. A function cannot be changed in place, so it gets a wrapper. */
  spyOn(real: unknown, name: string): unknown {
    const { spies } = this
    if (isMock(real)) return real
    if (typeof real === 'function') {
      this.#spiedFunctions ??= new Map()
      const spy = this.#spiedFunctions.get(real) ?? spyOnFunction(spies, real as AnyFunction, name)
      this.#spiedFunctions.set(real, spy).set(spy, spy)
      return spy
    }
    this.#installations ??= new Set()
    this.#installations.add(Installation.on(real, name, spies))
    return real
  }

  /** Gives the spied objects their own methods back. */
  restore(): void {
    if (this.defersRestore) return
    for (const installation of this.#installations ?? []) installation.leave(this.spies)
  }

  /** Whether a mock, or any mock that it holds, was ever called. */
  wasCalled(mock: object): boolean {
    return insidesOf(mock)?.wasCalled(new Set()) ?? false
  }

  /** One line for each unstubbed call or read whose result was made up. */
  madeUp(): readonly string[] {
    return this.unstubbed.lines()
  }

  /** Lets go of everything that the test recorded or stubbed. */
  release(): void {
    this.defersRestore = false
    this.restore()
    for (const installation of this.#installations ?? []) installation.release()
    this.#installations = undefined
    this.#spiedFunctions = undefined
    this.namedMocks = undefined
    this.spies.release()
    this.unstubbed.close()
  }
}
