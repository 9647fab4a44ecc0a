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
  /** Whether it has a member of this member, at any depth. */
  hasWithin?(name: string): boolean
  /** Wraps the making of a member that it does not have, and may pass a supplier for that member's own members. */
  around?(name: string, make: (nested: Supplier | undefined) => unknown): unknown
}

/** The mocks that a test and its hooks ask for as `Mocked<T>`. */
export interface NamedMocks {
  /** Each `T`. A result such as `Repository<T>`, whose argument is chosen by the call, is looked up among these. */
  readonly types: readonly Type[]
  /** Asked only when the mock is about to be handed out. */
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
  /** Set once a call has given this mock as a thenable: makes up what awaiting it gives. */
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
  /** Every injected mock has one, even if it supplies nothing: spreading copies the members of an injected bag only. */
  readonly supplier?: Supplier | undefined
  /** No test, hook or binding asked for it, so nobody can look at its spies. */
  readonly isAutomatic?: boolean | undefined
  /** For a data member: the mock that has it. */
  readonly holder?: MockSpec | undefined
  /** For a method: the mock that has it, and under which key. */
  readonly owner?: MockOwner | undefined
  readonly key?: string | symbol | undefined
  /** For a function: what it does unless the test stubs it. */
  readonly behaviour?: Behaviour | undefined
}
