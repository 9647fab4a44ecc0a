/** How a user's function is called under Jest, which cannot see its parameters. */
import type { CallUser } from '../harness/runner.js'
import { afterRealTime } from '../inject/clock.js'
import { InjigError } from '../inject/errors.js'
import { isThenable } from '../inject/task.js'

export function passingDone(self: unknown): CallUser {
  return (takesDone, call) => (takesDone ? untilDone(done => call(self, done)) : refuseGenerator(call(self, undefined)))
}

function untilDone(call: (done: unknown) => unknown): Promise<void> {
  return new Promise((resolve, reject) => {
    let isDone = false
    const done = (reason?: unknown) => {
      if (isDone) throw new InjigError({ code: 'invalid-argument', problem: 'done was called more than once' })
      isDone = true
      // Later, so that whatever the function still throws or returns counts first.
      void Promise.resolve().then(() => (reason ? reject(reason) : resolve()))
    }
    const result = call(done)
    if (!isThenable(result)) return
    const fault = {
      code: 'missing-annotation',
      problem: "a parameter with no type annotation is Jest's `done`, but this function also returns a promise",
      fix: 'Write the type of the parameter if it is to be injected. Otherwise use either `done` or a promise.',
    }
    reject(new InjigError(fault))
    // It was most likely handed `done` in place of an object, and fails for that reason.
    result.then(undefined, () => {})
  })
}

function refuseGenerator(result: unknown): unknown {
  if (!/^\[object (Async)?Generator]$/.test(Object.prototype.toString.call(result))) return result
  throw new InjigError({
    code: 'invalid-argument',
    problem: 'a generator function would never be run',
    fix: 'Use an async function.',
  })
}

/** Jest's timeout, for work that Jest does not time. */
export function timed(milliseconds: number, what: 'test' | 'hook', work: () => unknown): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const cancel = afterRealTime(milliseconds, () =>
      reject(new Error(`Exceeded timeout of ${milliseconds} ms for a ${what}.`)),
    )
    new Promise(started => started(work())).then(resolve, reject).finally(cancel)
  })
}
