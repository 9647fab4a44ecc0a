import { type Mocked, sinonDoubles } from 'injig/sinon'
import sinon from 'sinon'
import { describe, expect, harness } from '#runner'
import type { Checkout, Gateway } from './fixtures/checkout.js'

describe("a stub of sinon's, under 'strict',", () => {
  const { it } = harness({ guards: 'strict', doubles: sinonDoubles })
  it.each([
    spy => sinon.assert.notCalled(spy),
    spy => sinon.assert.callCount(spy, 0),
    spy => sinon.assert.neverCalledWith(spy, 'r1'),
    spy => expect(spy.called).toBe(false),
    spy => expect(spy.args).toEqual([]),
    spy => sinon.assert.notCalled(spy.withArgs('r1')),
  ])('may be asserted never to be called (%#)', (check, _: Checkout, gateway: Mocked<Gateway>) => {
    gateway.refund.withArgs('r1').resolves()
    check(gateway.refund)
  })
  it('may serve some calls', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
    const forTea = gateway.charge.withArgs(300)
    forTea.onFirstCall().resolves('r1').onSecondCall().resolves('r2')
    expect([await checkout.pay('tea'), await checkout.pay('tea'), await checkout.pay('')]).toEqual(['r1', 'r2', ''])
    sinon.assert.calledTwice(forTea)
  })
})
