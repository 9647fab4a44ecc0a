import { InjigError } from '../inject/errors.js'
import type { Module } from '../inject/modules/declarations.js'
import { callableOf } from '../inject/points/function-points.js'
import { runTask } from '../inject/task.js'
import { Blueprint } from './blueprint.js'
import { callbackOf } from './callback.js'
import { createChain } from './chain.js'
import type { HarnessOptions } from './options.js'
import type { Runner, RunningTest } from './runner.js'
import { type InjectedHook, runHook, runOf, scheduleHook } from './schedule.js'
import type { Harness } from './types.js'

export function createHarness<It, Argument>(runner: Runner, options: HarnessOptions): Harness<It, Argument> {
  const blueprint = Blueprint.of(options, runner.doubles)
  runner.prepareSuite?.()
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
    with: (...modules) => harnessOf(runner, blueprint.with(modules)),
    async start(...modules: Module[]) {
      const wanted = blueprint.with(modules)
      return runTask(runOf(soleRunningTest(runner), wanted).start(wanted))
    },
  }
}

function addHook(runner: Runner, blueprint: Blueprint, kind: InjectedHook['kind'], args: readonly unknown[]): void {
  const callable = callableOf(args, `${kind}()`)
  const timeout = args[callable.listed ? 2 : 1] as number | undefined
  const hook = { kind, blueprint, callback: callbackOf(callable), timeout }
  const suite = runner.collecting().at(-1)
  if (!suite)
    throw new InjigError({ code: 'invalid-argument', problem: `${kind}() cannot be called inside a test or hook` })
  blueprint.settings.shared?.stopAfterSuite(runner)
  scheduleHook(suite, hook)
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
