import { harness, type Mocked, mocked, token } from 'injig/jest'

interface Gateway {
  charge(cents: number): Promise<string>
}
class Checkout {
  total = 1
}
const Pay = token<Gateway>('Gateway')
export const h = harness()
export const { it, afterEach } = harness()

it('typed', (checkout: Checkout, gateway: Mocked<Gateway>) => gateway.charge(checkout.total), 100)
it('done', (done, _: Checkout) => done())
it.failing.each([[1]])('listed row', [mocked(Pay)], (n, gateway) => gateway.charge.mockResolvedValue(n.toFixed()))
afterEach([Checkout], checkout => checkout.total)

// @ts-expect-error Jest takes no options
it('options', { retry: 1 }, () => {})
// @ts-expect-error that is Vitest's
it.fails('fails', () => {})
