/** What the harness has declared: which hooks, variables and modules belong to which of the runner's suites and tests. */
import type { Request } from '../inject/plan/requests.js'
import type { Blueprint } from './blueprint.js'
import type { Callback } from './callback.js'
import type { Hook, RunningTest } from './runner.js'
import type { InjectedTest } from './test-run.js'
import type { Variable } from './variables.js'

export interface InjectedHook extends Hook {
  readonly blueprint: Blueprint
  readonly callback: Callback
  /** Set on the hook that `inject()` adds, which fills this variable in place of running its callback. */
  readonly variable?: Variable
}

const injectedTests = new WeakMap<object, InjectedTest>()
const hooksBySuite = new WeakMap<object, InjectedHook[]>()
/** For each suite: how many hooks, variables and tests in it, at any depth, ask for objects or add modules. */
const askerCounts = new WeakMap<object, number>()

function countAsker(suites: readonly object[]): void {
  for (const suite of suites) askerCounts.set(suite, (askerCounts.get(suite) ?? 0) + 1)
}

function isAsker(test: InjectedTest | undefined): boolean {
  return !!test && test.callback.points.length + test.own.length > 0
}

/** `suites` are those being collected, from the outermost in. */
export function noteTest(id: object, suites: readonly object[], test: InjectedTest): void {
  injectedTests.set(id, test)
  if (isAsker(test)) countAsker(suites)
}

export function noteHook(suites: readonly object[], hook: InjectedHook): void {
  const suite = suites.at(-1) as object
  hooksBySuite.set(suite, [...(hooksBySuite.get(suite) ?? []), hook])
  countAsker(suites)
}

/** Undefined for a test of the runner's own `it`. */
export function injectedTestOf({ id }: RunningTest): InjectedTest | undefined {
  return injectedTests.get(id)
}

/** The variable that a name means in the innermost of these suites. */
export function variableNamed(name: string, suites: readonly object[]): Variable | undefined {
  const hooks = suites.flatMap(suite => hooksBySuite.get(suite) ?? [])
  return hooks.findLast(each => each.variable?.facts.name === name)?.variable
}

export function countHooksIn(suites: readonly object[]): number {
  return suites.reduce((count, suite) => count + (hooksBySuite.get(suite)?.length ?? 0), 0)
}

/**
 * Whether this test has everything that any test of a hook's suite has. That is so if no other nested block has hooks
 * or variables, and no other test has parameters or modules.
 */
export function hasWholeSuiteOf(hook: InjectedHook, { id, suites }: RunningTest): boolean {
  const inner = suites.slice(suites.findIndex(suite => hooksBySuite.get(suite)?.includes(hook)))
  return askerCounts.get(inner[0] as object) === countHooksIn(inner) + Number(isAsker(injectedTests.get(id)))
}

export function requestOf({ callback: { points }, kind, variable }: InjectedHook): Request {
  return { points, by: variable ? 'inject()' : kind }
}

/** The injected hooks of each of a test's suites, from the outermost suite in. */
export function hooksAround(test: RunningTest): (readonly InjectedHook[])[] {
  return test.suites.map(suite => hooksBySuite.get(suite) ?? [])
}

/**
 * What a test's plan is made from. A test of the harness's `it` uses that harness. A test of the runner's own `it` uses
 * the harness of the last injected hook or variable around it.
 */
export function planningOf(test: RunningTest): { blueprint: Blueprint | undefined; requests: Request[] } {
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
