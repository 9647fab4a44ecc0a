import { type Mocked, mock, type Spied, sinonDoubles } from 'injig/sinon'
import sinon from 'sinon'
import { bindMock, describe, expect, harness } from '#runner'

interface Rates {
  of(currency: string): number
}
class Rounding {
  round(value: number) {
    return Math.round(value)
  }
}
class Prices {
  constructor(
    readonly rates: Rates,
    readonly rounding: Rounding,
  ) {}
  in(currency: string) {
    return this.rounding.round(10 * this.rates.of(currency))
  }
}

describe('a harness with sinonDoubles', () => {
  const { it } = harness({ doubles: sinonDoubles })

  it("gives sinon's stubs and spies, outside its default sandbox", (prices: Prices, rates: Mocked<Rates>, rounding: Spied<Rounding>) => {
    const before = sinon.getFakes().length
    rates.of.withArgs('EUR').returns(1.26)
    expect([prices.in('EUR'), prices.in('USD')]).toEqual([13, 0])
    sinon.assert.calledWithExactly(rounding.round, 12.6)
    expect([mock<Rates>().of('EUR'), sinon.getFakes().length]).toEqual([0, before])
  })

  it.with(bindMock<Rates>({ of: () => 2 }))('gives them for bindMock too', (prices: Prices, rates: Mocked<Rates>) => {
    expect([prices.in('EUR'), rates.of.calledOnceWith('EUR')]).toEqual([20, true])
  })
})
