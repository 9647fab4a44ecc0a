import { now } from '../inject/clock.js'
import type { DescribedNode } from '../inject/description.js'
import type { Injector } from '../inject/injector.js'
import { reachable } from '../inject/plan/graph.js'
import type { Graph } from './data.js'
import { slowPathOf } from './slow-path.js'

/**
 * An injector's graph. It leaves out the properties that no object needs, since a large file of them would crowd out
 * the objects.
 */
export function graphOf(injector: Injector): Graph {
  const description = injector.describe()
  const roots = description.roots.filter(id => !description.nodes[id]?.key.startsWith('Config<'))
  const kept = reachable(roots, id => description.nodes[id]?.dependencies ?? [])

  const keptNodes = description.nodes.filter(node => kept.has(node.id))
  const newIds = new Map(keptNodes.map((node, index) => [node.id, index]))
  const renumbered = (ids: readonly number[]) => ids.flatMap(id => newIds.get(id) ?? [])
  const origin = keptNodes.reduce((first, node) => Math.min(first, node.startedAt ?? first), Number.POSITIVE_INFINITY)
  const nodes = keptNodes.map((node, id) => ({
    id,
    key: node.key,
    kind: node.kind,
    reason: node.reason,
    at: node.at,
    ...timesOf(node, origin),
    dependencies: renumbered(node.dependencies),
    lazyDependencies: renumbered(node.lazyDependencies),
  }))
  return { nodes, roots: renumbered(description.roots), slowPath: slowPathOf(nodes) }
}

function timesOf({ startedAt, buildMilliseconds }: DescribedNode, origin: number) {
  if (startedAt === undefined) return { buildMilliseconds }
  const startMilliseconds = startedAt - origin
  if (buildMilliseconds !== undefined) return { startMilliseconds, buildMilliseconds }
  return { startMilliseconds, buildMilliseconds: Math.max(0, now() - startedAt), isUnfinished: true }
}
