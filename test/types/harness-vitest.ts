import { type All, all, bind, bindMock, harness, type Mocked, mocked, token } from 'injig/vitest'

interface Gateway {
  charge(cents: number): Promise<string>
}
class Checkout {
  total = 1
}
const Pay = token<Gateway>('Gateway')
export const h = harness()
export const { it, beforeEach, inject } = harness({
  modules: [bind(Checkout), bindMock(Pay, { charge: async () => 'r1' })],
  autoMock: 'all',
})

it('typed', (checkout: Checkout, gateway: Mocked<Gateway>, _: All<Gateway>) => gateway.charge(checkout.total), 100)
it('context', { retry: 1 }, ({ task }, checkout: Checkout) => task.name.repeat(checkout.total))
it('listed', [Checkout, mocked(Pay), all(Pay)], (checkout, gateway, one) =>
  gateway.charge.mockReturnValue(one.charge(checkout.total)),
)
it.skip.each([[1, 'a']])('row', (n, text, checkout: Checkout) => text.repeat(n + checkout.total))
it.each([{ n: 1 }])('listed row', [Checkout], ({ n }, checkout) => n + checkout.total)
it.with(bind(Checkout)).concurrent.for([[1, 2]])('whole row', ([n], { task }, _: Checkout) => task.name.repeat(n ?? 0))
it.todo('later')
beforeEach((gateway: Mocked<Gateway>) => gateway.charge.mockResolvedValue('r1'))

export const variables: [Checkout, Checkout, Gateway, Mocked<Gateway>] = [
  inject<Checkout>(),
  inject(Checkout),
  inject(Pay),
  inject(mocked(Pay)),
]

// @ts-expect-error the key does not fit the type
inject<Gateway>(Checkout)
// @ts-expect-error the list does not fit the parameter
it('wrong list', [Checkout], (gateway: Gateway) => gateway)
// @ts-expect-error the list is too short
it('short list', [Checkout], (_: Checkout, gateway: Gateway) => gateway)
// @ts-expect-error the row's values come first
it.each([[1]])('wrong row', (checkout: Checkout) => checkout)
// @ts-expect-error without an annotation it is the context
it('no annotation', checkout => checkout.total)
// @ts-expect-error there are no fixtures
it.extend({})
// @ts-expect-error no such mode
harness({ autoMock: 'classes' })
// @ts-expect-error a wrong stub
bindMock<Gateway>({ charge: () => 1 })
