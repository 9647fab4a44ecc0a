// The real timers are saved when this file loads, so that a test's fake timers cannot hold up a shutdown.
const { setTimeout: startTimer, clearTimeout: stopTimer, performance: clock } = globalThis
const wasFakedBeforeLoad = 'clock' in startTimer || '_isMockFunction' in startTimer

export const now: () => number = clock.now.bind(clock)

/** Calls back after some real time, even under fake timers. Gives a function that cancels the call. */
export function afterRealTime(milliseconds: number, callback: () => void): () => void {
  if (milliseconds >= 2 ** 31) return () => {}
  if (wasFakedBeforeLoad) {
    const signal = AbortSignal.timeout(Math.ceil(milliseconds))
    signal.addEventListener('abort', callback)
    return () => signal.removeEventListener('abort', callback)
  }
  const timer = startTimer(callback, milliseconds)
  return () => stopTimer(timer)
}

export const TIMED_OUT = Symbol('timed out')

/** Gives the result of `work`, or `TIMED_OUT` if that takes longer than some milliseconds of real time. */
export function within<T>(milliseconds: number, work: PromiseLike<T>): Promise<T | typeof TIMED_OUT> {
  return new Promise((resolve, reject) => {
    const cancel = afterRealTime(milliseconds, () => resolve(TIMED_OUT))
    Promise.resolve(work).then(resolve, reject).finally(cancel)
  })
}
