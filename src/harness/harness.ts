import { InjigError } from '../inject/errors.js'
import type { Unchecked } from '../inject/keys/types.js'
import type { Module } from '../inject/modules/declarations.js'
import { runTask } from '../inject/task.js'
import { Blueprint } from './blueprint.js'
import { callbackOf, testCallableOf } from './callback.js'
import { createChain } from './chain.js'
import type { HarnessOptions } from './options.js'
import { watchPlainTests } from './plain-tests.js'
import type { Runner, RunningTest } from './runner.js'
import { runHook, runOf } from './schedule.js'
import { countHooksIn, type InjectedHook, noteHook } from './suites.js'
import type { Harness } from './types.js'
import { Variable } from './variables.js'

export function createHarness<It, Argument>(runner: Runner, options: HarnessOptions): Harness<It, Argument> {
  const blueprint = Blueprint.of(options, runner.doubles)
  runner.prepareSuite?.()
  watchPlainTests(runner)
  if (options.shared && !runner.suiteWithTeardown()) {
    throw new InjigError({
      code: 'invalid-option',
      problem:
        'a harness with `shared` modules was made inside a test or its hooks, where no other test could share them',
      fix: 'Call harness() in a describe block or at the top of the file.',
    })
  }
  blueprint.settings.shared?.stopAfterSuite(runner)
  return harnessOf(runner, blueprint)
}

function harnessOf<It, Argument>(runner: Runner, blueprint: Blueprint): Harness<It, Argument> {
  const it = createChain({ runner, blueprint, steps: [], own: [] }) as It
  return {
    it,
    test: it,
    beforeEach: (...args: unknown[]) => addHook(runner, blueprint, 'beforeEach', args),
    afterEach: (...args: unknown[]) => addHook(runner, blueprint, 'afterEach', args),
    inject: (...args: unknown[]): Unchecked => inject(runner, blueprint, args),
    with: (...modules) => harnessOf(runner, blueprint.with(modules)),
    async start(...modules: Module[]) {
      const wanted = blueprint.with(modules)
      return runTask(runOf(soleRunningTest(runner), wanted).start(wanted))
    },
  }
}

function addHook(runner: Runner, blueprint: Blueprint, kind: InjectedHook['kind'], args: readonly unknown[]): void {
  const callable = testCallableOf(args, `${kind}()`)
  const timeout = args[callable.listed ? 2 : 1] as number | undefined
  if (runner.collecting().length === 0)
    throw new InjigError({ code: 'invalid-argument', problem: `${kind}() cannot be called inside a test or hook` })
  declareHook(runner, { kind, blueprint, callback: callbackOf(callable), timeout })
}

/** Gives the variable's initial value, which is a stand-in. */
function inject(runner: Runner, blueprint: Blueprint, args: unknown[]): unknown {
  // The plan tells two inline types of the same spelling apart by their positions. A variable's is negative, so that it
  // differs from those of the test's parameters.
  const variable = new Variable(runner, args, -1 - countHooksIn(runner.collecting()))
  const callback = { callable: { run() {} }, takesRunnerArgument: false, points: [variable.facts.point] }
  declareHook(runner, { kind: 'beforeEach', blueprint, callback, timeout: undefined, variable })
  return variable.standIn
}

function declareHook(runner: Runner, hook: InjectedHook): void {
  hook.blueprint.settings.shared?.stopAfterSuite(runner)
  noteHook(runner.collecting(), hook)
  runner.addHook(hook, (test, callUser) => runHook(test, hook, callUser))
}

function soleRunningTest(runner: Runner): RunningTest {
  const test = runner.runningTest()
  if (test) return test
  throw new InjigError({
    code: 'no-running-test',
    problem:
      'start() was called in a concurrent test or outside any test, so there is no telling whose injector to give',
    fix: [
      "In a concurrent test, take it as a parameter: h.it.concurrent('name', (injector: Injector) => …)",
      'For objects that outlive a test, use: harness({ shared: MyModule })',
    ].join('\n'),
  })
}
