import type {
  DynamicModule,
  ForwardReference,
  HttpServer,
  INestApplication,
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

/** A module class, a dynamic module, a promise of either, or `{ imports, providers, controllers }`. */
export type NestModuleDefinition =
  Type | DynamicModule | ForwardReference | PromiseLike<Type | DynamicModule> | ModuleMetadata

type Adapter = HttpServer | AbstractHttpAdapter

/** How the HTTP application is made, for the tests that ask for one. */
export interface NestModuleOptions<App extends INestApplication = INestApplication> {
  /** What main.ts does between creating the application and listening: pipes, prefix, versioning. */
  readonly setup?: (app: App) => unknown
  /** An adapter's class, or a function that makes one: `() => new FastifyAdapter()`. Express by default. */
  readonly adapter?: (new () => Adapter) | (() => Adapter | PromiseLike<Adapter>)
  /** What main.ts passes to `NestFactory.create`, such as `{ rawBody: true }`. */
  readonly appOptions?: NestApplicationOptions
}

/** The root module, in a form that Nest can import. */
export type Root = NonNullable<ModuleMetadata['imports']>[number]

const isFunction = (value: unknown) => typeof value === 'function'

const RULES: OptionRules = {
  setup: [isFunction, 'a function of the application'],
  adapter: [isFunction, 'a class, or a function such as () => new FastifyAdapter(), as each application needs its own'],
  appOptions: [isPlainObject, 'an object such as { rawBody: true }'],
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
    // Nest knows only promises of its own realm. A rejection is reported by each test that needs the application.
    const imported = isThenable(definition) ? Promise.resolve(definition) : definition
    if (imported instanceof Promise) imported.catch(() => {})
    return imported as Root
  }
  const isMetadata =
    isPlainObject(definition) &&
    Object.entries(definition).every(([key, list]) => METADATA_KEYS.includes(key) && Array.isArray(list))
  if (isMetadata) {
    // One class for every test's container, as modules are recognised by their class.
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
