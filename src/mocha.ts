import type { Context, Done } from 'mocha'
import { createHarness } from './harness/harness.js'
import type { HarnessOptions } from './harness/options.js'
import type { Each, Harness, TestFunction } from './harness/types.js'
import type { Module } from './inject/modules/declarations.js'
import { type DeclaredTests, mochaRunner } from './runners/mocha.js'

export { all } from './harness/mock-functions.js'
export type { All, Harness, HookFunction } from './harness/types.js'
export * from './index.js'
export * from './sinon.js'
export type { DeclaredTests }

interface MochaTypes {
  name: string
  argument: Done
  options: never
  timeout: number
  self: Context
  result: DeclaredTests
}

/**
 * Mocha's `it`, with its callback's parameters injected, and with `each` for tables.
 *
 * @example
 * ```ts
 * import { harness, type It } from 'injig/mocha'
 *
 * const it: It = harness().it
 * it.each([1, 2])('takes row %i', row => {}).timeout(5000)
 * ```
 */
export interface It extends TestFunction<MochaTypes>, Readonly<Record<'skip' | 'only' | 'todo', It>> {
  /** Declares a test for each row. The callback takes the row's values first, and the injected parameters after them. */
  readonly each: Each<MochaTypes>
  /** Adds overrides for this test alone. The test fails if one of their bindings is never used. */
  with(...modules: Module[]): It
}

/**
 * Gives an `it` and hooks for Mocha, whose parameters are injected from a new injector for each test. The methods of a
 * mock are sinon stubs.
 *
 * @example
 * ```ts
 * import assert from 'node:assert'
 * import { harness, type Mocked } from 'injig/mocha'
 * import type { Checkout, Gateway } from './shop.js'
 *
 * const { it } = harness()
 *
 * it('charges once', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
 *   await checkout.pay(['tea'])
 *   assert.equal(gateway.charge.callCount, 1)
 * })
 * ```
 */
export function harness(options: HarnessOptions = {}): Harness<It, Done, Context> {
  return createHarness(mochaRunner, options)
}
