import type { MockInstance } from 'vitest'
import type { MockedWith, SpiedWith, SpyType } from './mocked.js'
import type { AnyOverload, Callable, CallbackOverload, EachOverload, Intersection } from './signatures.js'

type Implementable<F> = F extends Callable
  ? Pick<MockInstance<F>, 'mockImplementation' | 'mockImplementationOnce'>
  : never

export interface VitestSpy extends SpyType {
  readonly spy: Intersection<Implementable<CallbackOverload<this['of']>>> &
    MockInstance<AnyOverload<this['of']>> &
    Intersection<Implementable<EachOverload<this['of']>>>
}

/**
 * As a test's parameter, asks for a mock of `T`, which everything else in that test receives too. The mock's methods,
 * at any depth, are spies, and its data members can be set. A method that you do not stub returns an empty value of its
 * type.
 *
 * @example
 * ```ts
 * import { harness, type Mocked } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import type { Checkout, Gateway } from './shop.js'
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
export type Mocked<T> = MockedWith<T, VitestSpy>

/**
 * As a test's parameter, asks for the real `T` with a spy on each method. The methods still run, and their calls are
 * recorded.
 *
 * @example
 * ```ts
 * import { harness, type Spied } from 'injig/vitest'
 * import { expect } from 'vitest'
 * import type { Checkout, PriceList } from './shop.js'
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
export type Spied<T> = SpiedWith<T, VitestSpy>
