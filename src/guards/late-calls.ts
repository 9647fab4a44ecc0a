/** A call that comes after its test cannot fail that test, so it fails the file. */
import { afterRealTime } from '../inject/clock.js'
import { type Fault, throwIfAny } from '../inject/errors.js'
import { lateCall } from './faults.js'
import type { Call } from './spy-log.js'
import { warn } from './warn.js'

/** What the guards need of the runner's test. */
export interface GuardedTest {
  readonly name: string
  /** Its file comes first. */
  readonly suites: readonly object[]
  afterSuite(suite: object, step: () => Promise<void>): void
}

/** For each file that is running strict tests, its faults so far. */
const faultsByFile = new WeakMap<object, Fault[]>()

export function watchFileOf({ suites: [file], afterSuite }: GuardedTest): void {
  if (!file || faultsByFile.has(file)) return
  const faults: Fault[] = []
  faultsByFile.set(file, faults)
  afterSuite(file, async () => {
    // The last test has no other after it, during which its timers that are due would run.
    await new Promise<void>(resolve => afterRealTime(0, resolve))
    faultsByFile.delete(file)
    throwIfAny(faults)
  })
}

/** Reports a test's first late call. It holds none of the test's objects, as a stray mock keeps it alive. */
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
