import { type Mocked, sinonDoubles } from 'injig/sinon'
import { harness } from 'injig/vitest'
import sinon from 'sinon'
import { describe } from 'vitest'
import type { Checkout } from '../src/checkout.js'
import type { PaymentGateway, SalesLog } from '../src/ports.js'

describe('Checkout, with sinon stubs', () => {
  const { it } = harness({ doubles: sinonDoubles, guards: 'strict' })

  it('logs after charging', async (checkout: Checkout, gateway: Mocked<PaymentGateway>, log: Mocked<SalesLog>) => {
    gateway.charge.withArgs(350).resolves({ id: 'r1' })
    await checkout.pay(['tea'])
    sinon.assert.calledOnceWithExactly(log.record, 'r1 350')
    sinon.assert.callOrder(gateway.charge, log.record)
  })
})
