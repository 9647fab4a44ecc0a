export interface DescribedNode {
  readonly id: number
  readonly key: string
  readonly kind: 'real' | 'mock' | 'spy' | 'absent'
  readonly reason: string
  /** The file and line of the binding or, for an unbound class, of the class. */
  readonly at: string | undefined
  /**
   * The time spent in the constructor or factory and the start hooks. Undefined until the object is built, and for a
   * transient.
   */
  readonly buildMilliseconds: number | undefined
  /** The `performance.now()` at which the build began. Undefined if the build was not timed, or failed. */
  readonly startedAt: number | undefined
  readonly dependencies: readonly number[]
  /** The dependencies that are built only on demand, such as the `T` of a `Provider<T>`. */
  readonly lazyDependencies: readonly number[]
}

/** An injector's graph. Its fields may change between releases. */
export interface Description {
  /** Each node's `id` is its index here. */
  readonly nodes: readonly DescribedNode[]
  readonly roots: readonly number[]
  /** The graph as a tree. */
  toString(): string
  toMermaid(): string
}
