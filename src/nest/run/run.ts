/** One injector's application. It decides when the application is built and started, and hands out Nest's objects. */
import type { INestApplication, INestMicroservice } from '@nestjs/common'
import { ContextIdFactory } from '@nestjs/core'
import type { TestingModule } from '@nestjs/testing'
import { afterRealTime } from '../../inject/clock.js'
import type { Container } from '../../inject/container.js'
import { InjigError, messageOf, throwIfAny } from '../../inject/errors.js'
import type { Edge, Making, Node } from '../../inject/plan/node.js'
import type { Point } from '../../inject/points/point.js'
import { runTask } from '../../inject/task.js'
import type { AnyClass } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { type RequestContext, Scan } from '../graph/scan.js'
import type { NestToken } from '../graph/wrappers.js'
import type { NestModuleOptions, Root } from '../options.js'
import type { KeyedGraph } from '../plan/keyed-graph.js'
import type { Supplies } from '../plan/supplies.js'
import { Application } from './application.js'
import { LateSupplies } from './late.js'
import { Prototypes } from './prototypes.js'
import { Values } from './values.js'

export interface Definition {
  readonly root: Root
  readonly options: NestModuleOptions
  readonly keyed: KeyedGraph
}

/** What the plan asks of the application. */
export interface Wishes {
  readonly wantsHttp: boolean
  readonly wantsMicroservice: boolean
  readonly isShared: boolean
}

export class Run {
  /** Nest's container, once everything in it is built. */
  context: TestingModule | undefined
  readonly #injector: Container
  readonly #values: Values
  readonly #late: LateSupplies
  /** Whether the start makes the HTTP application. */
  readonly #hasHttp: boolean
  #scanning: Promise<Application> | undefined
  #building: Promise<Application> | undefined
  #started: Application | undefined
  #http: Promise<INestApplication> | undefined
  #microservice: Promise<INestMicroservice> | undefined
  #isClosed = false
  /** The requests for Nest's objects that are waiting for the start. */
  readonly #waiting = new Set<{ readonly key: NestToken; readonly release: () => void }>()
  /** Each injector is one request to the application. */
  readonly #requests = new WeakMap<object, RequestContext['id']>()

  constructor(
    private readonly definition: Definition,
    private readonly supplies: Supplies,
    private readonly wishes: Wishes,
    making: Making,
  ) {
    this.#injector = making.injector as Container
    this.#values = new Values(making, new Prototypes(definition.keyed.hasExplorers))
    this.#late = new LateSupplies(definition.keyed.graph, supplies, this.#values, this.#injector, node =>
      this.#handOutWhatItTakes(node),
    )
    // There is no telling whether a later test of a suite will ask for the HTTP application.
    this.#hasHttp = wishes.wantsHttp || (wishes.isShared && !!supplies.hookThatNeedsHttp)
  }

  /** The application, once Nest has begun to build it. Only the first call's argument counts. */
  #application(areHooksRunning = false): Promise<Application> {
    this.#building ??= this.#beginBuild(areHooksRunning)
    return this.#building
  }

  async #beginBuild(areHooksRunning: boolean): Promise<Application> {
    const { root, options } = this.definition
    if (this.#hasHttp) throwIfAny(this.supplies.handlers.faults)
    const test = { settings: this.#injector.options, supplies: this.supplies, values: this.#values, late: this.#late }
    this.#scanning = Scan.of(root, options).then(scan => new Application(scan, options, test))
    const application = await this.#scanning
    if (this.#hasHttp) await application.servers.prepareHttp()
    await application.beginBuild(areHooksRunning)
    return application
  }

  start(): Promise<void> {
    return this.#explainingFailure(async () => {
      const application = await this.#application()
      await application.finishBuild()
      this.context = application.scan.testingModule
      if (this.#hasHttp) await this.http()
      else await (this.wishes.wantsMicroservice ? this.microservice() : application.startWithoutServer())
      this.#started = application
    })
  }

  async #explainingFailure<T>(step: () => Promise<T>): Promise<T> {
    try {
      return await step()
    } catch (cause) {
      if (cause instanceof InjigError) throw cause
      const needsHttp = this.context && !this.#hasHttp && this.supplies.hookThatNeedsHttp
      const hints = [
        needsHttp &&
          `${needsHttp.name} takes HttpAdapterHost. For it to have an adapter, ask for app: INestApplication.`,
        this.#values.hasMocks &&
          'If it needs a stub on one of its mocks, set that in beforeEach, or with bindMock<…>({ … }).',
      ]
      throw new InjigError({
        code: 'start-failed',
        problem: `Nest could not start ${this.definition.keyed.graph.name}: ${messageOf(cause)}`,
        fix: hints.filter(Boolean).join('\n'),
        cause,
      })
    }
  }

  http(): Promise<INestApplication> {
    this.#http ??= this.#startHttp()
    return this.#http
  }

  async #startHttp(): Promise<INestApplication> {
    throwIfAny(this.supplies.handlers.faults)
    const tooEarly = this.#started && this.supplies.hookThatNeedsHttp
    if (tooEarly) {
      throw new InjigError({
        code: 'planned-otherwise',
        problem: `the HTTP application is asked for after ${tooEarly.name} has started without one`,
        fix: 'Take app: INestApplication as a parameter of the test or a hook.',
      })
    }
    return (await this.#application()).startHttp()
  }

  microservice(): Promise<INestMicroservice> {
    this.#microservice ??= this.#application().then(async application =>
      application.startMicroservice(await this.#http),
    )
    return this.#microservice
  }

  /** The classes of the HTTP application's middleware, and of its enhancers that were made with `new`. */
  async unlistedClasses(): Promise<Iterable<AnyClass>> {
    await this.http()
    return (await this.#application()).servers.unlisted.classes
  }

  /** The started application's middleware or enhancer of a class. If it has none, what `fallback` builds. */
  async unlistedObject(key: AnyClass, fallback: Edge, making: Making): Promise<unknown> {
    const { unlisted } = (await this.#application()).servers
    const own = unlisted.instanceOf(key, point => this.#requestOf(making.injector as Container, point))
    if (own) return own
    const built = await making.obtain(fallback)
    const standIn = await runTask(this.#late.standInFor(key))
    return standIn && 'observe' in standIn ? standIn.observe(built) : built
  }

  /** Nest's object for a key. `start` starts the application, which is awaited unless the start waits for this object. */
  get(key: NestToken, making: Making, start: () => unknown): unknown {
    const request = () => this.#requestOf(making.injector as Container, this.supplies.requestPointOf(key))
    // `getSync` and `Provider` cannot wait, so a started application answers at once.
    if (this.#started) return this.#started.get(key, request)
    return this.#whenReady(key, start).then(application => application.get(key, request))
  }

  async #whenReady(key: NestToken, start: () => unknown): Promise<Application> {
    const isStartWaiting = this.#late.pending > 0
    if (!this.context && (isStartWaiting || this.supplies.isEarly(key))) {
      await this.#explainingFailure(async () => (await this.#application(true)).whenBuilt(key))
    } else if (!isStartWaiting) {
      await Promise.race([new Promise<void>(release => this.#waiting.add({ key, release })), start()])
    }
    return this.#application()
  }

  /**
   * The start is about to wait for a node, such as a fake middleware. If a hook has asked for something that the node
   * takes, and is waiting for the start, then each would wait for the other. So the hook gets its object now.
   */
  #handOutWhatItTakes(node: Node): Promise<void> | undefined {
    const taken = this.#started || this.#waiting.size === 0 ? [] : this.supplies.takenBy(node)
    const released = [...this.#waiting].filter(({ key }) => taken.includes(key))
    if (released.length === 0) return undefined
    for (const each of released) {
      this.#waiting.delete(each)
      each.release()
    }
    // Wait for a timer, so that the hook which was just given its objects runs before the start goes on.
    return new Promise(resolve => afterRealTime(0, resolve))
  }

  async #requestOf(injector: Container, point: Point | undefined): Promise<RequestContext> {
    const id = remembered(this.#requests, injector, () => ContextIdFactory.create())
    if (!point) return { id }
    const canMock = !!injector.plan.surroundings.extensions.policy
    const [request] = await injector.valuesFor({ points: [{ ...point, optional: !canMock }], isOfObject: true })
    return { id, request }
  }

  /** Gives a promise only if there is something to close. */
  close(): Promise<void> | undefined {
    return this.#isClosed ? undefined : this.#close()
  }

  async #close(): Promise<void> {
    // If the scan failed, there is nothing to close. Its error is ignored here, because the caller that began the scan
    // got it.
    const application = await this.#scanning?.catch(() => undefined)
    await application?.close()
    this.#isClosed = true
  }
}
