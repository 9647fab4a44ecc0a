import { createHarness } from './harness/harness.js'
import { type MockSignatures, type MockTypes, mockFunctions } from './harness/mock-functions.js'
import type { HarnessOptions } from './harness/options.js'
import type { Each, Harness, TestFunction } from './harness/types.js'
import type { Unchecked } from './inject/keys/types.js'
import type { Module } from './inject/modules/declarations.js'
import type { Mocked, Spied } from './mocks/types/jest.js'
import { jestRunner } from './runners/jest.js'

export { all } from './harness/mock-functions.js'
export type { All, Harness, HookFunction } from './harness/types.js'
export * from './index.js'
export { resetMock } from './mocks/reset.js'
export type { Mocked, Spied }

/** Jest's `done`. */
type Done = (reason?: Unchecked) => void

interface JestTypes {
  name: string | number | ((...args: never[]) => unknown) | (abstract new (...args: never[]) => unknown)
  argument: Done
  options: never
  timeout: number
}

/** The runner's `it`, with its callback's parameters injected. */
export interface It extends TestFunction<JestTypes>, Readonly<Record<'skip' | 'only' | 'failing' | 'concurrent', It>> {
  readonly each: Each<JestTypes>
  todo(name: JestTypes['name']): void
  /** One more layer of overrides, for this test alone. Each of its bindings must be used. */
  with(...modules: Module[]): It
}

/** Gives an `it` and hooks whose parameters are injected from a fresh injector for each test. */
export function harness(options: HarnessOptions = {}): Harness<It, Done> {
  return createHarness(jestRunner, options)
}

interface JestMocks extends MockTypes {
  readonly mocked: Mocked<this['of']>
  readonly spied: Spied<this['of']>
}

/** The type of `mock`, by a name that a project's declaration files can use. */
export interface MockFunction extends MockSignatures<JestMocks> {}

const mocks = mockFunctions<JestMocks>(jestRunner.doubles)

/** A mock that no injector knows of, to pass by hand. */
export const mock: MockFunction = mocks.mock

/** Plain data of a type: the overrides, and a made-up value for every other required member. */
export const sample = mocks.sample

/** Asks for a mock of a key, throughout the test's graph: the explicit `Mocked`. */
export const mocked = mocks.mocked

/** Asks for a key's real object with its calls recorded: the explicit `Spied`. */
export const spied = mocks.spied

/** Binds a key to a mock that is fresh for each test, with stubs that survive a reset. */
export const bindMock = mocks.bindMock

/** Records the calls of a key's real object, afresh for each test. */
export const bindSpy = mocks.bindSpy
