import type { AnyClass } from '../../metadata/model.js'
import { withMixinBase } from '../graph/wrappers.js'

/** The application's objects that are in no module's list: its middleware, and the enhancers made with `new`. */
export class Unlisted {
  readonly #byClass = new Map<AnyClass, () => unknown>()

  /** `get` is called after the start. It gives undefined if the class has an instance for each request. */
  add(built: AnyClass, get: () => unknown): void {
    for (const key of withMixinBase(built)) {
      if (!this.#byClass.has(key)) this.#byClass.set(key, get)
    }
  }

  get classes(): Iterable<AnyClass> {
    return this.#byClass.keys()
  }

  /** The first instance of a class that the application has. */
  instanceOf(key: AnyClass): unknown {
    return this.#byClass.get(key)?.()
  }
}
