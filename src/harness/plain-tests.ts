/**
 * Lets the guards watch the runner's own tests. In a file that uses `inject()`, the compile step passes each test's
 * function through the global that is set here. No runner has to give injig a way to wrap a test.
 */
import { InjigError } from '../inject/errors.js'
import type { CallMetadata } from '../metadata/model.js'
import { takeCallMetadata } from '../metadata/read.js'
import { PLAIN_TEST_KEY } from '../metadata/wire.js'
import type { Runner } from './runner.js'
import { runUnderWay } from './schedule.js'
import { variableNamed } from './suites.js'
import { usedConcurrently } from './variable-faults.js'

type TestFunction = (...args: unknown[]) => unknown

export function watchPlainTests(runner: Runner): void {
  Reflect.set(globalThis, Symbol.for(PLAIN_TEST_KEY), (test: unknown, tagged: unknown) => {
    // Jest steps through a generator function itself, so a call of one runs no body.
    if (typeof test !== 'function' || /Generator/.test(Reflect.get(test, Symbol.toStringTag))) return test
    return watched(runner, test as TestFunction, tagged)
  })
}

/** A proxy keeps the function's `length`, by which runners decide on `done`. Vitest reads its fixtures from `toString`. */
function watched(runner: Runner, test: TestFunction, tagged: unknown): TestFunction {
  const suites = runner.collecting()
  return new Proxy(test, {
    get: (_, key) => (key === 'toString' ? () => String(test) : Reflect.get(test, key)),
    apply(_, self, args) {
      const { facts, at } = takeCallMetadata([tagged]) as CallMetadata
      const invoke = () => Reflect.apply(test, self, args)
      const running = facts?.isConcurrent ? undefined : runner.runningTest()
      const name = running ? undefined : facts?.variables.find(each => !each.parameter)?.name
      if (name) throw new InjigError(usedConcurrently(name, at, variableNamed(name, suites)?.facts.asParameter))
      const run = running && runUnderWay(running)
      const mayTakeDone = test.length > 0 && typeof args.at(-1) === 'function'
      return run ? run.plainBody({ facts, at }, invoke, mayTakeDone) : invoke()
    },
  })
}
