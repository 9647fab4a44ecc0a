import type { FailureReport, Graph, GraphNode } from '../data.js'
import { qualifiersOf } from './namesakes.js'

/** A graph with more nodes or edges than this is too slow to lay out at once, and too large to read. */
const WHOLE = { nodes: 100, edges: 250 }
const NEIGHBOURHOOD = { nodes: 24, edges: 100 }
/** A chain that takes less time than this is not worth a mark, though it is the slowest. */
const SLOW_MILLISECONDS = 50

/** A graph that can be followed in both directions, with what a failed test's report says of its nodes. */
export class GraphIndex {
  readonly nodes: readonly GraphNode[]
  /** Empty if no chain was slow. */
  readonly slowPath: readonly GraphNode[]
  /** The nodes that had a part in a failure, with the likeliest cause first. */
  readonly suspects: readonly GraphNode[]
  readonly isSmall: boolean
  readonly #needs: GraphNode[][]
  readonly #neededBy: GraphNode[][]
  readonly #qualifiers: ReadonlyMap<GraphNode, string>

  constructor(
    { nodes, slowPath }: Graph,
    readonly failure: FailureReport | undefined,
  ) {
    const nodesOf = (ids: readonly number[]) => [...new Set(ids)].flatMap(id => nodes[id] ?? [])
    this.nodes = nodes
    const slowest = nodesOf(slowPath)
    this.slowPath = buildTimeOf(slowest) >= SLOW_MILLISECONDS ? slowest : []
    this.suspects = failure ? nodesOf([...failure.inError, ...failure.madeUp.flatMap(use => use.nodes)]) : []
    this.#needs = nodes.map(node => nodesOf(node.dependencies))
    this.#neededBy = nodes.map(() => [])
    for (const node of nodes) for (const other of this.needs(node)) this.#neededBy[other.id]?.push(node)
    this.isSmall = nodes.length <= WHOLE.nodes && this.#needs.flat().length <= WHOLE.edges
    this.#qualifiers = qualifiersOf(nodes, this)
  }

  /** What tells a node from others with the same key, if there are any. */
  qualifierOf(node: GraphNode): string | undefined {
    return this.#qualifiers.get(node)
  }

  madeUpBy({ id }: GraphNode): string[] {
    return this.failure?.madeUp.filter(use => use.nodes.includes(id)).map(use => use.line) ?? []
  }

  isInError({ id }: GraphNode): boolean {
    return this.failure?.inError.includes(id) ?? false
  }

  isSuspect(node: GraphNode): boolean {
    return this.suspects.includes(node)
  }

  /**
   * The chain that the drawing marks. On a failed test's page, red is kept for the nodes that had a part in the
   * failure.
   */
  get markedPath(): readonly GraphNode[] {
    return this.failure ? [] : this.slowPath
  }

  /** Where a reader should start, if the whole graph does not fit. */
  get start(): GraphNode | undefined {
    return this.suspects[0] ?? this.slowPath[0] ?? this.nodes[0]
  }

  needs(node: GraphNode): readonly GraphNode[] {
    return this.#needs[node.id] ?? []
  }

  neededBy(node: GraphNode): readonly GraphNode[] {
    return this.#neededBy[node.id] ?? []
  }

  neighbours(node: GraphNode): GraphNode[] {
    return [...this.needs(node), ...this.neededBy(node)]
  }

  /**
   * The nodes up to two steps from `centre`. The nearest come first, and dependencies alternate with dependants, so
   * that a limit cuts both alike.
   */
  around(centre: GraphNode): GraphNode[] {
    const chosen = new Set([centre])
    const [needs, neededBy] = [this.needs(centre), this.neededBy(centre)]
    const further = alternate(
      needs.flatMap(node => this.needs(node)),
      neededBy.flatMap(node => this.neededBy(node)),
    )
    let edges = 0
    for (const node of new Set([...alternate(needs, neededBy), ...further])) {
      if (chosen.size >= NEIGHBOURHOOD.nodes || edges >= NEIGHBOURHOOD.edges) break
      edges += this.neighbours(node).filter(other => chosen.has(other)).length
      chosen.add(node)
    }
    return [...chosen]
  }
}

export function buildTimeOf(nodes: readonly GraphNode[]): number {
  return nodes.reduce((sum, node) => sum + (node.buildMilliseconds ?? 0), 0)
}

function alternate<T>(one: readonly T[], other: readonly T[]): T[] {
  const longer = one.length > other.length ? one : other
  return longer.flatMap((_, index) => [one[index], other[index]]).filter(each => each !== undefined)
}
