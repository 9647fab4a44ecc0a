import * as vitest from 'vitest'
import {
  type CallUser,
  type Hook,
  type Registering,
  type Registration,
  type Runner,
  type RunningTest,
  replay,
  rowLengths,
  tableIn,
} from '../harness/runner.js'
import { warmUp, warmUpBeforeReset } from '../harness/schedule.js'
import { useSetupHint } from '../inject/setup-hint.js'
import { createVitestDoubles } from '../mocks/vitest-doubles.js'
import { vitestSetupHint } from './vitest-setup-hint.js'
import {
  collecting,
  getCurrentSuite,
  getCurrentTest,
  isCollecting,
  runningSuite,
  suitesAround,
  type Test,
  UNLIMITED,
} from './vitest-tasks.js'
import { afterSuite, encloseAroundEachHooks, encloseSuite, finishLater } from './vitest-teardown.js'

const suitesWithBeforeAll = new WeakSet<object>()
const suitesWithBeforeEach = new WeakSet<object>()

function running(test: Test): RunningTest {
  return {
    id: test,
    name: test.name,
    suites: suitesAround(test),
    timeout: test.timeout || Number.POSITIVE_INFINITY,
    finishLater: () => finishLater(test),
    afterSuite,
  }
}

/** Whether neither the suite being collected nor a suite around it is in `prepared`. If so, adds the suite. */
function isFirstIn(prepared: WeakSet<object>): boolean {
  const suites = collecting()
  const innermost = suites.at(-1)
  if (!innermost || suites.some(suite => prepared.has(suite))) return false
  prepared.add(innermost)
  return true
}

/**
 * The tests that will run. They include the runner's own tests, since `inject()` may have variables to fill for them.
 */
function testsToRunIn({ tasks }: vitest.RunnerTestSuite): Test[] {
  return tasks.flatMap(task => (task.type === 'suite' ? testsToRunIn(task) : task.mode === 'run' ? task : []))
}

function prepareSuite(): void {
  if (!isCollecting() || !isFirstIn(suitesWithBeforeAll)) return
  const file = collecting()[0] as vitest.RunnerTestFile
  vitest.beforeAll(() => {
    encloseAroundEachHooks(file)
    return warmUpBeforeReset(() => testsToRunIn(file).map(running))
  }, UNLIMITED)
}

function prepareTests(): void {
  prepareSuite()
  if (isFirstIn(suitesWithBeforeEach)) vitest.beforeEach(({ task }) => warmUp(running(task as Test)), UNLIMITED)
}

function passing(context: vitest.TestContext): CallUser {
  return (_, call) => call(undefined, context)
}

function* addTests({ steps, before, after, body, suffix }: Registration): Registering<object[]> {
  prepareTests()
  const table = tableIn(steps)
  const isSpread = rowLengths(table) !== undefined
  const withRow = (row: unknown, context: vitest.TestContext) =>
    body?.(running(context.task as Test), isSpread ? (row as unknown[]) : [row], passing(context))
  const alone = (context: vitest.TestContext) => body?.(running(context.task as Test), [], passing(context))

  const { tasks } = getCurrentSuite()
  const count = tasks.length
  // `it.each` is declared as `it.for`, which also passes Vitest's context. Only the context tells which of several
  // concurrent rows is running.
  const chain = steps.map(step => (step === table ? { ...step, name: 'for' } : step))
  yield replay(vitest.it, chain, body ? [...before, table ? withRow : alone, ...after] : before)
  const added = tasks.slice(count) as Test[]
  for (const test of added) {
    if (table?.name === 'each') test.each = true
    for (const field of suffix ? ['name', 'fullName', 'fullTestName'] : []) {
      if (field in test) Reflect.set(test, field, Reflect.get(test, field) + suffix)
    }
  }
  return added
}

/**
 * The text that a hook's `toString()` should give. For a `test.extend` test, Vitest parses that text to see which
 * fixtures the hook destructures, and throws if the first parameter is a plain name such as `desk`.
 */
function sourceForFixtures({ takesRunnerArgument, callable }: Hook['callback']): string {
  const source = takesRunnerArgument ? String(callable.run) : ''
  return /^[^(]*\(\s*\{/.test(source) ? source : '() => {}'
}

useSetupHint(vitestSetupHint)

export const vitestRunner: Runner = {
  doubles: createVitestDoubles(vitest.vi),
  it: vitest.it,
  collecting,
  prepareSuite,
  addTests,
  addHook({ kind, callback, timeout }, run) {
    prepareTests()
    const register = kind === 'beforeEach' ? vitest.beforeEach : vitest.afterEach
    const hook = (context: vitest.TestContext) => run(running(context.task as Test), passing(context)) as Promise<void>
    register(Object.assign(hook, { toString: () => sourceForFixtures(callback) }), timeout)
  },
  suiteWithTeardown() {
    const suite = isCollecting() ? collecting().at(-1) : undefined
    if (suite) encloseSuite(suite)
    return suite ?? runningSuite()
  },
  runningTest() {
    const test = getCurrentTest()
    const isAlone = test && !test.concurrent && !suitesAround(test).some(suite => suite.concurrent)
    return isAlone ? running(test) : undefined
  },
}
