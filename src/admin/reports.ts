import { TIMED_OUT, within } from '../inject/clock.js'
import type { Container } from '../inject/container.js'
import { messageOf } from '../inject/errors.js'
import type { Injector } from '../inject/injector.js'
import type { HealthCheck } from '../lifecycle/keys.js'
import type { ConsoleData, Graph, HealthReport, PropertyReport, ResourceReport } from './data.js'
import { graphOf } from './graph.js'
import type { AdminResource } from './keys.js'
import { listProperties } from './property-list.js'
import { maskData, maskText } from './secrets.js'

const RESOURCE_TIMEOUT = 2000

/** What the console shows, read anew at each call and already masked. */
export class Reports {
  constructor(
    private readonly injector: Injector,
    private readonly healthCheck: HealthCheck,
    private readonly getResources: () => Promise<readonly AdminResource[]>,
  ) {}

  async all(): Promise<ConsoleData> {
    const [health, resources] = await Promise.all([this.health(), this.resources()])
    return { graph: this.graph(), health, properties: this.properties(), resources }
  }

  graph(): Graph {
    return graphOf(this.injector)
  }

  async health(): Promise<HealthReport> {
    const { status, indicators } = await this.healthCheck.check()
    const secrets = indicators.some(each => 'error' in each) ? this.#listProperties().secrets : []
    return {
      state: this.injector.state,
      status,
      indicators: indicators.map(each => ({
        name: maskText(String(each.name)),
        healthy: each.healthy,
        ...('error' in each && { error: maskText(messageOf(each.error), secrets) }),
      })),
    }
  }

  properties(): PropertyReport[] {
    return this.#listProperties().properties
  }

  /** None unless the injector is running, since what they read may not have started, or may have stopped. */
  async resources(only?: string): Promise<ResourceReport[]> {
    const resources = this.injector.state === 'running' ? await this.getResources() : []
    const wanted = resources.filter(({ name }) => only === undefined || name === only)
    const secrets = wanted.length > 0 ? this.#listProperties().secrets : []
    return Promise.all(wanted.map(resource => read(resource, secrets)))
  }

  #listProperties() {
    return listProperties((this.injector as Container).plan)
  }
}

async function read(resource: AdminResource, secrets: readonly string[]): Promise<ResourceReport> {
  const { name } = resource
  try {
    const data = await within(RESOURCE_TIMEOUT, Promise.resolve(resource.data()))
    if (data === TIMED_OUT) return { name, error: `no answer within ${RESOURCE_TIMEOUT} ms` }
    return { name, data: maskData(data, secrets) }
  } catch (error) {
    return { name, error: maskText(messageOf(error), secrets) }
  }
}
