import { createHarness } from './harness/harness.js'
import { type BindMock, createBindMock, createBindSpy, freeMock, markedKey } from './harness/mock-functions.js'
import type { HarnessOptions } from './harness/options.js'
import type { Each, Harness, TestFunction } from './harness/types.js'
import type { Key, KeyLike, Unchecked } from './inject/keys/types.js'
import type { Module } from './inject/modules/module.js'
import { freeSample } from './mocks/sample.js'
import type { Mocked, Spied } from './mocks/types/jest.js'
import type { MockKey, Overrides, Stubs } from './mocks/types/stubs.js'
import { jestRunner } from './runners/jest.js'

export { all } from './harness/mock-functions.js'
export type { All, Harness, HookFunction } from './harness/types.js'
export * from './index.js'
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

/** A mock that no injector knows of, to pass by hand. */
export function mock<T>(stubs?: Stubs<T>): Mocked<T>
export function mock<T = Unchecked>(key: MockKey<T>, stubs?: Stubs<NoInfer<T>>): Mocked<T>
export function mock(...args: unknown[]) {
  return freeMock(jestRunner.doubles, args)
}

/** Plain data of a type: the overrides, and a made-up value for every other required member. */
export function sample<T>(overrides?: Overrides<T>): T
export function sample(...args: unknown[]) {
  return freeSample(jestRunner.doubles, args)
}

/** Asks for a mock of a key, throughout the test's graph: the explicit `Mocked`. */
export function mocked<T = Unchecked>(key: KeyLike<T>): Key<Mocked<T>>
export function mocked(...args: unknown[]) {
  return markedKey('Mocked', args)
}

/** Asks for a key's real object with its calls recorded: the explicit `Spied`. */
export function spied<T = Unchecked>(key: KeyLike<T>): Key<Spied<T>>
export function spied(...args: unknown[]) {
  return markedKey('Spied', args)
}

/** Binds a key to a mock that is fresh for each test, with stubs that survive a reset. */
export const bindMock: BindMock = createBindMock(jestRunner.doubles)

/** Records the calls of a key's real object, afresh for each test. */
export const bindSpy = createBindSpy(jestRunner.doubles)
