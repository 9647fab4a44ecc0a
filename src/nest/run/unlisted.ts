import type { Point } from '../../inject/points/point.js'
import type { AnyClass } from '../../metadata/model.js'
import type { RequestContext } from '../graph/scan.js'
import { withMixinBase } from '../graph/wrappers.js'

/** Gives the request that a test stands for. `point` is where an object receives `REQUEST`, if one does. */
export type TestRequest = (point: Point | undefined) => Promise<RequestContext>

/** The application's objects that are in no module's list: its middleware, and the enhancers made with `new`. */
export class Unlisted {
  readonly #byClass = new Map<AnyClass, (request: TestRequest) => unknown>()

  /** `get` is called only after the start, and only if a test asks for the class. */
  add(built: AnyClass, get: (request: TestRequest) => unknown): void {
    for (const key of withMixinBase(built)) {
      if (!this.#byClass.has(key)) this.#byClass.set(key, get)
    }
  }

  get classes(): Iterable<AnyClass> {
    return this.#byClass.keys()
  }

  /** The application's first instance of a class, or a promise of it. Undefined if the application has none. */
  instanceOf(key: AnyClass, request: TestRequest): unknown {
    return this.#byClass.get(key)?.(request)
  }
}
