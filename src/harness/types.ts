import type { Injector } from '../inject/injector.js'
import type { CheckedList, KeyLike, Unchecked, ValuesOf } from '../inject/keys/types.js'
import type { Module } from '../inject/modules/declarations.js'

/**
 * As a test's parameter, runs the test once for each object that `intoList()` or `intoMap()` adds to `T`. To TypeScript
 * it is just `T`.
 *
 * @example
 * ```ts
 * import { type All, bind, harness } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import { BankGateway, type Gateway } from './shop.js'
 *
 * const { it } = harness({ modules: bind<Gateway>().intoList().to(BankGateway) })
 *
 * it('gives a receipt', async (gateway: All<Gateway>) => {
 *   expect(await gateway.charge(350)).not.toBe('')
 * })
 * ```
 * @see docs/reference/harness.md#one-run-for-each-implementation
 */
export type All<T> = T

/** What a runner's `it` takes and gives. */
export interface RunnerTypes {
  readonly name: unknown
  /** What the runner passes to a callback: Vitest's context, or Jest's `done`. */
  readonly argument: unknown
  /** The type of the options that may come before the callback. */
  readonly options: unknown
  /** The type of the timeout that may come after the callback. */
  readonly timeout: unknown
  /** The callback's `this`. */
  readonly self?: unknown
  /** What `it` returns. */
  readonly result?: unknown
}

type Self<R extends RunnerTypes> = R extends { readonly self: infer This } ? This : unknown
// biome-ignore lint/suspicious/noConfusingVoidType: it stands as a return type.
type Result<R extends RunnerTypes> = R extends { readonly result: infer Returned } ? Returned : void

type Listed<Row extends readonly unknown[], L extends readonly unknown[], This> = Callback<
  [...Row, ...ValuesOf<L>],
  This
>
// Tried first, so that a parameter with no annotation has the type of the runner's argument.
type WithArgument<Row extends readonly unknown[], Argument, This> = Callback<[...Row, Argument, ...Unchecked[]], This>
type Typed<Row extends readonly unknown[], This> = Callback<[...Row, ...Unchecked[]], This>
// If the runner gives callbacks no `this`, the type leaves `this` out, so that the user's callback may declare any.
type Callback<Args extends readonly unknown[], This> = unknown extends This
  ? (...args: Args) => unknown
  : (this: This, ...args: Args) => unknown

export interface TestFunction<R extends RunnerTypes, Row extends readonly unknown[] = []> {
  <const L extends readonly KeyLike[]>(
    name: R['name'],
    keys: CheckedList<L>,
    body: Listed<Row, L, Self<R>>,
    timeout?: R['timeout'],
  ): Result<R>
  <const L extends readonly KeyLike[]>(
    name: R['name'],
    options: R['options'],
    keys: CheckedList<L>,
    body: Listed<Row, L, Self<R>>,
  ): Result<R>
  (name: R['name'], body?: WithArgument<Row, R['argument'], Self<R>>, timeout?: R['timeout']): Result<R>
  (name: R['name'], body: Typed<Row, Self<R>>, timeout?: R['timeout']): Result<R>
  (name: R['name'], options: R['options'] & NotAList, body?: WithArgument<Row, R['argument'], Self<R>>): Result<R>
  (name: R['name'], options: R['options'] & NotAList, body: Typed<Row, Self<R>>): Result<R>
}

type NotAList = { readonly length?: never }

export interface Each<R extends RunnerTypes> {
  (table: TemplateStringsArray, ...cells: unknown[]): TestFunction<R, [row: Unchecked]>
  <Row extends readonly unknown[] | readonly [unknown]>(rows: readonly Row[]): TestFunction<R, [...Row]>
  <Value>(rows: readonly Value[]): TestFunction<R, [row: Value]>
}

export interface For<R extends RunnerTypes> {
  (table: TemplateStringsArray, ...cells: unknown[]): TestFunction<R, [row: Unchecked]>
  <Value>(rows: readonly Value[]): TestFunction<R, [row: Value]>
}

/**
 * The type of a harness's `beforeEach` and `afterEach`. The hook's parameters are injected, and it gets the same
 * objects as the test.
 *
 * @example
 * ```ts
 * import { harness, type Mocked } from 'injig/vitest'
 * import type { Gateway } from './shop.js'
 *
 * const { beforeEach } = harness()
 *
 * beforeEach((gateway: Mocked<Gateway>) => {
 *   gateway.charge.mockResolvedValue('r1')
 * })
 * ```
 * @see docs/reference/harness.md#the-order-of-a-test
 */
export interface HookFunction<Argument, This = unknown> {
  <const L extends readonly KeyLike[]>(keys: CheckedList<L>, hook: Listed<[], L, This>, timeout?: number): void
  (hook: WithArgument<[], Argument, This>, timeout?: number): void
  (hook: Typed<[], This>, timeout?: number): void
}

/**
 * What `harness()` gives. You can destructure its members, and export it from a helper file for many test files to use.
 *
 * @example
 * ```ts
 * import { bind, harness } from 'injig/vitest'
 * import { BankGateway, type Gateway } from './shop.js'
 *
 * export const h = harness({ guards: 'strict' })
 *
 * export const { it, beforeEach } = h.with(bind<Gateway>().to(BankGateway))
 * ```
 * @see docs/reference/harness.md
 */
export interface Harness<It, Argument, This = unknown> {
  /** The runner's `it`, with the callback's parameters injected. */
  readonly it: It
  /** The same as `it`. */
  readonly test: It
  /**
   * The runner's `beforeEach`, with the hook's parameters injected. It runs before the test's own parameters are built,
   * so it can stub a mock that a constructor calls.
   */
  readonly beforeEach: HookFunction<Argument, This>
  /** The runner's `afterEach`, with the hook's parameters injected. It runs before the test's objects are stopped. */
  readonly afterEach: HookFunction<Argument, This>
  /**
   * Declares a variable that holds a new object in each test of the enclosing describe block or file. The call must be
   * the variable's initial value, and needs the compile step. Variables are filled in the order of their lines, as
   * `beforeEach` hooks run.
   *
   * @example
   * ```ts
   * import { harness, type Mocked } from 'injig/vitest'
   * import { describe, expect, it } from 'vitest'
   * import type { Checkout, Gateway } from './shop.js'
   *
   * const h = harness()
   *
   * describe('Checkout', () => {
   *   const checkout = h.inject<Checkout>()
   *   const gateway = h.inject<Mocked<Gateway>>()
   *
   *   it('charges once', async () => {
   *     await checkout.pay(['tea'])
   *     expect(gateway.charge).toHaveBeenCalledTimes(1)
   *   })
   * })
   * ```
   */
  readonly inject: {
    <T>(): T
    <T = Unchecked>(key: KeyLike<T>): T
  }
  /** Gives a new harness with these modules as further overrides. */
  readonly with: (...modules: Module[]) => Harness<It, Argument, This>
  /**
   * Gives the current test's injector, for use inside the runner's own `it` or hook. The injector is shut down when the
   * test ends.
   */
  readonly start: (...modules: Module[]) => Promise<Injector>
}
