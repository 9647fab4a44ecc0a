/** Vitest's tree of files, suites and tests, and where the runner is in it. */
import * as vitest from 'vitest'

export type Test = vitest.RunnerTestCase

export interface Suite {
  readonly suite?: Suite | undefined
  readonly concurrent?: boolean | undefined
  /** Absent until the suite begins to run. */
  readonly result?: object | undefined
}

export interface SuiteHooks {
  readonly afterAll: ((...args: unknown[]) => unknown)[]
  /** Since Vitest 4.1. */
  readonly aroundEach?: ((run: () => Promise<void>, context: vitest.TestContext) => unknown)[]
}

interface Internals {
  getCurrentSuite(): { readonly suite?: Suite; readonly file?: Suite; readonly tasks: readonly object[] }
  getCurrentTest(): Test | undefined
  getSuiteHooks(suite: Suite): SuiteHooks
}

// Vitest 4.1 moved these functions to `TestRunner`, and warns if `vitest/suite` is imported. That specifier is kept in
// a constant, or a bundler would try to resolve it in versions of Vitest that no longer have it.
const OLD_PLACE = 'vitest/suite'
const moved = Reflect.get(vitest, 'TestRunner') as unknown as Internals | undefined

export const { getCurrentSuite, getCurrentTest, getSuiteHooks }: Internals = moved?.getCurrentSuite
  ? moved
  : await import(/* @vite-ignore */ OLD_PLACE).then(old => ({ ...old, getSuiteHooks: old.getHooks }))

/**
 * Vitest's value for no timeout, for injig's own hooks. Loading a class has no time limit, just as an import has none,
 * and a shutdown is limited by `stopTimeout`.
 */
export const UNLIMITED = 0

function worker(): { readonly current?: Suite; readonly config: { readonly name?: string } } | undefined {
  return Reflect.get(globalThis, '__vitest_worker__')
}

export function projectName(): string {
  return worker()?.config.name ?? ''
}

/** The file that is being collected, or the suite or test that is running. */
function currentTask(): Suite | undefined {
  return worker()?.current
}

function describesAround(innermost: Suite | undefined): Suite[] {
  const suites: Suite[] = []
  for (let suite = innermost; suite; suite = suite.suite) suites.push(suite)
  return suites.reverse()
}

/** A test's file and describe blocks, from the outermost in. */
export function suitesAround(test: Test): Suite[] {
  return [test.file, ...describesAround(test.suite)]
}

export function collecting(): Suite[] {
  if (getCurrentTest()) return []
  const { file = currentTask(), suite } = getCurrentSuite()
  return file ? [file, ...describesAround(suite)] : []
}

/**
 * The suite whose `beforeAll` or `afterAll` hooks are running. Undefined during a test, and while a file is collected.
 */
export function runningSuite(): Suite | undefined {
  const task = currentTask()
  return task?.result && !getCurrentTest() ? task : undefined
}

export function isCollecting(): boolean {
  const task = currentTask()
  return task !== undefined && !task.result
}
