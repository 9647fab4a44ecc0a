import { expect } from 'chai'
import { harness, type Mocked } from 'injig/mocha'
import sinon from 'sinon'
import type { Bookings, Payments, Rooms } from '../src/bookings.js'

const h = harness({ guards: 'strict' })

// These are Mocha's own `describe`, `beforeEach` and `it`. The variables hold new objects in each test.
describe('Bookings', () => {
  const bookings = h.inject<Bookings>()
  const rooms = h.inject<Mocked<Rooms>>()
  const payments = h.inject<Mocked<Payments>>()

  beforeEach(() => {
    rooms.isFree.withArgs('12').resolves(true)
  })

  it('holds the room before it charges', async () => {
    payments.charge.withArgs('ada', 9_000).resolves('r1')
    expect(await bookings.book('ada', '12', '2030-01-03')).to.equal('r1')
    sinon.assert.callOrder(rooms.hold, payments.charge)
  })

  it('releases the room if the payment fails', async () => {
    payments.charge.rejects(new Error('declined'))
    expect(await bookings.book('ada', '12', '2030-01-03')).to.equal(undefined)
    sinon.assert.calledOnceWithExactly(rooms.release, '12', '2030-01-03')
  })

  it('charges nothing for a room that is taken', async () => {
    await bookings.book('ada', '13', '2030-01-03')
    sinon.assert.notCalled(payments.charge)
  })
})
