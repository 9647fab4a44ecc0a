/** When injig's teardown runs under Vitest: after every hook of the user's that may still need the objects. */
import * as vitest from 'vitest'
import { appendReport } from '../guards/report.js'
import { finishTest } from '../harness/schedule.js'
import { messageOf, throwIfAny } from '../inject/errors.js'
import { errorsOf } from './test-errors.js'
import { getSuiteHooks, type Suite, suitesAround, type Test, UNLIMITED } from './vitest-tasks.js'

type Step = () => Promise<void>

/** What is left to do when a suite ends. */
interface Teardown {
  /** Its tests whose injectors are open. Normally none by then. */
  readonly tests: Set<Test>
  readonly steps: Step[]
}

const teardowns = new WeakMap<Suite, Teardown>()
/** The tests that are now inside `aroundEveryHook`. */
const enclosed = new WeakSet<Test>()
/** Those that had entered an `aroundEach` before `aroundEveryHook` was in place. */
const overdue = new Set<Test>()

export function afterSuite(suite: Suite, step: Step): void {
  teardownOf(suite).steps.push(step)
}

/** While collecting: where Vitest has `aroundAll`, the suite's teardown also follows what its `beforeAll` hooks return. */
export function encloseSuite(suite: Suite): void {
  const aroundAll = Reflect.get(vitest, 'aroundAll') as typeof vitest.aroundAll | undefined
  if (!aroundAll || teardowns.has(suite)) return
  const teardown: Teardown = { tests: new Set(), steps: [] }
  teardowns.set(suite, teardown)
  aroundAll(async run => {
    await run()
    await tearDown(teardown)
  }, UNLIMITED)
}

function teardownOf(suite: Suite): Teardown {
  const known = teardowns.get(suite)
  if (known) return known
  const teardown: Teardown = { tests: new Set(), steps: [] }
  teardowns.set(suite, teardown)
  // `sequence.hooks` decides their order, and the first to fail is the last to run, so each may have to do it.
  const { afterAll } = getSuiteHooks(suite)
  if (afterAll.length === 0) afterAll.push(() => {})
  let remaining = afterAll.length
  for (const [index, hook] of afterAll.entries()) {
    afterAll[index] = async (...args) => {
      const errors = await errorsOf([() => hook(...args)])
      if (--remaining === 0 || errors.length > 0) await tearDown(teardown, errors)
    }
  }
  return teardown
}

async function tearDown({ tests, steps }: Teardown, earlier: unknown[] = []): Promise<void> {
  const finishes = [...tests].map(test => () => finish(test))
  const errors = [...earlier, ...(await errorsOf([...finishes, ...steps.splice(0)]))]
  // Vitest reports each error of an array.
  if (errors.length > 0) throw errors
}

/** Has the test's injector shut down when this attempt is over. */
export function finishLater(test: Test): void {
  teardownOf(test.suite ?? test.file).tests.add(test)
  if (enclosed.has(test)) return
  if (!hasAroundEach(suitesAround(test))) whenFinished(test, () => finish(test))
  else {
    // Nothing of injig's ran while this file was collected: without isolation, its harness came from an earlier one.
    overdue.add(test)
    encloseTestsOf(test.file)
  }
}

/** `onTestFinished` comes before an `aroundEach` resumes, so a file that has one gets another around it. */
export function encloseAroundEachHooks(file: vitest.RunnerTestFile): void {
  const suitesIn = (suite: vitest.RunnerTestSuite): Suite[] => [
    suite,
    ...suite.tasks.flatMap(task => (task.type === 'suite' ? suitesIn(task) : [])),
  ]
  if (hasAroundEach(suitesIn(file))) encloseTestsOf(file)
}

function hasAroundEach(suites: readonly Suite[]): boolean {
  return suites.some(suite => getSuiteHooks(suite).aroundEach?.length)
}

function encloseTestsOf(file: Suite): void {
  const { aroundEach = [] } = getSuiteHooks(file)
  if (aroundEach[0] !== aroundEveryHook) aroundEach.unshift(aroundEveryHook)
}

const aroundEveryHook = Object.assign(
  async (run: Step, { task }: vitest.TestContext) => {
    const test = task as Test
    const isOver = (each: Test) => each === test || each.result?.duration !== undefined
    const errors = await errorsOf([...overdue].filter(isOver).map(each => () => finish(each)))
    enclosed.add(test)
    await run()
    enclosed.delete(test)
    errors.push(...(await errorsOf([() => finish(test)])))
    if (errors.length > 0) throw errors.length === 1 ? errors[0] : new AggregateError(errors)
  },
  { [Symbol.for('VITEST_AROUND_TIMEOUT')]: UNLIMITED },
)

/** Known once the public call has been seen to do no more than that. */
let isEnoughToAppend = false

/** `onTestFinished` captures a stack for a timeout that cannot happen here, which is a third of injig's cost to a test. */
function whenFinished(test: Test & { onFinished?: unknown[] }, hook: Step): void {
  if (isEnoughToAppend) {
    test.onFinished = [...(test.onFinished ?? []), hook]
    return
  }
  test.context.onTestFinished(hook, UNLIMITED)
  isEnoughToAppend = test.onFinished?.at(-1) === hook
}

async function finish(test: Test): Promise<void> {
  overdue.delete(test)
  teardowns.get(test.suite ?? test.file)?.tests.delete(test)
  const error = test.result?.state === 'fail' ? test.result.errors?.at(-1) : undefined
  const failure = error && { message: messageOf(error), addReport: (report: string) => appendReport(error, report) }
  const outcome = await finishTest(test, failure)
  if (!outcome) return
  const { faults, findings, release } = outcome
  if (failure || faults.length + findings.length > 0) afterFailureHooks(test, release)
  else release()
  if (faults.length > 0) {
    // Neither an expected failure nor a skip may hide a failed shutdown.
    test.fails = false
    Object.assign(test.result ?? {}, { pending: false })
  }
  throwIfAny(faults)
  throwIfAny(findings)
}

/** The hooks of `onTestFailed` run last of all, in the order that `sequence.hooks` decides, and may look at the spies. */
function afterFailureHooks(test: Test, step: () => void): void {
  const hooks: ((...args: never[]) => unknown)[] = Reflect.get(test, 'onFailed') ?? []
  let remaining = hooks.length
  if (remaining === 0) step()
  for (const [index, hook] of hooks.entries()) {
    hooks[index] = async (...args: never[]) => {
      try {
        await hook(...args)
      } finally {
        if (--remaining === 0) step()
      }
    }
  }
}
