/**
 * A mock that is called after its test has ended cannot fail that test any more. Under `'strict'`, such a call fails
 * the test's file instead.
 */
import { afterRealTime } from '../inject/clock.js'
import { type Fault, throwIfAny } from '../inject/errors.js'
import { lateCall } from './faults.js'
import type { Call } from './spy-log.js'
import { warn } from './warn.js'

/** What the guards need of the runner's test. */
export interface GuardedTest {
  readonly name: string
  /** The test's file, and then its describe blocks. */
  readonly suites: readonly object[]
  afterSuite(suite: object, step: () => Promise<void>): void
}

/** For each file that is running strict tests: the late calls that it has had so far. */
const faultsByFile = new WeakMap<object, Fault[]>()

export function watchFileOf({ suites: [file], afterSuite }: GuardedTest): void {
  if (!file || faultsByFile.has(file)) return
  const faults: Fault[] = []
  faultsByFile.set(file, faults)
  afterSuite(file, async () => {
    // A timer that an earlier test left behind fires during the next test. The file's last test has no next one, so its
    // timers that are already due get this one turn.
    await new Promise<void>(resolve => afterRealTime(0, resolve))
    faultsByFile.delete(file)
    throwIfAny(faults)
  })
}

/**
 * Gives a function that reports a test's first late call. That function holds none of the test's objects, because a
 * mock that outlives the test keeps it in memory.
 */
export function lateCallReporter(test: GuardedTest, isStrict: boolean, at: string | undefined, unawaited?: string) {
  let isReported = false
  return (call: Call): void => {
    if (isReported) return
    isReported = true
    const fault = { ...lateCall(call, `the test ${JSON.stringify(test.name)}`, unawaited), at }
    const faults = isStrict ? faultsByFile.get(test.suites[0] as object) : undefined
    if (faults) faults.push(fault)
    else warn(fault)
  }
}
