export interface DescribedNode {
  readonly id: number
  readonly key: string
  readonly kind: 'real' | 'mock' | 'spy' | 'absent'
  readonly reason: string
  /** Where it is bound, or else declared. */
  readonly at: string | undefined
  /** The time in its constructor or factory and start hooks. Undefined until it is built, and for what is not kept. */
  readonly buildMilliseconds: number | undefined
  /** The `performance.now()` at which its build began, if that was timed and has not failed. */
  readonly startedAt: number | undefined
  readonly dependencies: readonly number[]
  /** Those that it does not wait for, such as what a provider gives. */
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
