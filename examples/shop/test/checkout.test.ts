import { harness, type Mocked, type Spied } from 'injig/vitest'
import { describe, expect } from 'vitest'
import type { Checkout } from '../src/checkout.js'
import type { PaymentGateway, SalesLog } from '../src/ports.js'
import type { PriceList } from '../src/price-list.js'

// With no module, classes are real and interfaces are mocks.
describe('Checkout', () => {
  const { it, beforeEach } = harness({ guards: 'strict' })

  beforeEach((gateway: Mocked<PaymentGateway>) => {
    gateway.charge.mockResolvedValue({ id: 'r1' })
  })

  it('charges the total', async (checkout: Checkout, gateway: Mocked<PaymentGateway>) => {
    await checkout.pay(['tea', 'scone'])
    expect(gateway.charge).toHaveBeenCalledWith(625)
  })

  it('looks up each item', async (checkout: Checkout, prices: Spied<PriceList>) => {
    await checkout.pay(['tea', 'tea'])
    expect(prices.of).toHaveBeenCalledTimes(2)
  })

  it('logs no declined sale', async (checkout: Checkout, gateway: Mocked<PaymentGateway>, log: Mocked<SalesLog>) => {
    gateway.charge.mockRejectedValue(new Error('declined'))
    await expect(checkout.pay(['tea'])).rejects.toThrow('declined')
    expect(log.record).not.toHaveBeenCalled()
  })
})
