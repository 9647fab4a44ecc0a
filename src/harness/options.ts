import type { GuardOptions } from '../guards/options.js'
import type { Module } from '../inject/modules/declarations.js'
import { INJECTOR_RULES, type InjectorOptions, type OptionRules } from '../inject/options.js'
import type { Doubles } from '../mocks/spies/doubles.js'

export type AutoMock = 'interfaces' | 'all' | 'none'

export interface HarnessOptions extends InjectorOptions, GuardOptions {
  /** The application's modules. */
  readonly modules?: Module
  /** A layer above them. */
  readonly overrides?: Module
  /** Modules whose objects all tests share. They win over `modules`, and are stopped after the describe block. */
  readonly shared?: Module
  /** By default, plain classes of the project are real, and all else that nothing binds is a mock. */
  readonly autoMock?: AutoMock
  /** Where spies come from: the runner by default, or `sinonDoubles`. */
  readonly doubles?: Doubles
  /** An unstubbed call or read throws. */
  readonly strictMocks?: boolean
  /** False runs no start or stop hooks but those on bindings. */
  readonly lifecycle?: boolean
  /** The body waits for the status `'healthy'`. */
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
