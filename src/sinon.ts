import { type MockSignatures, type MockTypes, mockFunctions } from './harness/mock-functions.js'
import { sinonDoubles } from './mocks/sinon-doubles.js'
import type { Mocked, Spied } from './mocks/types/sinon.js'

export type { Key, KeyLike } from './inject/keys/types.js'
export { resetMock } from './mocks/reset.js'
export { type Mocked, type Spied, sinonDoubles }

interface SinonMocks extends MockTypes {
  readonly mocked: Mocked<this['of']>
  readonly spied: Spied<this['of']>
}

/**
 * The type of `mock`. It is exported so that a helper which passes `mock` on can have declaration files.
 *
 * @example
 * ```ts
 * import { type MockFunction, mock } from 'injig/sinon'
 * import type { Audit } from './shop.js'
 *
 * export const fake: MockFunction = mock
 *
 * const audit = fake<Audit>()
 * ```
 */
export interface MockFunction extends MockSignatures<SinonMocks> {}

const mocks = mockFunctions<SinonMocks>(sinonDoubles)

/**
 * Makes a mock for you to pass by hand. injig does not inject it anywhere. Write `mock<Gateway>()` for a type or
 * `mock(PriceList)` for a class. An object of stubs sets some of the members.
 *
 * @example
 * ```ts
 * import { mock } from 'injig/sinon'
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
 * import { sample } from 'injig/sinon'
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
 * import assert from 'node:assert'
 * import { harness, mocked } from 'injig/mocha'
 * import { Checkout, PriceList } from './shop.js'
 *
 * const { it } = harness()
 *
 * it('asks for the total', [Checkout, mocked(PriceList)], async (checkout, prices) => {
 *   await checkout.pay(['tea'])
 *   assert(prices.total.calledWith(['tea']))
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
 * import assert from 'node:assert'
 * import { harness, spied } from 'injig/mocha'
 * import { Checkout, PriceList } from './shop.js'
 *
 * const { it } = harness()
 *
 * it('asks for the total', [Checkout, spied(PriceList)], async (checkout, prices) => {
 *   await checkout.pay(['tea'])
 *   assert(prices.total.calledWith(['tea']))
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
 * import { bindMock, harness } from 'injig/mocha'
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
 * import { bindSpy, harness } from 'injig/mocha'
 * import { PriceList } from './shop.js'
 *
 * const { it } = harness({ overrides: bindSpy(PriceList) })
 * ```
 * @see docs/reference/mocks.md#spies
 */
export const bindSpy = mocks.bindSpy
