import type {
  DynamicModule,
  ForwardReference,
  HttpServer,
  INestApplication,
  INestMicroservice,
  ModuleMetadata,
  NestApplicationOptions,
  Type,
} from '@nestjs/common'
import { Module } from '@nestjs/common'
import type { AbstractHttpAdapter } from '@nestjs/core'
import { InjigError } from '../inject/errors.js'
import { printValue } from '../inject/keys/print-value.js'
import { checkOptions, type OptionRules } from '../inject/options.js'
import { isThenable } from '../inject/task.js'
import { isPlainObject } from '../mocks/identity.js'

/**
 * What `nestModule` takes: a module class, a dynamic module, a promise of either, or an object such as
 * `{ imports, providers, controllers }`.
 *
 * @example
 * ```ts
 * import { type NestModuleDefinition, nestModule } from 'injig/nest'
 * import { PriceList } from './shop.js'
 *
 * const pricing: NestModuleDefinition = { providers: [PriceList] }
 * const PricingModule = nestModule(pricing)
 * ```
 */
export type NestModuleDefinition =
  Type | DynamicModule | ForwardReference | PromiseLike<Type | DynamicModule> | ModuleMetadata

type Adapter = HttpServer | AbstractHttpAdapter

/**
 * The options of `nestModule`. Use them to repeat what your main.ts does, so that tests get the same application.
 *
 * @example
 * ```ts
 * import { ValidationPipe } from '@nestjs/common'
 * import type { NestModuleOptions } from 'injig/nest'
 *
 * const options: NestModuleOptions = {
 *   setup: app => app.setGlobalPrefix('api').useGlobalPipes(new ValidationPipe()),
 *   appOptions: { rawBody: true },
 * }
 * ```
 * @see docs/reference/nest.md
 */
export interface NestModuleOptions<App extends INestApplication = INestApplication> {
  /** Module classes to leave out wherever they are imported, in their dynamic forms too. Their exports become mocks. */
  readonly omit?: readonly Type[]
  /** What main.ts does between creating the application and listening: pipes, prefix, versioning. */
  readonly setup?: (app: App) => unknown
  /** An adapter's class, or a function that makes one: `() => new FastifyAdapter()`. Express by default. */
  readonly adapter?: (new () => Adapter) | (() => Adapter | PromiseLike<Adapter>)
  /** What main.ts passes to `NestFactory.create`, such as `{ rawBody: true }`. */
  readonly appOptions?: NestApplicationOptions
  /**
   * What main.ts passes to `NestFactory.createMicroservice`, such as `{ transport: Transport.TCP, options }`. For a
   * `strategy`, pass a function that gives the options, as each test needs a strategy of its own.
   */
  readonly microservice?: object | (() => object | PromiseLike<object>)
  /** What main.ts does between creating the microservice and listening, such as adding global pipes. */
  readonly setupMicroservice?: (service: INestMicroservice) => unknown
}

/** The root module, in a form that Nest can import. */
export type Root = NonNullable<ModuleMetadata['imports']>[number]

const isFunction = (value: unknown) => typeof value === 'function'

const RULES: OptionRules = {
  omit: [
    value => Array.isArray(value) && value.every(isFunction),
    'a list of module classes, such as [BullBoardModule]',
  ],
  setup: [isFunction, 'a function of the application'],
  adapter: [isFunction, 'a class, or a function such as () => new FastifyAdapter(), as each application needs its own'],
  appOptions: [isPlainObject, 'an object such as { rawBody: true }'],
  microservice: [
    value => isFunction(value) || (isPlainObject(value) && !('strategy' in value)),
    'an object such as { transport: Transport.TCP }, or a function such as () => ({ strategy: new MyServer() })',
  ],
  setupMicroservice: [isFunction, 'a function of the microservice'],
}

const METADATA_KEYS = ['imports', 'providers', 'controllers', 'exports']

export function checkNestOptions(options: unknown): void {
  checkOptions(options, RULES, 'nestModule()')
}

export function rootOf(definition: unknown): Root {
  const isModule =
    isFunction(definition) ||
    isThenable(definition) ||
    (isPlainObject(definition) && ('module' in definition || 'forwardRef' in definition))
  if (isModule) {
    // Nest tests for `instanceof Promise`, which other thenables fail. Each test that needs the application reports a
    // rejection, so it is not also left unhandled here.
    const imported = isThenable(definition) ? Promise.resolve(definition) : definition
    if (imported instanceof Promise) imported.catch(() => {})
    return imported as Root
  }
  const isMetadata =
    isPlainObject(definition) &&
    Object.entries(definition).every(([key, list]) => METADATA_KEYS.includes(key) && Array.isArray(list))
  if (isMetadata) {
    // The graph refers to a module by its class, so every test's container must get this same class.
    class TestModule {}
    Module(definition)(TestModule)
    return TestModule
  }
  throw new InjigError({
    code: 'invalid-module',
    problem: `nestModule() takes a Nest module, not ${printValue(definition)}`,
    fix: 'Pass a module class, a dynamic module, a promise of one, or { imports, providers, controllers }.',
  })
}
