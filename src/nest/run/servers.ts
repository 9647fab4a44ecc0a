/** The HTTP applications and microservices on one container: those that injig makes, and those that the test makes. */
import { type INestApplication, type INestMicroservice, Logger } from '@nestjs/common'
import type { AbstractHttpAdapter, ApplicationConfig } from '@nestjs/core'
import { InjigError } from '../../inject/errors.js'
import { isClass, isObject } from '../../mocks/identity.js'
import type { Scan } from '../graph/scan.js'
import { intercept, internal } from '../internals.js'
import type { NestModuleOptions } from '../options.js'
import type { Supplies } from '../plan/supplies.js'
import { Enhancers } from './enhancers.js'
import { connectMockedGateways } from './explorers.js'
import type { Hooks } from './hooks.js'
import type { LateSupplies } from './late.js'
import { supplyMiddleware } from './middleware.js'
import type { Replacements } from './replacements.js'
import { Unlisted } from './unlisted.js'

type Server = INestApplication | INestMicroservice

export class Servers {
  readonly unlisted = new Unlisted()
  /** The servers that are not closed yet, each with its name for messages. */
  readonly #open = new Map<Server, string>()
  #adapter: AbstractHttpAdapter | undefined
  #enhancers: Enhancers | undefined

  constructor(
    private readonly scan: Scan,
    private readonly options: NestModuleOptions,
    private readonly parts: { supplies: Supplies; hooks: Hooks; late: LateSupplies; replacements: Replacements },
  ) {
    intercept<INestApplication>(scan.testingModule, 'createNestApplication', create => this.#adoptHttp(create()))
    intercept<INestMicroservice>(scan.testingModule, 'createNestMicroservice', create =>
      this.#keepOpen(this.#adopt(create(), 'applicationConfig'), 'the microservice'),
    )
  }

  /** Like `NestFactory.create`, gives the container its adapter and logger before any provider is built. */
  async prepareHttp(): Promise<void> {
    const logger = this.options.appOptions?.logger
    if (logger === false || isObject(logger)) Logger.overrideLogger(logger)
    this.#adapter = await this.#makeAdapter()
    this.scan.container.setHttpAdapter(this.#adapter)
    await this.#adapter.init?.()
  }

  async #makeAdapter(): Promise<AbstractHttpAdapter> {
    const { adapter } = this.options
    const { testingModule } = this.scan
    if (!adapter) return internal<() => AbstractHttpAdapter>(testingModule, 'createHttpAdapter').call(testingModule)
    return isClass(adapter) ? Reflect.construct(adapter, []) : Reflect.apply(adapter, undefined, [])
  }

  async startHttp(): Promise<INestApplication> {
    const adapter = this.#adapter ?? (await this.#makeAdapter())
    const app = this.scan.testingModule.createNestApplication(adapter, this.options.appOptions)
    await this.#prepare(internal(app, 'config'))
    await this.options.setup?.(app)
    await app.init()
    // Fastify routes nothing until its plugins have loaded.
    if (adapter.getType() === 'fastify') await adapter.getInstance().ready()
    return app
  }

  /** Starts a microservice as far as `listen()` would before it opens its transport. `app` is the HTTP application. */
  async startMicroservice(app: INestApplication | undefined): Promise<INestMicroservice> {
    const { microservice, setupMicroservice } = this.options
    const [connectedBySetup] = app?.getMicroservices() ?? []
    if (connectedBySetup && !microservice) return connectedBySetup
    const transport = (typeof microservice === 'function' ? await microservice() : microservice) ?? {}
    const service = app
      ? this.#connect(app, transport)
      : this.scan.testingModule.createNestMicroservice(transport as Record<string, never>)
    if (!microservice) intercept(service, 'listen', () => Promise.reject(hasNoTransport()))
    await setupMicroservice?.(service)
    if (app) {
      await this.#prepare(internal(app, 'config'))
      internal<() => void>(service, 'registerListeners').call(service)
      Object.assign(service, { isInitialized: true })
    } else if (!internal(service, 'isInitialized')) {
      await internal<() => Promise<void>>(service, 'registerModules').call(service)
    }
    return service
  }

  /**
   * `connectMicroservice` would register the handlers at once, before `setupMicroservice` has added its pipes, and Nest
   * 10 cannot be told to wait. So the microservice is made alone, and added to those that the application closes.
   */
  #connect(app: INestApplication, transport: object): INestMicroservice {
    const service = this.scan.testingModule.createNestMicroservice(transport as Record<string, never>)
    this.#open.delete(service)
    app.getMicroservices().push(service)
    return service
  }

  #adoptHttp(app: INestApplication): INestApplication {
    const { late, replacements } = this.parts
    supplyMiddleware(app, { scan: this.scan, late, replacements, unlisted: this.unlisted })
    intercept<INestMicroservice>(app, 'connectMicroservice', connect => this.#adopt(connect(), 'applicationConfig'))
    return this.#keepOpen(this.#adopt(app, 'config'), 'the HTTP application')
  }

  /** Whoever starts the server, and however early, its hooks follow injig's rules and its routes get the test's mocks. */
  #adopt<T extends Server>(server: T, configField: string): T {
    this.parts.hooks.attachTo(server)
    const { supplies, late } = this.parts
    this.#enhancers ??= new Enhancers(this.scan.container, supplies.handlers.enhancerInstances, late, this.unlisted)
    intercept<Promise<void>>(server, 'registerModules', async register => {
      const config = internal<ApplicationConfig>(server, configField)
      await this.#prepare(config)
      await connectMockedGateways(this.parts.replacements.mocked, config)
      return register()
    })
    return server
  }

  async #prepare(config: ApplicationConfig): Promise<void> {
    await this.#enhancers?.prepare(config)
  }

  #keepOpen<T extends Server>(server: T, name: string): T {
    this.#open.set(server, name)
    intercept<Promise<void>>(server, 'close', async close => {
      await close()
      this.#open.delete(server)
    })
    return server
  }

  /** Closes the servers that are open, the latest first. Gives whether any did close, and so ran the stop hooks. */
  async close(): Promise<boolean> {
    let hasClosed = false
    for (const [server, name] of [...this.#open].reverse()) {
      if (await this.parts.hooks.attempt(`closing ${name}`, () => server.close())) hasClosed = true
    }
    return hasClosed
  }
}

function hasNoTransport(): InjigError {
  return new InjigError({
    code: 'invalid-option',
    problem: "the microservice was given no transport, so it would listen on Nest's default port",
    fix: "Write: nestModule(AppModule, { microservice: { transport: Transport.TCP, options: { host: '127.0.0.1', port } } })",
  })
}
