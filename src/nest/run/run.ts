/** One injector's application: what the plan supplies goes in, and Nest's objects come out. */
import type { INestApplication } from '@nestjs/common'
import { ContextIdFactory } from '@nestjs/core'
import type { TestingModule } from '@nestjs/testing'
import type { Container } from '../../inject/container.js'
import { InjigError, messageOf, throwIfAny } from '../../inject/errors.js'
import { chainOf, type Making, sourceOf } from '../../inject/plan/node.js'
import type { Point } from '../../inject/points/point.js'
import { runTask } from '../../inject/task.js'
import type { AnyClass } from '../../metadata/model.js'
import { isMock } from '../../mocks/identity.js'
import { type NestToken, type RequestContext, Scan } from '../graph/scan.js'
import type { NestModuleOptions, Root } from '../options.js'
import type { KeyedGraph } from '../plan/keyed-graph.js'
import { plainPoint, pointOf } from '../plan/points.js'
import type { Supplies, Supply } from '../plan/supplies.js'
import { Application } from './application.js'
import type { LateSupplies } from './http.js'

export interface Definition {
  readonly root: Root
  readonly options: NestModuleOptions
  readonly keyed: KeyedGraph
}

export class Run {
  /** Nest's container, once all is built. */
  context: TestingModule | undefined
  #started: Application | undefined
  #opening: Promise<Application> | undefined
  #http: Promise<INestApplication> | undefined
  #isClosed = false
  /** How many of the things that no plan foresaw are being supplied. The start may be waiting for them. */
  #lateSupplyCount = 0
  /** The requests for Nest's objects that wait for the start. */
  readonly #waiting: { readonly key: NestToken; readonly release: () => void }[] = []
  readonly #given = new Map<Supply, unknown>()
  readonly #requests = new WeakMap<object, RequestContext['id']>()

  constructor(
    private readonly definition: Definition,
    private readonly supplies: Supplies,
    private readonly injector: Container,
  ) {}

  #application(): Promise<Application> {
    this.#opening ??= Scan.of(this.definition.root).then(
      scan => new Application(scan, this.injector.options, this.#lateSupplies()),
    )
    return this.#opening
  }

  async start(making: Making, wantsHttp: boolean, isShared: boolean): Promise<void> {
    // There is no telling what a suite's later tests will ask for.
    const hasHttp = wantsHttp || (isShared && !!this.supplies.hookThatNeedsHttp)
    if (hasHttp) throwIfAny(this.supplies.http.faults)
    const application = await this.#application()
    await this.#give(application, this.supplies.byKey.values(), making)
    try {
      this.context = await application.compile()
      await (hasHttp ? this.http() : application.startWithoutHttp())
    } catch (cause) {
      throw cause instanceof InjigError ? cause : this.#startFailed(cause, hasHttp)
    }
    this.#started = application
  }

  #startFailed(cause: unknown, hasHttp: boolean): InjigError {
    const needsHttp = this.context && !hasHttp && this.supplies.hookThatNeedsHttp
    const hasMocks = [...this.#given.values()].some(isMock)
    const hints = [
      needsHttp && `${needsHttp.name} takes HttpAdapterHost. For it to have an adapter, ask for app: INestApplication.`,
      hasMocks && 'If it needs a stub on one of its mocks, set that in beforeEach, or with bindMock<…>({ … }).',
    ]
    return new InjigError({
      code: 'start-failed',
      problem: `Nest could not start ${this.definition.keyed.graph.name}: ${messageOf(cause)}`,
      fix: hints.filter(Boolean).join('\n'),
      cause,
    })
  }

  async #give(application: Application, supplies: Iterable<Supply>, making: Making): Promise<void> {
    const replacements = new Map<NestToken, unknown>()
    for (const supply of supplies) {
      if (this.#given.has(supply)) continue
      const { key, edge } = supply
      const value = await making.obtain(edge)
      // Building it may have built something early that needed it too.
      if (this.#given.has(supply)) continue
      this.#given.set(supply, value)
      if (supply.kind === 'replacement') replacements.set(key, value)
      else if (supply.kind === 'missing') for (const module of supply.modules) application.provide(module, key, value)
      else {
        const inner = chainOf(edge.node, node => node.declaration?.kind === 'wrapper').at(-1) ?? edge.node
        application.observe(key, await making.obtain({ ...edge, node: inner }), value)
      }
      if (this.supplies.early.size > 0) application.replace(replacements)
    }
    application.replace(replacements)
  }

  http(): Promise<INestApplication> {
    this.#http ??= this.#startHttp()
    return this.#http
  }

  async httpClasses(): Promise<ReadonlySet<AnyClass>> {
    await this.http()
    return (await this.#application()).httpClasses
  }

  async #startHttp(): Promise<INestApplication> {
    const { faults, enhancerInstances } = this.supplies.http
    throwIfAny(faults)
    const tooEarly = this.#started && this.supplies.hookThatNeedsHttp
    if (tooEarly) {
      throw new InjigError({
        code: 'planned-otherwise',
        problem: `the HTTP application is asked for after ${tooEarly.name} has started without one`,
        fix: 'Take app: INestApplication as a parameter of the test or a hook.',
      })
    }
    const application = await this.#application()
    return application.startHttp(this.definition.options, enhancerInstances)
  }

  /** Nest's object for a key. `start` is awaited first, unless the start itself waits for this. */
  get(key: NestToken, making: Making, start: () => unknown): unknown {
    const request = () => this.#requestOf(making.injector as Container, key)
    // At once if it can be, for the sake of `getSync` and `Provider`.
    if (this.#started) return this.#started.get(key, request)
    return this.#ready(key, making, start).then(application => application.get(key, request))
  }

  async #ready(key: NestToken, making: Making, start: () => unknown): Promise<Application> {
    const early = this.context ? undefined : this.supplies.early.get(key)
    if (!early && this.#lateSupplyCount === 0) {
      await Promise.race([new Promise<void>(release => this.#waiting.push({ key, release })), start()])
    }
    const application = await this.#application()
    if (early) {
      await this.#give(application, early.supplies, making)
      await application.buildEarly(early.keys)
    }
    return application
  }

  async #requestOf(injector: Container, key: NestToken): Promise<RequestContext> {
    const id = this.#requests.get(injector) ?? ContextIdFactory.create()
    this.#requests.set(injector, id)
    const point = this.supplies.requestPointOf(key)
    const canMock = !!injector.plan.surroundings.extensions.policy
    return { id, request: point && (await late(injector, { ...point, optional: !canMock })).value }
  }

  #lateSupplies(): LateSupplies {
    const { graph } = this.definition.keyed
    const obtain = async (point: Point) => {
      this.#lateSupplyCount++
      try {
        if (!this.#started && this.#waiting.length > 0) await this.#releaseWhatItTakes(point)
        return await late(this.injector, point)
      } finally {
        this.#lateSupplyCount--
      }
    }
    return {
      standInFor: async (value: AnyClass) => {
        if (!graph.byKey.has(value)) {
          const found = await obtain({ ...plainPoint(value), optional: true })
          return found.value === undefined ? undefined : found
        }
        const supply = this.supplies.byKey.get(value)
        return supply && { value: this.#given.get(supply), isSpy: sourceOf(supply.edge.node).provider.kind === 'spy' }
      },
      provideIfMissing: async (module, consumer, dependency) => {
        if (graph.provided.has(dependency.token)) return
        const { value } = await obtain(pointOf(consumer, dependency, graph))
        if (value === undefined) return
        const application = await this.#application()
        application.provide(module, dependency.token, value)
      },
    }
  }

  /** The start waits for the point's object, so what that takes cannot wait for the start. */
  async #releaseWhatItTakes(point: Point): Promise<void> {
    const { plan } = this.injector
    const points = [point]
    const edges =
      plan.edgesFor(points) ?? (await runTask(plan.withRequest({ points, isOfObject: true }))).edgesFor(points)
    const taken = edges?.flatMap(({ node }) => this.supplies.takenBy(node))
    for (const { key, release } of this.#waiting) if (taken?.includes(key)) release()
  }

  /** Gives a promise only if there is something to close. */
  close(): Promise<void> | undefined {
    return this.#isClosed ? undefined : this.#close()
  }

  async #close(): Promise<void> {
    // A scan that failed has opened nothing, and whoever started it has the error.
    const application = await this.#opening?.catch(() => undefined)
    await application?.close()
    this.#isClosed = true
  }
}

/** Plans and builds what a point of one of Nest's objects gets. */
async function late(injector: Container, point: Point) {
  const points = [point]
  const [value] = await injector.valuesFor({ points, isOfObject: true })
  const [edge] = injector.plan.edgesFor(points) ?? []
  return { value, isSpy: !!edge && sourceOf(edge.node).provider.kind === 'spy' }
}
