import type { Scope } from '../modules/declarations.js'
import { nested, runTask, type Task } from '../task.js'

/** One injector's objects in custom scopes. */
export class ScopedObjects {
  /**
   * The id that is passed to `Scope.get`, by slot. Each injector has its own ids, so two injectors can share a scope.
   */
  readonly #ids: object[] = []
  /**
   * A scope stores the promise of an async build. This holds each such promise's value once it has settled, so that a
   * `Provider` can give the value without waiting. The array is empty until then.
   */
  readonly #boxes = new WeakMap<Promise<unknown>, unknown[]>();

  *obtain(scope: Scope, slot: number, create: () => Task<unknown>): Task<unknown> {
    this.#ids[slot] ??= {}
    const stored = scope.get(this.#ids[slot], () => this.#make(create()))
    const box = stored instanceof Promise ? this.#boxes.get(stored) : undefined
    if (!box) return stored
    return box.length > 0 ? box[0] : yield stored as Promise<unknown>
  }

  #make(create: Task<unknown>): unknown {
    const boxed = runTask(inBox(create))
    if (Array.isArray(boxed)) return boxed[0]
    const promise: Promise<unknown> = boxed.then(box => {
      this.#boxes.set(promise, box)
      return box[0]
    })
    this.#boxes.set(promise, [])
    return promise
  }
}

function* inBox(task: Task<unknown>): Task<unknown[]> {
  return [yield* nested(task)]
}
