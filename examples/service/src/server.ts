import fastify from 'fastify'
import type { ConfigGroup, HealthCheck } from 'injig'
import type { Orders, Stock } from './stores.js'

export interface HttpSettings {
  host: string
  port: number
}

export class Server {
  readonly #app = fastify({ forceCloseConnections: true })
  url = ''

  constructor(
    private readonly settings: ConfigGroup<'http', HttpSettings>,
    health: HealthCheck,
    orders: Orders,
    stock: Stock,
  ) {
    this.#app.get('/health', async (_, reply) => {
      const { status, indicators } = await health.check()
      return reply.code(status === 'healthy' ? 200 : 503).send({ status, indicators })
    })
    this.#app.post<{ Body: { customer: string; items: string[] } }>('/orders', async ({ body }, reply) => {
      await orders.saveOrder(body.customer, body.items, () => stock.saveWithdrawal(body.items))
      return reply.code(201).send()
    })
  }

  async postConstruct(): Promise<void> {
    this.url = await this.#app.listen(this.settings)
  }

  async preDestroy(): Promise<void> {
    await this.#app.close()
  }
}
