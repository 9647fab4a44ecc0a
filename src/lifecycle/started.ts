import type { Hook } from '../inject/modules/declarations.js'
import type { Node } from '../inject/plan/node.js'

export interface Started {
  readonly value: unknown
  readonly node: Node
  /** Whether its own stop methods count: the injector made it, and they are not another object's. */
  readonly hasOwnHooks: boolean
  /** The binding hooks that have run, and that are to run. */
  onStart: readonly Hook[]
  onStop: readonly Hook[]
}

/** What one injector has started, in order, and what else it has seen. */
export class StartedObjects {
  #inOrder: Started[] = []
  /** Filled only when asked: a graph of constructors never asks. */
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

  /** Notes an object that must not be started if a factory gives it again: it is not ours, or it is starting. */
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
