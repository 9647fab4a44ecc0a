import type { Graph, GraphNode } from '../data.js'

/** Beyond these a whole drawing is too slow to lay out at once, and too large to read. */
const WHOLE = { nodes: 100, edges: 250 }
const NEIGHBOURHOOD = { nodes: 24, edges: 100 }

/** A graph that can be followed in both directions. */
export class GraphIndex {
  readonly nodes: readonly GraphNode[]
  readonly slowPath: readonly GraphNode[]
  readonly isSmall: boolean
  readonly #needs: GraphNode[][]
  readonly #neededBy: GraphNode[][]

  constructor({ nodes, slowPath }: Graph) {
    const nodesOf = (ids: readonly number[]) => [...new Set(ids)].flatMap(id => nodes[id] ?? [])
    this.nodes = nodes
    this.slowPath = nodesOf(slowPath)
    this.#needs = nodes.map(node => nodesOf(node.dependencies))
    this.#neededBy = nodes.map(() => [])
    for (const node of nodes) for (const other of this.needs(node)) this.#neededBy[other.id]?.push(node)
    this.isSmall = nodes.length <= WHOLE.nodes && this.#needs.flat().length <= WHOLE.edges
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

  /** What is up to two steps from a node, the nearest first, and from each side in turn. */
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

function alternate<T>(one: readonly T[], other: readonly T[]): T[] {
  const longer = one.length > other.length ? one : other
  return longer.flatMap((_, index) => [one[index], other[index]]).filter(each => each !== undefined)
}
