import type { TestContext, TestOptions } from 'vitest'
import { createHarness } from './harness/harness.js'
import { type MockSignatures, type MockTypes, mockFunctions } from './harness/mock-functions.js'
import type { HarnessOptions } from './harness/options.js'
import type { Each, For, Harness, TestFunction } from './harness/types.js'
import type { Module } from './inject/modules/declarations.js'
import type { Mocked, Spied } from './mocks/types/vitest.js'
import { vitestRunner } from './runners/vitest.js'

export { all } from './harness/mock-functions.js'
export type { All, Harness, HookFunction } from './harness/types.js'
export * from './index.js'
export { resetMock } from './mocks/reset.js'
export type { Mocked, Spied }

interface VitestTypes {
  name: string | ((...args: never[]) => unknown) | (abstract new (...args: never[]) => unknown)
  argument: TestContext
  options: TestOptions
  timeout: number
}

/**
 * Vitest's `it`, with the callback's parameters injected. It has the usual chain, such as `.skip`, `.only` and `.each`.
 * With `.each`, the callback takes the row's values first.
 *
 * @example
 * ```ts
 * import { harness, type It } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import type { PriceList } from './shop.js'
 *
 * const it: It = harness().it
 *
 * it.each([1, 2])('prices %i items', (count, prices: PriceList) => {
 *   expect(prices.total(Array(count).fill('tea'))).toBe(count * 350)
 * })
 * ```
 * @see docs/reference/harness.md#parameters
 */
export interface It
  extends TestFunction<VitestTypes>,
    Readonly<Record<'skip' | 'only' | 'todo' | 'fails' | 'concurrent' | 'sequential', It>> {
  readonly each: Each<VitestTypes>
  readonly for: For<VitestTypes>
  skipIf(condition: unknown): It
  runIf(condition: unknown): It
  /** Adds overrides for this test alone. The test fails if one of their bindings is never used. */
  with(...modules: Module[]): It
}

/**
 * Gives an `it` and hooks for Vitest, whose parameters are injected from a new injector for each test. The classes that
 * a test asks for are real, and the interfaces that they need are mocks. The options add `modules` and `overrides`, and
 * turn on checks such as `guards: 'strict'`.
 *
 * @example
 * ```ts
 * import { harness, type Mocked } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import type { Checkout, Gateway } from './shop.js'
 *
 * const { it } = harness({ guards: 'strict' })
 *
 * it('charges the total', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
 *   await checkout.pay(['tea'])
 *   expect(gateway.charge).toHaveBeenCalledWith(350)
 * })
 * ```
 * @see docs/reference/harness.md
 */
export function harness(options: HarnessOptions = {}): Harness<It, TestContext> {
  return createHarness(vitestRunner, options)
}

interface VitestMocks extends MockTypes {
  readonly mocked: Mocked<this['of']>
  readonly spied: Spied<this['of']>
}

/**
 * The type of `mock`. It is exported so that a helper which passes `mock` on can have declaration files.
 *
 * @example
 * ```ts
 * import { type MockFunction, mock } from 'injig/vitest'
 * import type { Audit } from './shop.js'
 *
 * export const fake: MockFunction = mock
 *
 * const audit = fake<Audit>()
 * ```
 */
export interface MockFunction extends MockSignatures<VitestMocks> {}

const mocks = mockFunctions<VitestMocks>(vitestRunner.doubles)

/**
 * Makes a mock for you to pass by hand. injig does not inject it anywhere. Write `mock<Gateway>()` for a type or
 * `mock(PriceList)` for a class. An object of stubs sets some of the members.
 *
 * @example
 * ```ts
 * import { mock } from 'injig/vitest'
 * import { type Audit, Checkout, type Gateway, PriceList } from './shop.js'
 *
 * const gateway = mock<Gateway>({ charge: async () => 'r1' })
 * const checkout = new Checkout(gateway, mock(PriceList), mock<Audit>())
 * ```
 * @see docs/reference/mocks.md#stubs
 */
export const mock: MockFunction = mocks.mock

/**
 * Makes plain data of a type. The overrides set the members that matter to your test, and every other required member
 * gets an empty value. It needs the compile step.
 *
 * @example
 * ```ts
 * import { sample } from 'injig/vitest'
 * import type { Order } from './shop.js'
 *
 * const order = sample<Order>({ cents: 350 }) // { id: '', items: [], cents: 350 }
 * ```
 * @see docs/guide/test-data.md
 */
export const sample = mocks.sample

/**
 * The key of a mock that everything in the test receives. It is `Mocked<T>` as a value, for a list of keys or
 * `injector.get`.
 *
 * @example
 * ```ts
 * import { harness, mocked } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import { Checkout, PriceList } from './shop.js'
 *
 * const { it } = harness()
 *
 * it('asks for the total', [Checkout, mocked(PriceList)], async (checkout, prices) => {
 *   await checkout.pay(['tea'])
 *   expect(prices.total).toHaveBeenCalledWith(['tea'])
 * })
 * ```
 * @see docs/guide/no-compile-step.md
 */
export const mocked = mocks.mocked

/**
 * The key of a real object with a spy on each method. It is `Spied<T>` as a value, for a list of keys or
 * `injector.get`.
 *
 * @example
 * ```ts
 * import { harness, spied } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import { Checkout, PriceList } from './shop.js'
 *
 * const { it } = harness()
 *
 * it('asks for the total', [Checkout, spied(PriceList)], async (checkout, prices) => {
 *   await checkout.pay(['tea'])
 *   expect(prices.total).toHaveBeenCalledWith(['tea'])
 * })
 * ```
 * @see docs/reference/mocks.md#spies
 */
export const spied = mocks.spied

/**
 * A module that binds a key to a mock. Each test gets a new mock, which starts with the given stubs and goes back to
 * them on a reset.
 *
 * @example
 * ```ts
 * import { bindMock, harness } from 'injig/vitest'
 * import type { Gateway } from './shop.js'
 *
 * const { it } = harness({ overrides: bindMock<Gateway>({ charge: async () => 'r1' }) })
 * ```
 * @see docs/reference/mocks.md#stubs
 */
export const bindMock = mocks.bindMock

/**
 * A module that puts a spy on each method of a key's real object, in every test. Each test starts with no recorded
 * calls.
 *
 * @example
 * ```ts
 * import { bindSpy, harness } from 'injig/vitest'
 * import { PriceList } from './shop.js'
 *
 * const { it } = harness({ overrides: bindSpy(PriceList) })
 * ```
 * @see docs/reference/mocks.md#spies
 */
export const bindSpy = mocks.bindSpy
