/** What an adapter calls as its runner goes through a test: to plan the test, run its hooks and body, and finish it. */
import { InjigError } from '../inject/errors.js'
import { runTask, type Task } from '../inject/task.js'
import { functionMetadata } from '../metadata/read.js'
import type { Blueprint } from './blueprint.js'
import type { CallUser, RunningTest } from './runner.js'
import {
  hasWholeSuiteOf,
  hooksAround,
  type InjectedHook,
  injectedTestOf,
  planningOf,
  requestOf,
  variableNamed,
} from './suites.js'
import { type InjectedTest, type Outcome, TestRun } from './test-run.js'
import { fromAnotherHarness, usedConcurrently } from './variable-faults.js'
import type { Variable } from './variables.js'

/** The attempts that are under way, by the runner's object for the test. */
const runs = new WeakMap<object, TestRun>()

/**
 * Plans a test ahead of time, which loads the files of its classes. Adapters call this outside the test's timeout,
 * because a test file's own imports do not count against that timeout either.
 */
export function warmUp(test: RunningTest): Promise<void> | undefined {
  const { blueprint, requests } = planningOf(test)
  if (!blueprint || blueprint.cachedPlan(requests)) return undefined
  // A plan with faults is not kept: the test plans again, and reports them.
  const ignore = () => {}
  return new Promise(resolve => resolve(runTask(blueprint.plan(requests)))).then(ignore, ignore)
}

/**
 * The compile step sets this flag in a file that calls `resetModules`. A class that is loaded after such a reset is a
 * new copy, and its tokens would not be those that the test's modules bind.
 */
const traces = globalThis as { __injigResetsModules?: boolean }

/**
 * If the file resets its modules, loads the classes of all its tests now, so that they match the file's own imports.
 */
export async function warmUpBeforeReset(tests: () => Iterable<RunningTest>): Promise<void> {
  if (traces.__injigResetsModules) for (const test of tests()) await warmUp(test)
}

/**
 * Gives a test's run, and begins it if need be. `starter` is the blueprint of a call of `h.start()`. A test of the
 * runner's own `it` uses that blueprint, unless a hook has already given the test an injector.
 */
export function runOf(test: RunningTest, starter: Blueprint): TestRun
export function runOf(test: RunningTest): TestRun | undefined
export function runOf(test: RunningTest, starter?: Blueprint): TestRun | undefined {
  const known = runs.get(test.id)
  if (known) return known
  const { blueprint, requests } = planningOf(test)
  const isKin = starter && blueprint?.settings === starter.settings
  const chosen = isKin ? blueprint.including(starter) : injectedTestOf(test) ? blueprint : (starter ?? blueprint)
  if (!chosen) return undefined
  const run = new TestRun(test, chosen, requests)
  runs.set(test.id, run)
  test.finishLater()
  chosen.settings.shared?.keepFor(test)
  return run
}

export function runUnderWay(test: RunningTest): TestRun | undefined {
  return runs.get(test.id)
}

/** Whether no other test may be running, so that a variable can hold this test's object. */
function runsAlone(test: RunningTest, { runner }: Variable): boolean {
  return runner.runningTest()?.id === test.id
}

export async function runHook(test: RunningTest, hook: InjectedHook, callUser: CallUser): Promise<unknown> {
  const { variable } = hook
  const isFirst = !runs.has(test.id)
  // A concurrent test may stand in a variable's block, as long as it does not use the variable.
  const isSkipped = variable && !runsAlone(test, variable)
  const run = isSkipped ? runUnderWay(test) : runOf(test)
  // If the run has begun but has no injector, its plan has failed. An `afterEach` would only report that again.
  if (!run || (hook.kind === 'afterEach' && !isFirst && !run.isOpen)) return undefined
  if (variable && !isSkipped) await runTask(fill(test, run, hook, variable))
  const [result] = variable ? [] : await runTask(run.hook(hook.callback, hook.kind, callUser))
  // The harness's `it` starts eager objects before the body. For the runner's own `it`, the last injected hook has to.
  const isLastBefore = () =>
    hooksAround(test)
      .flat()
      .findLast(each => each.kind === 'beforeEach') === hook
  if (!injectedTestOf(test) && isLastBefore()) await runTask(run.start())
  return result
}

function fill(test: RunningTest, run: TestRun, hook: InjectedHook, variable: Variable): Task<void> {
  const ignored = run.blueprint.lacks(hook.blueprint)
  if (ignored) throw new InjigError(fromAnotherHarness(variable.facts, ignored))
  return run.fill(variable, requestOf(hook), hasWholeSuiteOf(hook, test))
}

export function runBody(test: RunningTest, row: readonly unknown[], callUser: CallUser): unknown {
  const injected = injectedTestOf(test)
  const run = runOf(test)
  if (!injected || !run)
    throw new Error(`injig has lost track of the test "${test.name}". Please report this, with the runner's version.`)
  refuseConcurrentUse(test, injected)
  return runTask(run.body(injected, row, callUser))
}

function refuseConcurrentUse(test: RunningTest, { callback: { callable } }: InjectedTest): void {
  const name = callable.facts?.variables.find(each => !each.parameter)?.name
  if (name === undefined) return
  const variable = variableNamed(name, test.suites)
  if (!variable || runsAlone(test, variable)) return
  throw new InjigError(usedConcurrently(name, functionMetadata(callable.run)?.at, variable.facts.asParameter))
}

/** A failed test's last error. */
export interface Failure {
  readonly message: string
  addReport(report: string): void
}

/** Adds the report to a failed test's error, and then shuts the test's injector down. */
export function finishTest(id: object, failure: Failure | undefined): Promise<Outcome> | undefined {
  const run = runs.get(id)
  runs.delete(id)
  if (run) failure?.addReport(run.report(failure.message))
  return run?.finish()
}
