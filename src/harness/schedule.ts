/** Which hooks and modules belong to which of the runner's tests, and the run of each test that is under way. */
import type { Request } from '../inject/plan/requests.js'
import { runTask } from '../inject/task.js'
import type { Blueprint } from './blueprint.js'
import type { Callback } from './callback.js'
import type { CallUser, Hook, RunningTest } from './runner.js'
import { type InjectedTest, type Outcome, TestRun } from './test-run.js'

export interface InjectedHook extends Hook {
  readonly blueprint: Blueprint
  readonly callback: Callback
}

export const injectedTests = new WeakMap<object, InjectedTest>()
const hooksBySuite = new WeakMap<object, InjectedHook[]>()
const runs = new WeakMap<object, TestRun>()

export function scheduleHook(suite: object, hook: InjectedHook): void {
  hooksBySuite.set(suite, [...(hooksBySuite.get(suite) ?? []), hook])
}

/** For each of a test's suites, from the outermost in: its injected hooks. */
export function hooksAround(test: RunningTest): (readonly InjectedHook[])[] {
  return test.suites.map(suite => hooksBySuite.get(suite) ?? [])
}

/** A plain test takes its modules from the innermost harness that has a hook around it. */
function planningOf(test: RunningTest): { blueprint: Blueprint | undefined; requests: Request[] } {
  const injected = injectedTests.get(test.id)
  const requests: Request[] = injected
    ? [{ points: injected.callback.points, by: `test ${JSON.stringify(test.name)}` }]
    : []
  let innermost: Blueprint | undefined
  for (const suite of test.suites) {
    for (const { kind, callback, blueprint } of hooksBySuite.get(suite) ?? []) {
      requests.push({ points: callback.points, by: kind })
      innermost = blueprint
    }
  }
  return { blueprint: injected?.blueprint ?? innermost, requests }
}

/** Loads the class files that a test needs. Adapters call this outside the test's timeout, as imports are. */
export function warmUp(test: RunningTest): Promise<void> | undefined {
  const { blueprint, requests } = planningOf(test)
  if (!blueprint || blueprint.cachedPlan(requests)) return undefined
  // A plan with faults is not kept: the test plans again, and reports them.
  const ignore = () => {}
  return new Promise(resolve => resolve(runTask(blueprint.plan(requests)))).then(ignore, ignore)
}

/** Set by the compile step in a file that resets the runner's modules, after which a class would load as a new copy. */
const traces = globalThis as { __injigResetsModules?: boolean }

/** If modules are going to be reset, loads now what the tests need, beside the file's own imports. */
export async function warmUpBeforeReset(tests: () => Iterable<RunningTest>): Promise<void> {
  if (traces.__injigResetsModules) for (const test of tests()) await warmUp(test)
}

/** `starter` is the blueprint of an `h.start()`, which a plain test follows if that is the first to need an injector. */
export function runOf(test: RunningTest, starter: Blueprint): TestRun
export function runOf(test: RunningTest): TestRun | undefined
export function runOf(test: RunningTest, starter?: Blueprint): TestRun | undefined {
  const known = runs.get(test.id)
  if (known) return known
  const { blueprint, requests } = planningOf(test)
  const isKin = starter && blueprint?.settings === starter.settings
  const chosen = isKin ? blueprint.including(starter) : injectedTests.has(test.id) ? blueprint : (starter ?? blueprint)
  if (!chosen) return undefined
  const run = new TestRun(test, chosen, requests)
  runs.set(test.id, run)
  test.finishLater()
  chosen.settings.shared?.keepFor(test)
  return run
}

export async function runHook(test: RunningTest, hook: InjectedHook, callUser: CallUser): Promise<unknown> {
  const isFirst = !runs.has(test.id)
  const run = runOf(test)
  // The plan has failed, and the test has said so.
  if (!run || (hook.kind === 'afterEach' && !isFirst && !run.isOpen)) return undefined
  const [result] = await runTask(run.hook(hook.callback, hook.kind, callUser))
  // No body of ours follows to start a plain test's eager objects.
  const isLastBefore = () =>
    hooksAround(test)
      .flat()
      .findLast(each => each.kind === 'beforeEach') === hook
  if (!injectedTests.has(test.id) && isLastBefore()) await runTask(run.start())
  return result
}

export function runBody(test: RunningTest, row: readonly unknown[], callUser: CallUser): unknown {
  const injected = injectedTests.get(test.id)
  const run = runOf(test)
  if (!injected || !run)
    throw new Error(`injig has lost track of the test "${test.name}". Please report this, with the runner's version.`)
  return runTask(run.body(injected, row, callUser))
}

/** A failed test's last error. */
export interface Failure {
  readonly message: string
  addReport(report: string): void
}

/** Shuts a test's injector down, having first reported on its failure. */
export function finishTest(id: object, failure: Failure | undefined): Promise<Outcome> | undefined {
  const run = runs.get(id)
  runs.delete(id)
  if (run) failure?.addReport(run.report(failure.message))
  return run?.finish()
}
