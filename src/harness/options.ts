import type { GuardOptions } from '../guards/options.js'
import type { Module } from '../inject/modules/declarations.js'
import { INJECTOR_RULES, type InjectorOptions, type OptionRules } from '../inject/options.js'
import type { Doubles } from '../mocks/spies/doubles.js'

export type AutoMock = 'interfaces' | 'all' | 'none'

export interface HarnessOptions extends InjectorOptions, GuardOptions {
  /** The application's modules. */
  readonly modules?: Module
  /** Modules whose bindings replace those in `modules` and `shared`, for every test of the harness. */
  readonly overrides?: Module
  /** Modules whose objects all tests share. They win over `modules`, and are stopped after the describe block. */
  readonly shared?: Module
  /** By default, plain classes of the project are real, and all else that nothing binds is a mock. */
  readonly autoMock?: AutoMock
  /** Where spies come from: the runner by default, or `sinonDoubles`. */
  readonly doubles?: Doubles
  /** If true, calling or reading a mock's member that is not stubbed throws, in place of giving a made-up value. */
  readonly strictMocks?: boolean
  /** If false, objects' own hooks, such as `onModuleInit`, do not run. A binding's `onStart` and `onStop` still do. */
  readonly lifecycle?: boolean
  /** If true, each test's body waits until every `HealthIndicator` reports that it is healthy. */
  readonly waitUntilHealthy?: boolean
}

// What is wrong with a module is reported with the plan.
const MODULE = [() => true, 'a module'] as const
const FLAG = [(value: unknown) => typeof value === 'boolean', 'true or false'] as const

export const HARNESS_RULES: OptionRules = {
  modules: MODULE,
  overrides: MODULE,
  shared: MODULE,
  autoMock: [value => value === 'interfaces' || value === 'all' || value === 'none', "'interfaces', 'all' or 'none'"],
  doubles: [value => typeof value === 'object' && value !== null, "sinonDoubles, from 'injig/sinon'"],
  strictMocks: FLAG,
  guards: [value => value === 'warn' || value === 'strict', "'warn' or 'strict'"],
  allowUnused: FLAG,
  lifecycle: FLAG,
  waitUntilHealthy: FLAG,
  ...INJECTOR_RULES,
}
