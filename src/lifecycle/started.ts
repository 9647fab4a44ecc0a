import type { Hook } from '../inject/modules/declarations.js'
import type { Node } from '../inject/plan/node.js'

export interface Started {
  readonly value: unknown
  readonly node: Node
  /**
   * Whether to call the object's own stop methods. True if the injector made it, and the methods are not a wrapped
   * object's.
   */
  readonly hasOwnHooks: boolean
  /** The bindings' `onStart` hooks that have run. `onStop` holds the hooks that are to run at shutdown. */
  onStart: readonly Hook[]
  onStop: readonly Hook[]
}

/** The objects that one injector has started, in order, and the objects that it has seen but must not start. */
export class StartedObjects {
  #inOrder: Started[] = []
  /** An index of `#inOrder`, built only when `find` is called. A graph that has only constructors never calls it. */
  #byValue: Map<unknown, Started> | undefined
  #indexed = 0
  #seen: WeakSet<object> | undefined

  constructor(private readonly parent: StartedObjects | undefined) {}

  add(started: Started): void {
    this.#inOrder.push(started)
  }

  find(object: object): Started | undefined {
    this.#byValue ??= new Map()
    for (const started of this.#inOrder.slice(this.#indexed)) this.#byValue.set(started.value, started)
    this.#indexed = this.#inOrder.length
    return this.#byValue.get(object)
  }

  /**
   * Notes an object that must not be started if a factory returns it: the injector did not make it, or it is starting
   * already.
   */
  see(object: object): void {
    this.#seen ??= new WeakSet()
    this.#seen.add(object)
  }

  knows(object: object): boolean {
    return !!(this.#seen?.has(object) || this.find(object) || this.parent?.knows(object))
  }

  takeAll(): Started[] {
    const all = this.#inOrder
    this.#inOrder = []
    this.#byValue = undefined
    this.#indexed = 0
    return all
  }
}
