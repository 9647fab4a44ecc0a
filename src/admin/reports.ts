import { TIMED_OUT, within } from '../inject/clock.js'
import type { Container } from '../inject/container.js'
import { messageOf } from '../inject/errors.js'
import type { Injector } from '../inject/injector.js'
import type { HealthCheck } from '../lifecycle/keys.js'
import type { ConsoleData, Graph, HealthReport, PropertyReport, ResourceReport } from './data.js'
import { graphOf } from './graph.js'
import type { AdminResource } from './keys.js'
import { PropertyList, propertiesWithoutValues } from './property-list.js'
import { maskData, maskText } from './secrets/mask.js'

const RESOURCE_TIMEOUT = 2000

/** What a console reports on, and how much it may show. */
export interface Subject {
  readonly injector: Injector
  readonly healthCheck: HealthCheck
  readonly getResources: () => Promise<readonly AdminResource[]>
  readonly hidesValues: boolean
}

/** What the console shows in answer to one request. All that it gives is masked already. */
export class Reports {
  #propertyList: PropertyList | undefined

  constructor(private readonly subject: Subject) {}

  async all(): Promise<ConsoleData> {
    const [health, resources] = await Promise.all([this.health(), this.resources()])
    return { graph: this.graph(), health, properties: this.properties(), resources }
  }

  graph(): Graph {
    return graphOf(this.subject.injector)
  }

  async health(): Promise<HealthReport> {
    const { status, indicators } = await this.subject.healthCheck.check()
    return {
      state: this.subject.injector.state,
      status,
      indicators: indicators.map(each => ({
        name: maskText(String(each.name), this.#properties.secrets),
        healthy: each.healthy,
        ...('error' in each && { error: this.errorText(each.error) }),
      })),
    }
  }

  properties(): PropertyReport[] {
    return this.subject.hidesValues ? propertiesWithoutValues(this.#plan) : this.#properties.masked()
  }

  /** Empty unless the injector is running, since what a resource reads may not have started, or may have stopped. */
  async resources(only?: string): Promise<ResourceReport[]> {
    const { injector, getResources } = this.subject
    const resources = injector.state === 'running' ? await getResources() : []
    const wanted = resources.filter(({ name }) => only === undefined || name === only)
    return Promise.all(wanted.map(resource => this.#read(resource)))
  }

  /** An error's message may quote any value, so a console that hides values hides the message too. */
  errorText(error: unknown): string {
    return this.subject.hidesValues ? 'hidden' : maskText(messageOf(error), this.#properties.secrets)
  }

  async #read(resource: AdminResource): Promise<ResourceReport> {
    const { name } = resource
    if (this.subject.hidesValues) return { name, note: 'hidden' }
    try {
      const data = await within(RESOURCE_TIMEOUT, Promise.resolve(resource.data()))
      if (data === TIMED_OUT) return { name, error: `no answer within ${RESOURCE_TIMEOUT} ms` }
      return { name, data: maskData(data, this.#properties.secrets) }
    } catch (error) {
      return { name, error: this.errorText(error) }
    }
  }

  get #plan() {
    return (this.subject.injector as Container).plan
  }

  get #properties(): PropertyList {
    this.#propertyList ??= new PropertyList(this.#plan)
    return this.#propertyList
  }
}
