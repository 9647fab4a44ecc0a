import { expect } from 'chai'
import { harness, type Mocked, type Spied } from 'injig/mocha'
import type { Bookings, Payments, Rooms, Tariff } from '../src/bookings.js'

// With the harness's `it`, each test lists what it needs as parameters.
const { it } = harness({ guards: 'strict' })

describe('Tariff', () => {
  it.each([
    ['2030-01-03', 9_000],
    ['2030-01-04', 12_000],
  ])('for %s is %i cents', (night, cents, tariff: Tariff) => {
    expect(tariff.centsFor(night)).to.equal(cents)
  })

  it('decides what a guest pays', async (bookings: Bookings, tariff: Spied<Tariff>, rooms: Mocked<Rooms>, payments: Mocked<Payments>) => {
    rooms.isFree.resolves(true)
    tariff.centsFor.returns(1)
    await bookings.book('ada', '12', '2030-01-03')
    expect(payments.charge.args).to.deep.equal([['ada', 1]])
  })
})
