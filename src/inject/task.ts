/**
 * Work that may or may not have to wait, written as a generator for `runTask`. A task yields a promise to await it. It
 * yields another task to have `runTask` run that task, which takes no room on the call stack. So the same code serves
 * both `get` and `getSync`, and a graph of any depth can be walked.
 */
export type Task<T> = Generator<Task<unknown> | PromiseLike<unknown>, T, unknown>

/** `yield* nested(task)` is `yield task` with its result typed. */
export function* nested<T>(task: Task<T> | PromiseLike<T>): Task<T> {
  return (yield task) as T
}

/**
 * A task that only gives a result. With it, a plain function can return either a result or some other task. That is
 * quicker than a generator that delegates with `yield*`.
 */
// biome-ignore lint/correctness/useYield: there is nothing to wait for
export function* done<T>(result: T): Task<T> {
  return result
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return (
    ((typeof value === 'object' && value !== null) || typeof value === 'function') &&
    typeof (value as { then?: unknown }).then === 'function'
  )
}

/**
 * Runs a task. Gives the result itself if the task never had to wait, and otherwise a promise. `T` must not be
 * thenable.
 */
export function runTask<T>(task: Task<T>): T | Promise<T> {
  return resume([task], undefined, false) as T | Promise<T>
}

function resume(stack: Task<unknown>[], result: unknown, hasFailed: boolean): unknown {
  let value = result
  let failed = hasFailed
  for (let task = stack.at(-1); task; task = stack.at(-1)) {
    try {
      const step: ReturnType<Task<unknown>['next']> = failed ? task.throw(value) : task.next(value)
      failed = false
      value = step.value
      if (step.done) {
        stack.pop()
      } else if ('then' in step.value) {
        return Promise.resolve(step.value).then(
          settled => resume(stack, settled, false),
          error => resume(stack, error, true),
        )
      } else {
        stack.push(step.value)
      }
    } catch (error) {
      stack.pop()
      failed = true
      value = error
    }
  }
  if (failed) throw value
  return value
}
