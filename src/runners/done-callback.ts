/**
 * Jest and Mocha pass `done` to a function that declares a parameter. They only ever see injig's wrapper, which declares
 * none, so this file gives `done` to the user's function in their place.
 */
import type { CallUser } from '../harness/runner.js'
import { InjigError } from '../inject/errors.js'
import { isThenable } from '../inject/task.js'

/** `self` is the function's `this`, and `runner` is the runner's name for messages. */
export function passingDone(self: unknown, runner: 'Jest' | 'Mocha'): CallUser {
  return (takesDone, call) =>
    takesDone ? untilDone(runner, done => call(self, done)) : refuseGenerator(call(self, undefined))
}

function untilDone(runner: string, call: (done: unknown) => unknown): Promise<void> {
  return new Promise((resolve, reject) => {
    let isDone = false
    const done = (reason?: unknown) => {
      if (isDone) throw new InjigError({ code: 'invalid-argument', problem: 'done was called more than once' })
      isDone = true
      // The promise settles a tick later, so that an error which the function throws after `done()` still counts.
      void Promise.resolve().then(() => (reason ? reject(reason) : resolve()))
    }
    const result = call(done)
    if (!isThenable(result)) return
    const fault = {
      code: 'missing-annotation',
      problem: `a parameter with no type annotation is ${runner}'s \`done\`, but this function also returns a promise`,
      fix: 'Write the type of the parameter if it is to be injected. Otherwise use either `done` or a promise.',
    }
    reject(new InjigError(fault))
    // The function most likely took `done` for an injected object, so its own error would only mislead.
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
