/** Arranges that under Vitest, objects are stopped only after every hook of the user's that may still need them. */
import * as vitest from 'vitest'
import { appendReport } from '../guards/report.js'
import { finishTest } from '../harness/schedule.js'
import { messageOf, throwIfAny } from '../inject/errors.js'
import { errorsOf } from './test-errors.js'
import { getSuiteHooks, type Suite, suitesAround, type Test, UNLIMITED } from './vitest-tasks.js'

type Step = () => Promise<void>

/** What is left to do when a suite ends. */
interface Teardown {
  /** The suite's tests whose injectors are still open. Normally there are none when the suite ends. */
  readonly tests: Set<Test>
  readonly steps: Step[]
}

const teardowns = new WeakMap<Suite, Teardown>()
/** The tests that are now inside `aroundEveryHook`. */
const enclosed = new WeakSet<Test>()
/** The tests that had entered an `aroundEach` hook before `aroundEveryHook` was in place. */
const overdue = new Set<Test>()

export function afterSuite(suite: Suite, step: Step): void {
  teardownOf(suite).steps.push(step)
}

/**
 * Call this while a suite is being collected. On a Vitest that has `aroundAll`, the suite's teardown then runs last of
 * all, even after the cleanup functions that its `beforeAll` hooks return.
 */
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
  // The teardown must follow the last `afterAll` hook to run. That may be any of them: `sequence.hooks` decides their
  // order, and a hook that fails ends the series. So every hook is wrapped.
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

/** Set if injig was loaded from V8's code cache (compile/code-cache.ts), until the first file has had it saved. */
let saveCodeCache: (() => void) | undefined = Reflect.get(globalThis, Symbol.for('injig.save-code-cache'))

function saveCodeCacheAfter(file: Suite): void {
  const save = saveCodeCache
  saveCodeCache = undefined
  if (save) afterSuite(file, async () => save())
}

/** Arranges for the test's injector to be shut down when this attempt at the test is over. */
export function finishLater(test: Test): void {
  saveCodeCacheAfter(test.file)
  teardownOf(test.suite ?? test.file).tests.add(test)
  if (enclosed.has(test)) return
  if (!hasAroundEach(suitesAround(test))) whenFinished(test, () => finish(test))
  else {
    // injig had no chance to add its own `aroundEach` while this file was collected. That happens without isolation,
    // when the harness was made during an earlier file.
    overdue.add(test)
    encloseTestsOf(test.file)
  }
}

/**
 * Vitest calls `onTestFinished` before a user's `aroundEach` hook resumes, which is too early to stop the test's
 * objects. So if a file has such a hook, injig puts its own `aroundEach` around it.
 */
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

/** True once `onTestFinished` has been seen to do nothing but append the hook to `test.onFinished`. */
let isEnoughToAppend = false

/**
 * Runs a hook when a test has finished. After the first call this bypasses `onTestFinished`, which captures a stack
 * trace for a timeout that cannot happen here. That capture would be a third of injig's cost for each test.
 */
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

/**
 * Runs a step after the test's `onTestFailed` hooks, which may still look at the spies. Those hooks run last of all, in
 * the order that `sequence.hooks` decides, so each is wrapped and the last to end runs the step.
 */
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
