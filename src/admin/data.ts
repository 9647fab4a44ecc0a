/**
 * The data that the page is given, and that the console serves as JSON. The browser's code shares this file, so it
 * imports nothing.
 */

export type Json = string | number | boolean | null | readonly Json[] | { readonly [name: string]: Json }

export interface GraphNode {
  readonly id: number
  readonly key: string
  /** Only the page of a plan that failed has `unbuilt` and `fault` nodes. */
  readonly kind: 'real' | 'mock' | 'spy' | 'absent' | 'unbuilt' | 'fault'
  readonly reason: string
  readonly at?: string | undefined
  /** When this object's build began, counted from the start of the first object's build. */
  readonly startMilliseconds?: number | undefined
  readonly buildMilliseconds?: number | undefined
  /** The object is still being built, and `buildMilliseconds` is the time so far. */
  readonly isUnfinished?: boolean
  readonly dependencies: readonly number[]
  /** The dependencies that this object does not wait for, such as the `T` behind a `Provider<T>`. */
  readonly lazyDependencies: readonly number[]
}

export interface Graph {
  /** Each node's `id` is its index here. */
  readonly nodes: readonly GraphNode[]
  readonly roots: readonly number[]
  /** The chain of dependencies with the most build time, from the object that waited down to the first one built. */
  readonly slowPath: readonly number[]
}

export interface HealthReport {
  /** The injector's state, such as `starting` or `running`. */
  readonly state: string
  readonly status: string
  readonly indicators: readonly { readonly name: string; readonly healthy: boolean; readonly error?: string }[]
}

export interface PropertyReport {
  readonly name: string
  readonly value?: Json
  /** Why the property has no value to show. */
  readonly note?: string
  readonly source?: string
  /** For a bridged property: the name of the property whose value it takes. */
  readonly bridgedTo?: string
}

export interface ResourceReport {
  readonly name: string
  readonly data?: Json
  /** Why there is no data, if the resource was not asked. */
  readonly note?: string
  readonly error?: string
}

export interface ConsoleData {
  readonly graph: Graph
  readonly health: HealthReport
  readonly properties: readonly PropertyReport[]
  readonly resources: readonly ResourceReport[]
}

export interface FailureReport {
  readonly message: string
  /** Each unstubbed call or read, with the likeliest cause first, and the ids of the mocks that may have made it. */
  readonly madeUp: readonly { readonly line: string; readonly nodes: readonly number[] }[]
  /** The ids of the nodes that the message names. */
  readonly inError: readonly number[]
}

export type PageData = ConsoleData | { readonly graph: Graph; readonly failure?: FailureReport }
