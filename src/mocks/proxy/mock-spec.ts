/** What a mock is made from. */
import type { AnyClass, Type } from '../../metadata/model.js'
import type { Layout } from '../layout/layout.js'
import type { Behaviour, SpyGroup } from '../spies/spy.js'
import type { Unstubbed } from '../unstubbed/unstubbed.js'
import type { Recipe } from '../values/made-up.js'

/** How the harness supplies the members whose types the test, a hook or a binding names. */
export interface Supplier {
  has(name: string): boolean
  get(name: string): unknown
  /** Whether the harness supplies something inside this member, at any depth. */
  hasWithin?(name: string): boolean
  /**
   * Called around the making of a member that the harness does not supply. It may pass `make` a supplier for that
   * member's own members.
   */
  around?(name: string, make: (nested: Supplier | undefined) => unknown): unknown
}

/** The mocks that a test and its hooks ask for as `Mocked<T>`. */
export interface NamedMocks {
  /**
   * The `T` of each `Mocked<T>`. A result such as `Repository<T>`, whose type argument the call chooses, is looked up
   * among these.
   */
  readonly types: readonly Type[]
  /** Call this only to hand the mock out, because the mock then counts as received. */
  get(type: Type): object | undefined
}

/** What all the mocks of one test share. */
export interface MockContext {
  readonly spies: SpyGroup
  readonly unstubbed: Unstubbed
  readonly namedMocks?: NamedMocks | undefined
  mock(spec: MockSpec): object
}

/** A mock, as its methods see it. */
export interface MockOwner {
  readonly proxy: object
  readonly layout: Layout
  hidesThen: boolean
  /** Makes up the value of awaiting this mock. It is set once a call has returned this mock as a thenable. */
  resolve: (() => unknown) | undefined
  /** Gives data members other made-up values. What the test has stubbed or set stays. */
  changeMadeUp(values: Readonly<Record<string, unknown>>): void
}

/**
 * What an unstubbed method such as `then` or `write` does, where a made-up result alone would not satisfy its caller.
 * `makeUp` gives the usual result, or that of another recipe, and records the call as unstubbed.
 */
export type Protocol = (args: unknown[], makeUp: (recipe?: Recipe) => unknown) => unknown

export interface MockSpec {
  readonly layout: Layout
  readonly name: string
  readonly instanceOf?: AnyClass | undefined
  readonly stubs?: object | undefined
  readonly copiesData?: boolean | undefined
  /**
   * Every injected mock has a supplier, even if that supplies nothing. It shows that the mock is injected, and
   * spreading copies the members of an injected bag only.
   */
  readonly supplier?: Supplier | undefined
  /** True if no test, hook or binding asked for the mock, so that nobody can look at its spies. */
  readonly isAutomatic?: boolean | undefined
  /** If this mock is a data member: the spec of the mock that has the member. */
  readonly holder?: MockSpec | undefined
  /** If this mock is a method: the mock that has the method, and the method's key. */
  readonly owner?: MockOwner | undefined
  readonly key?: string | symbol | undefined
  /** If this mock is a function: what it does while the test has not stubbed it. */
  readonly behaviour?: Behaviour | undefined
}
