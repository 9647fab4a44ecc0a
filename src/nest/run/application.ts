/** One Nest application, from its scanned modules to its close. */
import type { INestApplication } from '@nestjs/common'
import { DiscoveryService, LazyModuleLoader } from '@nestjs/core'
import type { TestingModule } from '@nestjs/testing'
import { afterRealTime, within } from '../../inject/clock.js'
import { InjigError } from '../../inject/errors.js'
import { isThenable } from '../../inject/task.js'
import type { AnyClass } from '../../metadata/model.js'
import { isMock } from '../../mocks/identity.js'
import { hostOf } from '../graph/graph.js'
import {
  classOf,
  type InstanceWrapper,
  intercept,
  internal,
  isEnhancer,
  type Module,
  type NestToken,
  printToken,
  type RequestContext,
  type Scan,
  tokenOf,
} from '../graph/scan.js'
import type { NestModuleOptions } from '../options.js'
import { type HookSettings, Hooks } from './hooks.js'
import {
  createHttpApplication,
  type LateSupplies,
  replaceEnhancerInstances,
  supplyMiddleware,
  whenReady,
} from './http.js'
import { shareSpies } from './spies.js'

/** The share of `stopTimeout` spent waiting for what was still opening when the start failed. */
const PATIENCE = 0.5

export class Application {
  /** The classes of the middleware, and of the enhancers that the HTTP application was given as objects. */
  readonly httpClasses = new Set<AnyClass>()
  readonly #hooks: Hooks
  /** The factories and start hooks that have begun and not ended. */
  readonly #running = new Set<PromiseLike<unknown>>()
  readonly #mocked = new Set<InstanceWrapper>()
  readonly #replaced = new Map<NestToken, unknown>()
  /** A binding may give one of these back under another key, and it stays Nest's to start. */
  readonly #handedOut = new Set<unknown>()
  #phase: 'starting' | 'started' | 'abandoned' = 'starting'
  #failure: { readonly error: unknown } | undefined
  #compiled: TestingModule | undefined
  #http: INestApplication | undefined
  #closing: Promise<void> | undefined

  constructor(
    private readonly scan: Scan,
    private readonly settings: HookSettings,
    private readonly late: LateSupplies,
  ) {
    this.#hooks = new Hooks(settings, start => this.#track(start))
    this.#hooks.attachTo(scan.context)
    for (const wrapper of scan.wrappers()) {
      const { metatype: factory, inject, isAlias } = wrapper
      if (!factory || !inject || isAlias) continue
      wrapper.metatype = (...args: unknown[]) => {
        const made = this.#track(() => Reflect.apply(factory, wrapper, args))
        if (made instanceof LazyModuleLoader) this.#supplyLazyModules(made)
        return made
      }
    }
  }

  /** The loader, too, reads its modules before it builds them. */
  #supplyLazyModules(loader: LazyModuleLoader): void {
    const builder = internal<object>(loader, 'instanceLoader')
    intercept<Promise<void>, [Map<string, Module>]>(builder, 'createInstancesOfDependencies', async (build, loaded) => {
      const added = [...loaded.values()].filter(module => !this.scan.modules.includes(module))
      for (const wrapper of this.scan.wrappers(added)) {
        const [token, built] = [tokenOf(wrapper), classOf(wrapper)]
        if (this.#replaced.has(token)) {
          this.#supply(wrapper, this.#replaced.get(token))
          continue
        }
        const standIn = built && (await this.late.standInFor(built))
        if (standIn?.isSpy) shareSpies(standIn.value, [wrapper])
        else if (standIn) this.#supply(wrapper, standIn.value)
      }
      return build()
    })
  }

  /** Puts each value in the place of whatever answers to its token or class, in every module. */
  replace(values: ReadonlyMap<NestToken, unknown>): void {
    const fresh = new Map([...values].filter(([key]) => !this.#replaced.has(key)))
    if (fresh.size === 0) return
    for (const wrapper of this.scan.wrappers()) {
      const token = tokenOf(wrapper)
      const key = fresh.has(token) || this.#replaced.has(token) ? token : classOf(wrapper)
      if (key && fresh.has(key)) this.#supply(wrapper, fresh.get(key))
    }
    for (const [key, value] of fresh) this.#replaced.set(key, value)
  }

  #supply(wrapper: InstanceWrapper, value: unknown): void {
    if (!this.#handedOut.has(value)) this.#hooks.supplied.add(value)
    if (isMock(value)) this.#mocked.add(wrapper)
    setValue(wrapper, value)
  }

  /** Adds a provider to the modules of one class only, so that an `@Optional()` elsewhere stays absent. */
  provide(owner: AnyClass | Module, token: NestToken, value: unknown): void {
    if (!this.#handedOut.has(value)) this.#hooks.supplied.add(value)
    for (const module of this.scan.modules) {
      const isOwner = module === owner || module.metatype === owner
      if (isOwner && !module.hasProvider(token)) module.addProvider({ provide: token, useValue: value })
    }
  }

  /** Builds some providers ahead of the rest. `keys` must hold all that they depend on. */
  async buildEarly(keys: ReadonlySet<NestToken>): Promise<void> {
    const { injector } = this.scan
    const chosen = () => this.scan.wrappers().filter(wrapper => keys.has(tokenOf(wrapper)))
    const collectionOf = (wrapper: InstanceWrapper) => {
      const { providers, controllers, injectables } = hostOf(wrapper)
      return [providers, controllers].find(each => each.get(wrapper.token) === wrapper) ?? injectables
    }
    for (const wrapper of chosen()) injector.loadPrototype(wrapper, collectionOf(wrapper))
    await this.#starting(() =>
      Promise.all(
        chosen().map(wrapper => {
          const host = hostOf(wrapper)
          if (collectionOf(wrapper) === host.providers) return injector.loadProvider(wrapper, host)
          return injector.loadInstance(wrapper, collectionOf(wrapper), host)
        }),
      ),
    )
  }

  /** Has the application use what the test made of one of its objects: the same with spies, or a wrapping. */
  observe(key: NestToken, original: unknown, seen: unknown): void {
    const wrappers = this.scan.answering(key)
    shareSpies(original, wrappers)
    if (seen === original) return
    if (!wrappers.every(isSingleton)) {
      throw new InjigError({
        code: 'not-replaceable',
        problem: `${printToken(key)} has an instance for each request or consumer, so there is no one object to decorate`,
        fix: `Ask for Spied<${printToken(key)}>, whose methods can be stubbed.`,
      })
    }
    this.#hooks.originals.set(seen, original)
    for (const wrapper of wrappers) if (isEnhancer(wrapper) || wrapper.instance === original) setValue(wrapper, seen)
  }

  /** Builds everything. No hook runs yet. */
  async compile(): Promise<TestingModule> {
    this.#compiled = await this.#starting(this.scan.compile)
    this.#hooks.attachTo(this.#compiled)
    if (this.#mocked.size > 0) this.#hideMocksFromDiscovery()
    return this.#compiled
  }

  /** A mock is an instance of its class, so BullMQ would open a worker for a mocked processor. */
  #hideMocksFromDiscovery(): void {
    for (const { instance } of this.scan.answering(DiscoveryService)) {
      if (this.#hooks.supplied.has(instance)) continue
      intercept<InstanceWrapper[]>(instance, 'getProviders', find => find().filter(each => !this.#mocked.has(each)))
    }
  }

  async startWithoutHttp(): Promise<void> {
    await this.#starting(() => (this.#compiled as TestingModule).init())
    this.#hasStarted()
  }

  /** It may follow `startWithoutHttp`: no hook runs twice. */
  async startHttp(options: NestModuleOptions, inDecorators: readonly object[]) {
    const app = await this.#starting(() => createHttpApplication(this.#compiled as TestingModule, options))
    this.#http = app
    this.#hooks.attachTo(app)
    const standInFor = (value: AnyClass) => {
      this.httpClasses.add(value)
      return this.late.standInFor(value)
    }
    const late = { ...this.late, standInFor }
    await this.#starting(async () => {
      supplyMiddleware(app, this.scan, late, (wrapper, value) => this.#supply(wrapper, value))
      await options.setup?.(app)
      await replaceEnhancerInstances(app, inDecorators, late)
      await app.init()
      await whenReady(app)
    })
    this.#hasStarted()
    return app
  }

  /** The object for a token or class, or a promise of it. A scoped one is built for `request`. */
  get(key: NestToken, request: () => Promise<RequestContext>): unknown {
    const candidates = this.scan.candidates(key)
    if (candidates.every(isSingleton))
      return this.#only(
        key,
        candidates,
        candidates.map(each => each.instance),
      )
    return request()
      .then(context => Promise.all(candidates.map(each => this.scan.resolve(each, context))))
      .then(objects => this.#only(key, candidates, objects))
  }

  #only(key: NestToken, candidates: readonly InstanceWrapper[], objects: readonly unknown[]): unknown {
    if (new Set(objects).size === 1) {
      this.#handedOut.add(objects[0])
      return objects[0]
    }
    const name = printToken(key)
    const places = candidates.map(
      each => hostOf(each).name + (each.token === key ? '' : ` (as ${printToken(tokenOf(each))})`),
    )
    throw new InjigError({
      code: 'ambiguous-key',
      problem: `there is a separate ${name} in each of ${places.join(', ')}`,
      fix: `Export one to the root module, or take app: INestApplicationContext and write: app.select(${hostOf(candidates[0] as InstanceWrapper).name}).get(${name}, { strict: true })`,
    })
  }

  /** Closes whatever has been opened, once. */
  async close(): Promise<void> {
    this.#closing ??= this.#close()
    await this.#closing
    this.#hooks.throwFailures()
  }

  async #close(): Promise<void> {
    const isWhole = this.#phase === 'started'
    if (!isWhole) {
      this.#phase = 'abandoned'
      await within(this.settings.stopTimeout * PATIENCE, this.#settled())
    }
    const hasClosed =
      this.#http && (await this.#hooks.attempt('closing the HTTP application', () => this.#http?.close()))
    // Nest refuses to close a context whose start failed.
    if (!hasClosed) await ((isWhole && this.#compiled) || this.scan.context).close()
    // What opens later still is closed as it arrives. Its errors can only surface as unhandled.
    if (this.#running.size === 0 || isWhole) return
    void this.#settled().then(async () => {
      this.#hooks.lookAgain()
      await this.scan.context.close()
      this.#hooks.throwFailures()
    })
  }

  async #settled(): Promise<void> {
    await Promise.allSettled(this.#running)
    // Nest goes on to construct what was waiting for them.
    await new Promise<void>(resolve => afterRealTime(0, resolve))
  }

  #hasStarted(): void {
    if (this.#phase === 'starting') this.#phase = 'started'
  }

  async #starting<T>(step: () => Promise<T>): Promise<T> {
    if (this.#failure) throw this.#failure.error
    try {
      return await step()
    } catch (error) {
      this.#failure ??= { error }
      if (this.#phase === 'starting') this.#phase = 'abandoned'
      throw error
    }
  }

  /** Nest builds modules side by side, and one's failure does not stop the others. */
  #track(start: () => unknown): unknown {
    // Never settling keeps the first failure the one that is reported.
    if (this.#phase === 'abandoned') return new Promise(() => {})
    const result = start()
    if (this.#phase === 'started' || !isThenable(result)) return result
    const promise = Promise.resolve(result).finally(() => this.#running.delete(promise))
    this.#running.add(promise)
    return promise
  }
}

function isSingleton(wrapper: InstanceWrapper): boolean {
  return wrapper.isDependencyTreeStatic() && !wrapper.isTransient
}

function setValue(wrapper: InstanceWrapper, value: unknown): void {
  const { token: provide, scope } = wrapper as InstanceWrapper & { token: NestToken }
  // Nest applies a scoped global enhancer only to routes that it makes scoped, so that one must keep its scope.
  const keepsScope = !!scope && isEnhancer(wrapper) && tokenOf(wrapper) !== provide
  wrapper.mergeWith(keepsScope ? { provide, scope, useFactory: () => value } : { provide, useValue: value })
  Object.assign(wrapper, { isAlias: false })
}
