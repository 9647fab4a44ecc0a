import { afterEach, beforeAll, beforeEach, expect, it, jest } from '@jest/globals'
import { type Registering, type Registration, type Runner, type RunningTest, replay } from '../harness/runner.js'
import { finishTest, runHook, warmUp, warmUpBeforeReset } from '../harness/schedule.js'
import { hooksAround } from '../harness/suites.js'
import type { Outcome } from '../harness/test-run.js'
import { afterRealTime } from '../inject/clock.js'
import { InjigError, messageOf, throwIfAny } from '../inject/errors.js'
import { useSetupHint } from '../inject/setup-hint.js'
import { createJestDoubles } from '../mocks/jest-doubles.js'
import { passingDone } from './done-callback.js'
import {
  addErrors,
  atTopOfFile,
  blocksAround,
  circus,
  type Entry,
  entriesIn,
  hasPassedUnexpectedly,
  isUnderCircus,
  runLast,
  runningEntry,
  UNLIMITED,
} from './jest-circus.js'
import { jestSetupHint } from './jest-setup-hint.js'
import { afterSuite, declareTeardown, placeTeardowns, suiteWithTeardown } from './jest-teardown.js'
import { hasStack, withText } from './test-errors.js'

const concurrentFunctions = new WeakMap<Entry, unknown>()
const isLoadedInTime = isUnderCircus && !circus().hasStarted

function running(entry: Entry, timeout = entry.timeout): RunningTest {
  return {
    id: entry,
    name: entry.name,
    suites: blocksAround(entry.parent),
    timeout: timeout || circus().testTimeout,
    // Nothing to arrange: `finishSoleTest`, the file's last `afterEach` hook, finishes every test.
    finishLater() {
      if (isLoadedInTime) return
      throw new InjigError({
        code: 'no-running-test',
        problem: 'injig/jest was loaded inside a test or hook, too late to shut an injector down after it',
        fix: 'Import it at the top of the test file.',
      })
    },
    afterSuite,
  }
}

/**
 * Shuts the test's injector down. If the test has failed, the last item of `errors` is first replaced by a copy that
 * has injig's report.
 */
async function finish(entry: Entry, errors: unknown[]): Promise<Pick<Outcome, 'faults' | 'findings'>> {
  const last = errors.at(-1)
  const [thrown, ...rest] = Array.isArray(last) ? last : [last]
  const addReport = (report: string) => {
    const reported = (hasStack(thrown) || typeof thrown === 'string') && withText(thrown, report)
    if (reported) errors[errors.length - 1] = Array.isArray(last) ? [reported, ...rest] : reported
    else if (report) errors.push(Object.assign(new Error(report), { stack: report }))
  }
  const outcome = await finishTest(entry, errors.length > 0 ? { message: messageOf(thrown), addReport } : undefined)
  outcome?.release()
  return outcome ?? { faults: [], findings: [] }
}

/** Jest's timeout, for work that Jest does not time. */
function timed(milliseconds: number, what: 'test' | 'hook', work: () => unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const cancel = afterRealTime(milliseconds, () =>
      reject(new Error(`Exceeded timeout of ${milliseconds} ms for a ${what}.`)),
    )
    new Promise(started => started(work())).then(resolve, reject).finally(cancel)
  })
}

/**
 * Runs a concurrent test with the harness's hooks around it, since Jest runs no hooks for such a test. The timeouts are
 * applied here too: at a timeout of its own, Jest would go on without waiting for the shutdown.
 */
async function runConcurrently(entry: Entry, test: RunningTest, self: unknown, body: () => unknown): Promise<void> {
  const errors: unknown[] = []
  const attempt = (timeout: number, what: 'test' | 'hook', work: () => unknown) =>
    timed(timeout, what, work).catch(error => errors.push(error))
  const hooks = hooksAround(test)
  await warmUp(test)
  for (const hook of hooks.flat()) {
    if (hook.kind !== 'beforeEach' || errors.length > 0) continue
    await attempt(hook.timeout || circus().testTimeout, 'hook', () => runHook(test, hook, passingDone(self, 'Jest')))
  }
  if (errors.length === 0) await attempt(test.timeout, 'test', body)
  for (const hook of hooks.toReversed().flat()) {
    if (hook.kind !== 'afterEach') continue
    await attempt(hook.timeout || circus().testTimeout, 'hook', () => runHook(test, hook, passingDone(self, 'Jest')))
  }

  const own = errors.splice(0, 1)
  const { faults, findings } = await finish(entry, own)
  const [fault, ...more] = faults
  // These errors are added and not thrown, because `it.failing` would take a thrown error for the expected failure.
  addErrors(entry, concurrentFunctions.get(entry), [...errors, ...(fault ? [new InjigError(fault, ...more)] : [])])
  if (own.length > 0) throw own[0]
  throwIfAny(findings)
}

function* addTests({ steps, before, after, body, suffix, caller }: Registration): Registering<object[]> {
  if (!body) {
    yield replay(it, steps, before)
    return []
  }
  const { children } = circus().currentDescribeBlock
  const count = children.length
  // Jest gets a function that only returns its arguments. Calling what Jest registered then gives that test's row.
  yield replay(it, steps, [...before, (...row: unknown[]) => row, ...after])
  const entries = children.slice(count) as Entry[]
  for (const entry of entries) {
    const row = rowOf(entry)
    if (!row) continue
    const { timeout } = entry
    entry.name += suffix
    Error.captureStackTrace(entry.asyncError, caller)
    if (entry.concurrent) entry.timeout = UNLIMITED
    entry.fn = async function () {
      const test = running(entry, timeout ?? 0)
      const run = () => body(test, row, passingDone(this, 'Jest'))
      await (entry.concurrent ? runConcurrently(entry, test, this, run) : run())
    }
    if (entry.concurrent) concurrentFunctions.set(entry, entry.fn)
  }
  return entries
}

/**
 * Undefined if Jest has refused the table, as it does an empty one. Jest then registers a single test that throws its
 * error, and injig leaves that test as it is.
 */
function rowOf(entry: Entry): unknown[] | undefined {
  try {
    return entry.fn() as unknown[]
  } catch {
    return undefined
  }
}

function soleTest(): RunningTest | undefined {
  const entry = runningEntry()
  return entry && !entry.concurrent ? running(entry) : undefined
}

// Only the preset's runtime keeps `automock` away from injig. InjigError would be mocked too, so this is a plain Error.
if (typeof useSetupHint !== 'function' || jest.isMockFunction(useSetupHint)) {
  throw new Error(
    "Jest's `automock` has mocked injig itself. Add to Jest's config: unmockedModulePathPatterns: ['/injig/']",
  )
}

useSetupHint(() => jestSetupHint(expect.getState().testPath))

if (isLoadedInTime) {
  const finishSoleTest = async () => {
    const entry = runningEntry()
    if (!entry) return
    // Under `it.failing`, what the guards find is the failure that was expected.
    const { faults, findings } = await finish(entry, hasPassedUnexpectedly(entry) ? [] : entry.errors)
    throwIfAny(faults)
    if (!entry.failing) throwIfAny(findings)
    else if (findings.length > 0) entry.errors.length = 0
  }
  atTopOfFile(() => {
    beforeAll(async () => {
      runLast(circus().rootDescribeBlock, finishSoleTest)
      placeTeardowns()
      await warmUpBeforeReset(() => entriesIn(circus().rootDescribeBlock).map(entry => running(entry)))
    }, UNLIMITED)
    afterEach(finishSoleTest, UNLIMITED)
    declareTeardown()
  })
}

const preparedBlocks = new WeakSet<object>()

/**
 * Adds the hook that loads each test's classes outside the test's timeout. The hook is declared with the block's first
 * injected test or hook, and not when injig is imported, so that the hooks of a setup file run before it.
 */
function prepareBlock(): void {
  const blocks = blocksAround(circus().currentDescribeBlock)
  if (circus().hasStarted || blocks.some(block => preparedBlocks.has(block))) return
  preparedBlocks.add(circus().currentDescribeBlock)
  beforeEach(async () => {
    const test = soleTest()
    if (test) await warmUp(test)
  }, UNLIMITED)
}

export const jestRunner: Runner = {
  doubles: createJestDoubles(jest),
  it,
  collecting: () => (circus().hasStarted ? [] : blocksAround(circus().currentDescribeBlock)),
  addTests(registration) {
    prepareBlock()
    return addTests(registration)
  },
  addHook({ kind, timeout }, run) {
    prepareBlock()
    const register = kind === 'beforeEach' ? beforeEach : afterEach
    register(async function (this: unknown) {
      const test = soleTest()
      if (test) await run(test, passingDone(this, 'Jest'))
    }, timeout)
  },
  suiteWithTeardown,
  runningTest: soleTest,
}
