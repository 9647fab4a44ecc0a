import * as vitest from 'vitest'
import { appendReport } from '../harness/report.js'
import {
  type CallUser,
  type Registering,
  type Registration,
  type Runner,
  type RunningTest,
  replay,
  rowLengths,
  tableIn,
} from '../harness/runner.js'
import { finishTest, warmUp, warmUpBeforeReset } from '../harness/schedule.js'
import { throwIfAny } from '../inject/errors.js'
import { createVitestDoubles } from '../mocks/vitest-doubles.js'

type Test = vitest.RunnerTestCase
type Suite = { readonly suite?: Suite | undefined; readonly concurrent?: boolean | undefined }

interface Collection {
  getCurrentSuite(): { readonly suite?: Suite; readonly file?: object; readonly tasks: readonly object[] }
  getCurrentTest(): Test | undefined
}

// Vitest 4.1 moved these two, and warns if the old place is imported. The name is hidden from bundlers that lack it.
const OLD_PLACE = 'vitest/suite'
const moved = Reflect.get(vitest, 'TestRunner') as Collection | undefined
const collection: Collection = moved?.getCurrentSuite ? moved : await import(/* @vite-ignore */ OLD_PLACE)

/** No timeout: loading is as unbounded as an import is, and a shutdown has its own limits. */
const UNLIMITED = 0
/** The injected tests that no `beforeAll` has seen yet. */
const collected: Test[] = []
const preparedSuites = new WeakSet<object>()
/** Older Vitests do not say which file is being collected, so its path has to stand for it. */
const filesByPath = new Map<string, object>()

function describesAround(innermost: Suite | undefined): Suite[] {
  const suites: Suite[] = []
  for (let suite = innermost; suite; suite = suite.suite) suites.push(suite)
  return suites.reverse()
}

function running(test: Test): RunningTest {
  return {
    id: test,
    name: test.name,
    suites: [filesByPath.get(test.file.filepath) ?? test.file, ...describesAround(test.suite)],
    timeout: test.timeout || Number.POSITIVE_INFINITY,
    finishLater: () => whenFinished(test, () => finish(test)),
  }
}

/** Known once the public call has been seen to do no more than that. */
let isEnoughToAppend = false

/** `onTestFinished` captures a stack for a timeout that cannot happen here, which is a third of injig's cost to a test. */
function whenFinished(test: Test & { onFinished?: unknown[] }, hook: () => Promise<void>): void {
  if (isEnoughToAppend) {
    test.onFinished = [...(test.onFinished ?? []), hook]
    return
  }
  test.context.onTestFinished(hook, UNLIMITED)
  isEnoughToAppend = test.onFinished?.at(-1) === hook
}

async function finish(test: Test): Promise<void> {
  const error = test.result?.state === 'fail' ? test.result.errors?.at(-1) : undefined
  const faults = (await finishTest(test, error && (report => appendReport(error, report)))) ?? []
  if (faults.length > 0) {
    // Neither an expected failure nor a skip may hide a failed shutdown.
    test.fails = false
    Object.assign(test.result ?? {}, { pending: false })
  }
  throwIfAny(faults)
}

function collecting(): object[] {
  if (collection.getCurrentTest()) return []
  const collector = collection.getCurrentSuite()
  return [collector.file ?? fileByPath(), ...describesAround(collector.suite)]
}

function fileByPath(): object {
  const path = vitest.expect.getState().testPath ?? ''
  const file = filesByPath.get(path) ?? {}
  filesByPath.set(path, file)
  return file
}

function prepareSuite(): void {
  const suites = collecting()
  const innermost = suites.at(-1)
  if (!innermost || suites.some(suite => preparedSuites.has(suite))) return
  preparedSuites.add(innermost)
  vitest.beforeAll(() => {
    const tests = collected.splice(0)
    return warmUpBeforeReset(() => tests.filter(test => test.mode === 'run').map(running))
  }, UNLIMITED)
  vitest.beforeEach(({ task }) => warmUp(running(task as Test)), UNLIMITED)
}

function passing(context: vitest.TestContext): CallUser {
  return (_, call) => call(undefined, context)
}

function* addTests({ steps, before, after, body, suffix }: Registration): Registering<object[]> {
  prepareSuite()
  const table = tableIn(steps)
  const isSpread = rowLengths(table) !== undefined
  const withRow = (row: unknown, context: vitest.TestContext) =>
    body?.(running(context.task as Test), isSpread ? (row as unknown[]) : [row], passing(context))
  const alone = (context: vitest.TestContext) => body?.(running(context.task as Test), [], passing(context))

  const { tasks } = collection.getCurrentSuite()
  const count = tasks.length
  // `for` is `each` with the context, without which a concurrent row could not be told from the others.
  const chain = steps.map(step => (step === table ? { ...step, name: 'for' } : step))
  yield replay(vitest.it, chain, body ? [...before, table ? withRow : alone, ...after] : before)
  const added = tasks.slice(count) as Test[]
  for (const test of added) {
    collected.push(test)
    if (table?.name === 'each') test.each = true
    for (const field of suffix ? ['name', 'fullName', 'fullTestName'] : []) {
      if (field in test) Reflect.set(test, field, Reflect.get(test, field) + suffix)
    }
  }
  return added
}

export const vitestRunner: Runner = {
  doubles: createVitestDoubles(vitest.vi),
  it: vitest.it,
  collecting,
  addTests,
  addHook(kind, hook, timeout) {
    prepareSuite()
    const register = kind === 'beforeEach' ? vitest.beforeEach : vitest.afterEach
    register(context => hook(running(context.task as Test), passing(context)) as Promise<void>, timeout)
  },
  afterAll: hook => vitest.afterAll(() => hook(), UNLIMITED),
  runningTest() {
    const test = collection.getCurrentTest()
    const isAlone = test && !test.concurrent && !describesAround(test.suite).some(suite => suite.concurrent)
    return isAlone ? running(test) : undefined
  },
}
