import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { bind, bindMock, harness, type Injector, override } from 'injig/vitest'
import { describe, expect } from 'vitest'
import type { Checkout } from '../src/checkout.js'
import type { PaymentGateway, SalesHistory, SalesLog } from '../src/ports.js'
import { type DataFolder, ShopModule } from '../src/shop-module.js'

// The application's own wiring, but for the bank and the data folder.
const TestShop = override(ShopModule).with([
  bindMock<PaymentGateway>({ charge: async () => ({ id: 'r1' }) }),
  bind<DataFolder>()
    .toFactory(() => mkdtemp(join(tmpdir(), 'shop-')))
    .onStop(folder => rm(folder, { recursive: true })),
])

describe('the shop', () => {
  const { it } = harness({ modules: TestShop, guards: 'strict' })

  it('writes a sale to the journal', async (checkout: Checkout, history: SalesHistory) => {
    await checkout.pay(['tea'])
    expect(await history.lines()).toEqual(['r1 350'])
  })

  it('gives each test a journal of its own', async (history: SalesHistory) => {
    expect(await history.lines()).toEqual([])
  })

  // The harness shuts down after every test. This one does it early, to look at the result.
  it('closes the journal at shutdown', async (log: SalesLog, injector: Injector) => {
    await injector.shutdown()
    await expect(log.record('too late')).rejects.toThrow('file closed')
  })
})
