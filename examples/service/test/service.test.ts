import type { AdminConsole } from 'injig/admin'
import { bind, bindConfig, HealthIndicator, harness, type Injector, type Mocked } from 'injig/vitest'
import { afterAll, describe, expect, vi } from 'vitest'
import type { ServiceRegistry } from '../src/announcer.js'
import { ServiceModule, StorageModule } from '../src/modules.js'
import type { Server } from '../src/server.js'
import type { Orders, Stock } from '../src/stores.js'

const service = {
  modules: ServiceModule,
  overrides: bindConfig({ 'http.port': 0, 'admin.port': 0 }),
  shared: StorageModule,
}

function order(server: Server, customer: string, items: string[]): Promise<Response> {
  const headers = { 'content-type': 'application/json', connection: 'close' }
  return fetch(`${server.url}/orders`, { method: 'POST', headers, body: JSON.stringify({ customer, items }) })
}

describe('the service', () => {
  const { it, beforeEach } = harness(service)

  beforeEach(async (stock: Stock, _: Orders) => {
    await stock.saveCount('tea', 2)
    await stock.saveCount('cake', 0)
  })

  it('takes an order', async (server: Server, orders: Orders, stock: Stock) => {
    expect((await order(server, 'first', ['tea'])).status).toBe(201)
    expect(await orders.itemsOf('first')).toEqual(['tea'])
    expect(await stock.counts()).toEqual({ tea: 1, cake: 0 })
  })

  it('rolls both databases back when an item has run out', async (server: Server, orders: Orders, stock: Stock) => {
    expect((await order(server, 'second', ['tea', 'cake'])).status).toBe(500)
    expect(await orders.itemsOf('second')).toEqual([])
    expect(await stock.counts()).toEqual({ tea: 2, cake: 0 })
  })

  const disk = bind(HealthIndicator)
    .intoList()
    .toValue({ name: 'disk', check: () => false })

  it.with(disk)('reports its health', async (server: Server) => {
    const response = await fetch(`${server.url}/health`)
    expect(response.status).toBe(503)
    expect(await response.json()).toEqual({
      status: 'unhealthy',
      indicators: [
        { name: 'orders', healthy: true },
        { name: 'stock', healthy: true },
        { name: 'disk', healthy: false },
      ],
    })
  })

  it('shows its stock in the admin console', async (admin: AdminConsole) => {
    const response = await fetch(`${admin.url}/api/resources/Stock`)
    expect(await response.json()).toEqual({ name: 'Stock', data: { tea: 2, cake: 0 } })
  })

  it('announces itself, and withdraws on stop', async (server: Server, registry: Mocked<ServiceRegistry>, injector: Injector) => {
    expect(registry.announce).toHaveBeenCalledWith(server.url)
    await injector.shutdown()
    expect(registry.withdraw).toHaveBeenCalledWith(server.url)
    await expect(fetch(`${server.url}/health`)).rejects.toThrow()
  })
})

describe('a local run', () => {
  const { it, beforeEach } = harness({ ...service, profiles: ['local'], waitUntilHealthy: true })

  beforeEach((_orders: Orders, _stock: Stock) => {
    const log = vi.spyOn(console, 'log').mockImplementation(() => {})
    return () => log.mockRestore()
  })

  it('prints its address in place of telling a registry', async (server: Server) => {
    expect(console.log).toHaveBeenCalledWith(`Listening on ${server.url}`)
    expect((await fetch(`${server.url}/health`)).status).toBe(200)
  })
})

afterAll(async () => {
  const openSockets = () => process.getActiveResourcesInfo().filter(kind => kind.startsWith('TCP'))
  await vi.waitFor(() => expect(openSockets()).toEqual([]))
})
