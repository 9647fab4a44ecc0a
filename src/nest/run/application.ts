/** One Nest application, from its scanned modules to its close. */
import type { INestApplication, INestMicroservice } from '@nestjs/common'
import { DiscoveryService, NestApplicationContext } from '@nestjs/core'
import { within } from '../../inject/clock.js'
import { InjigError } from '../../inject/errors.js'
import { printKey } from '../../inject/keys/print-code.js'
import type { RequestContext, Scan } from '../graph/scan.js'
import { hostOf, type InstanceWrapper, isSingleton, type NestToken, printToken, tokenOf } from '../graph/wrappers.js'
import type { NestModuleOptions } from '../options.js'
import { typeOfToken } from '../plan/points.js'
import type { Supplies } from '../plan/supplies.js'
import { Build } from './build.js'
import { Connections } from './connections.js'
import { supplyCreatedObjects, supplyLazyModules } from './created.js'
import { hideMocksFromDiscovery, skipMockedSagas, withForwardingHandlers } from './explorers.js'
import { type HookSettings, Hooks } from './hooks.js'
import type { LateSupplies } from './late.js'
import { Prerequisites } from './prerequisites.js'
import { Progress } from './progress.js'
import { mockWorkersOfMockedQueues } from './queues.js'
import { Replacements } from './replacements.js'
import { Servers } from './servers.js'
import type { Values } from './values.js'

/** The share of `stopTimeout` that closing spends waiting for what was still opening when the start failed. */
const PATIENCE = 0.5

/** What the test brings to the application. */
export interface TestSide {
  readonly settings: HookSettings
  readonly supplies: Supplies
  readonly values: Values
  readonly late: LateSupplies
}

export class Application {
  readonly servers: Servers
  readonly #progress = new Progress()
  readonly #hooks: Hooks
  readonly #replacements: Replacements
  readonly #prerequisites: Prerequisites
  #build: Build | undefined
  #closing: Promise<void> | undefined

  constructor(
    readonly scan: Scan,
    options: NestModuleOptions,
    private readonly test: TestSide,
  ) {
    const { settings, supplies, values, late } = test
    const hooks = new Hooks(settings, this.#progress)
    this.#prerequisites = new Prerequisites(scan, supplies, values, hooks)
    const replacements = new Replacements(scan, supplies, values, hooks, this.#prerequisites)
    supplyCreatedObjects(scan, late)
    supplyLazyModules(scan, late, replacements)
    hooks.attachTo(scan.testingModule)
    this.#hooks = hooks
    this.#replacements = replacements
    this.servers = new Servers(scan, options, { supplies, hooks, late, replacements })
  }

  /**
   * Puts the test's objects in, and has Nest begin to build. If `areHooksRunning`, Nest builds nothing that takes one of
   * the test's objects until it is needed, so that the stubs of those hooks still reach the constructors.
   */
  async beginBuild(areHooksRunning: boolean): Promise<void> {
    const { supplies, values } = this.test
    await this.#replacements.install(areHooksRunning)
    this.#build = new Build(this.scan, this.#progress, {
      heldBack: areHooksRunning ? supplies.tokensAffected() : new Set(),
      goLast: areHooksRunning ? supplies.tokensUsingModuleRef() : new Set(),
      prerequisites: this.#prerequisites,
      connections: new Connections(supplies, this.#hooks.supplied, () => values.countMadeUp()),
    })
  }

  /** Waits until Nest has built a key's object, and all that the object needs. */
  async whenBuilt(key: NestToken): Promise<void> {
    const { supplies } = this.test
    const build = this.#build as Build
    if (build.isHoldingBack) build.letThrough(supplies.neededForHook(key))
    await build.whenBuilt(supplies.closureOf(key))
    await this.#prerequisites.prepare(key)
  }

  /** Lets Nest build the rest. No hook runs yet. */
  async finishBuild(): Promise<void> {
    const { scan } = this
    const build = this.#build as Build
    build.resume()
    await build.done
    await this.#progress.step(async () => {
      await this.#replacements.finish()
      scan.applyGlobalEnhancers()
      const { mocked } = this.#replacements
      const { keyed } = this.test.supplies
      if (mocked.size > 0 && keyed.graph.byKey.has(DiscoveryService)) hideMocksFromDiscovery(scan)
      skipMockedSagas(scan, mocked)
      if (this.test.supplies.replacesQueue) await mockWorkersOfMockedQueues(scan, this.#hooks.supplied, this.test.late)
    })
  }

  /** Each of the three starts may follow another: no hook runs twice. */
  startWithoutServer(): Promise<unknown> {
    return this.#start(() => this.scan.testingModule.init())
  }

  startHttp(): Promise<INestApplication> {
    return this.#start(() => this.servers.startHttp())
  }

  startMicroservice(app: INestApplication | undefined): Promise<INestMicroservice> {
    return this.#start(() => this.servers.startMicroservice(app))
  }

  async #start<T>(start: () => Promise<T>): Promise<T> {
    const forwarding = () => withForwardingHandlers(this.scan, start)
    const started = await this.#progress.step(this.test.supplies.keyed.hasResolverOrGateway ? forwarding : start)
    this.#progress.markStarted()
    return started
  }

  /** The object for a token or class. A request-scoped or transient one is built for `request`, and is a promise. */
  get(key: NestToken, request: () => Promise<RequestContext>): unknown {
    const candidates = this.scan.candidates(key)
    const choose = (objects: unknown[]) => this.#theOnly(objects, key, candidates)
    if (candidates.every(isSingleton)) return choose(candidates.map(each => each.instance))
    return request()
      .then(context => Promise.all(candidates.map(each => this.scan.resolve(each, context))))
      .then(choose)
  }

  #theOnly(objects: readonly unknown[], key: NestToken, candidates: readonly InstanceWrapper[]): unknown {
    if (new Set(objects).size === 1) {
      this.#replacements.handedOut.add(objects[0])
      return objects[0]
    }
    const places = candidates.map(
      each => hostOf(each).name + (each.token === key ? '' : ` (as ${printToken(tokenOf(each))})`),
    )
    const module = hostOf(candidates[0] as InstanceWrapper).name
    throw new InjigError({
      code: 'ambiguous-key',
      problem: `there is a separate ${printToken(key)} in each of ${places.join(', ')}`,
      fix: `Export one to the root module, or take app: INestApplicationContext and write: app.select(${module}).get(${printKey(typeOfToken(key))}, { strict: true })`,
    })
  }

  /** Closes whatever has been opened, once. */
  async close(): Promise<void> {
    this.#closing ??= this.#close().finally(() => this.test.values.prototypes.restore())
    await this.#closing
    this.#hooks.throwFailures()
  }

  async #close(): Promise<void> {
    const progress = this.#progress
    const isWhole = progress.hasStarted
    if (!isWhole) {
      progress.abandon()
      await within(this.test.settings.stopTimeout * PATIENCE, progress.settled())
    }
    if (!(await this.servers.close())) await (isWhole ? this.scan.testingModule.close() : this.#stopWhatIsBuilt())
    if (isWhole || !progress.isBusy) return
    // Some providers are still being built. Close them once they are done. No caller is left by then, so an error
    // becomes an unhandled rejection.
    void progress.settled().then(async () => {
      await this.#stopWhatIsBuilt()
      this.#hooks.throwFailures()
    })
  }

  /** Nest refuses to close a context whose start failed, so a new context on the same container runs the stop hooks. */
  #stopWhatIsBuilt(): Promise<void> {
    const context = new NestApplicationContext(this.scan.container)
    this.#hooks.attachTo(context)
    return context.close()
  }
}
