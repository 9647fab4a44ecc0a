import type { SinonStub } from 'sinon'
import type { MockedWith, SpiedWith, SpyType } from './mocked.js'
import type { AnyOverload } from './signatures.js'

export interface SinonSpy extends SpyType {
  readonly spy: SinonStub<Parameters<AnyOverload<this['of']>>, ReturnType<AnyOverload<this['of']>>>
}

/**
 * As a test's parameter, asks for a mock of `T`, which everything else in that test receives too. The mock's methods,
 * at any depth, are spies, and its data members can be set. A method that you do not stub returns an empty value of its
 * type.
 *
 * @example
 * ```ts
 * import assert from 'node:assert'
 * import { harness, type Mocked } from 'injig/mocha'
 * import type { Checkout, Gateway } from './shop.js'
 *
 * const { it } = harness()
 *
 * it('gives the receipt', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
 *   gateway.charge.resolves('r1')
 *   assert.equal(await checkout.pay(['tea']), 'r1')
 * })
 * ```
 * @see docs/reference/mocks.md
 */
export type Mocked<T> = MockedWith<T, SinonSpy>

/**
 * As a test's parameter, asks for the real `T` with a spy on each method. The methods still run, and their calls are
 * recorded.
 *
 * @example
 * ```ts
 * import assert from 'node:assert'
 * import { harness, type Spied } from 'injig/mocha'
 * import type { Checkout, PriceList } from './shop.js'
 *
 * const { it } = harness()
 *
 * it('prices the items', async (checkout: Checkout, prices: Spied<PriceList>) => {
 *   await checkout.pay(['tea'])
 *   assert(prices.total.calledWith(['tea']))
 * })
 * ```
 * @see docs/reference/mocks.md#spies
 */
export type Spied<T> = SpiedWith<T, SinonSpy>
