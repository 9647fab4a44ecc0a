import type { jest } from '@jest/globals'
import type { MockedWith, SpiedWith, SpyType } from './mocked.js'
import type { AnyOverload, Callable, CallbackOverload, EachOverload, Intersection } from './signatures.js'

/** Jest 29 types these as `never` where only some overloads return a promise. */
type Settling = `mock${'Resolved' | 'Rejected'}Value${'' | 'Once'}`
type Implementable<F> = F extends Callable
  ? Pick<jest.SpiedFunction<F>, 'mockImplementation' | 'mockImplementationOnce' | Settling>
  : never

export interface JestSpy extends SpyType {
  readonly spy: Intersection<Implementable<CallbackOverload<this['of']>>> &
    jest.SpiedFunction<AnyOverload<this['of']>> &
    Intersection<Implementable<EachOverload<this['of']>>>
}

/**
 * As a test's parameter, asks for a mock of `T`, which everything else in that test receives too. The mock's methods,
 * at any depth, are spies, and its data members can be set. A method that you do not stub returns an empty value of its
 * type.
 *
 * @example
 * ```ts
 * import { expect } from '@jest/globals'
 * import { harness, type Mocked } from 'injig/jest'
 * import type { Checkout, Gateway } from './shop'
 *
 * const { it } = harness()
 *
 * it('gives the receipt', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
 *   gateway.charge.mockResolvedValue('r1')
 *   expect(await checkout.pay(['tea'])).toBe('r1')
 * })
 * ```
 * @see docs/reference/mocks.md
 */
export type Mocked<T> = MockedWith<T, JestSpy>

/**
 * As a test's parameter, asks for the real `T` with a spy on each method. The methods still run, and their calls are
 * recorded.
 *
 * @example
 * ```ts
 * import { expect } from '@jest/globals'
 * import { harness, type Spied } from 'injig/jest'
 * import type { Checkout, PriceList } from './shop'
 *
 * const { it } = harness()
 *
 * it('prices the items', async (checkout: Checkout, prices: Spied<PriceList>) => {
 *   await checkout.pay(['tea'])
 *   expect(prices.total).toHaveBeenCalledWith(['tea'])
 * })
 * ```
 * @see docs/reference/mocks.md#spies
 */
export type Spied<T> = SpiedWith<T, JestSpy>
