/** Which hooks and modules belong to which of the runner's tests, and the run of each test that is under way. */
import { InjigError } from '../inject/errors.js'
import type { Request } from '../inject/plan/requests.js'
import { runTask } from '../inject/task.js'
import { functionMetadata } from '../metadata/read.js'
import type { Blueprint } from './blueprint.js'
import type { Callback } from './callback.js'
import type { CallUser, Hook, RunningTest } from './runner.js'
import { type InjectedTest, type Outcome, TestRun } from './test-run.js'
import { fromAnotherHarness, usedConcurrently } from './variable-faults.js'
import type { Variable } from './variables.js'

export interface InjectedHook extends Hook {
  readonly blueprint: Blueprint
  readonly callback: Callback
  /** Set on the hook that `inject()` adds, which fills this variable in place of running its callback. */
  readonly variable?: Variable
}

const injectedTests = new WeakMap<object, InjectedTest>()
const hooksBySuite = new WeakMap<object, InjectedHook[]>()
const runs = new WeakMap<object, TestRun>()
/** For each suite: how many hooks, variables and tests in it, at any depth, ask for objects or add modules. */
const askerCounts = new WeakMap<object, number>()

function countAsker(suites: readonly object[]): void {
  for (const suite of suites) askerCounts.set(suite, (askerCounts.get(suite) ?? 0) + 1)
}

function isAsker(test: InjectedTest | undefined): boolean {
  return !!test && test.callback.points.length + test.own.length > 0
}

/** `suites` are those being collected, from the outermost in. */
export function scheduleTest(id: object, suites: readonly object[], test: InjectedTest): void {
  injectedTests.set(id, test)
  if (isAsker(test)) countAsker(suites)
}

export function scheduleHook(suites: readonly object[], hook: InjectedHook): void {
  const suite = suites.at(-1) as object
  hooksBySuite.set(suite, [...(hooksBySuite.get(suite) ?? []), hook])
  countAsker(suites)
}

export function countHooksIn(suites: readonly object[]): number {
  return suites.reduce((count, suite) => count + (hooksBySuite.get(suite)?.length ?? 0), 0)
}

/** Whether all that asks for objects in a hook's suite, at any depth, takes part in this test. */
function hasWholeSuiteOf(hook: InjectedHook, { id, suites }: RunningTest): boolean {
  const inner = suites.slice(suites.findIndex(suite => hooksBySuite.get(suite)?.includes(hook)))
  return askerCounts.get(inner[0] as object) === countHooksIn(inner) + Number(isAsker(injectedTests.get(id)))
}

function requestOf({ callback: { points }, kind, variable }: InjectedHook): Request {
  return { points, by: variable ? 'inject()' : kind }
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
  const ofVariables: Blueprint[] = []
  for (const suite of test.suites) {
    for (const hook of hooksBySuite.get(suite) ?? []) {
      requests.push(requestOf(hook))
      innermost = hook.blueprint
      if (hook.variable) ofVariables.push(hook.blueprint)
    }
  }
  // The layers of `h.with(…).inject()` apply to the whole test, below the test's own.
  const blueprint = injected?.blueprint ?? innermost
  return { blueprint: blueprint && ofVariables.reduceRight((upper, lower) => upper.above(lower), blueprint), requests }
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

export function runUnderWay(test: RunningTest): TestRun | undefined {
  return runs.get(test.id)
}

/** Whether no other test may be running, so that a variable can hold this test's object. */
function runsAlone(test: RunningTest, { runner }: Variable): boolean {
  return runner.runningTest()?.id === test.id
}

export async function runHook(test: RunningTest, hook: InjectedHook, callUser: CallUser): Promise<unknown> {
  const { variable } = hook
  // A concurrent test that does not use the variable may still stand in its block.
  const isSkipped = variable && !runsAlone(test, variable)
  if (isSkipped && !runs.has(test.id)) return undefined
  const isFirst = !runs.has(test.id)
  const run = runOf(test)
  // The plan has failed, and the test has said so.
  if (!run || (hook.kind === 'afterEach' && !isFirst && !run.isOpen)) return undefined
  const ignored = variable && run.blueprint.lacks(hook.blueprint)
  if (ignored) throw new InjigError(fromAnotherHarness(variable.facts, ignored))
  if (variable && !isSkipped) await runTask(run.fill(variable, requestOf(hook), hasWholeSuiteOf(hook, test)))
  const [result] = variable ? [] : await runTask(run.hook(hook.callback, hook.kind, callUser))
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
  refuseConcurrentUse(test, injected)
  return runTask(run.body(injected, row, callUser))
}

function refuseConcurrentUse(test: RunningTest, { callback: { callable } }: InjectedTest): void {
  const name = callable.facts?.variables.find(each => !each.parameter)?.name
  if (name === undefined) return
  const hooks = hooksAround(test).flat()
  const variable = hooks.findLast(each => each.variable?.facts.name === name)?.variable
  if (!variable || runsAlone(test, variable)) return
  throw new InjigError(usedConcurrently(name, functionMetadata(callable.run)?.at, variable.facts.asParameter))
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
