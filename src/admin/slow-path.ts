import type { GraphNode } from './data.js'

interface Chain {
  readonly id: number
  readonly milliseconds: number
  readonly rest: Chain | undefined
}

/**
 * The ids along the chain of dependencies with the most build time. The search is depth first, and uses a list in place
 * of recursion, so that a deep graph cannot overflow the stack.
 */
export function slowPathOf(nodes: readonly GraphNode[]): number[] {
  const chains = new Map<number, Chain>()
  const entered = new Set<number>()
  const slowestOf = (ids: readonly number[]) =>
    ids.reduce<Chain | undefined>((slowest, id) => {
      const chain = chains.get(id)
      return chain && chain.milliseconds > (slowest?.milliseconds ?? 0) ? chain : slowest
    }, undefined)

  const all = nodes.map(node => node.id)
  const pending = all.toReversed()
  for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
    const node = nodes[id]
    if (!node || chains.has(id)) continue
    const awaited = node.dependencies.filter(other => !node.lazyDependencies.includes(other))
    if (entered.has(id)) {
      const rest = slowestOf(awaited)
      chains.set(id, { id, milliseconds: (node.buildMilliseconds ?? 0) + (rest?.milliseconds ?? 0), rest })
    } else {
      entered.add(id)
      pending.push(id)
      for (const other of awaited) if (!entered.has(other)) pending.push(other)
    }
  }

  const path: number[] = []
  const built = all.filter(id => nodes[id]?.buildMilliseconds !== undefined)
  for (let chain = slowestOf(built); chain; chain = chain.rest) path.push(chain.id)
  return path
}
