/** The whole application as nodes, for `describe()` and failure reports. A plan itself holds only the keys that it names. */
import { Entry } from '../../inject/modules/level.js'
import { Node } from '../../inject/plan/node.js'
import { type Component, reasonFor } from '../graph/graph.js'
import type { NestToken } from '../graph/wrappers.js'
import type { Edges } from './edges.js'
import type { KeyedGraph } from './keyed-graph.js'

/** Pairs the application, and each object that Nest builds, with the nodes of its dependencies. */
export function outlineOf(keyed: KeyedGraph, edges: Edges, application: Node, planned: readonly Node[]) {
  const { byKey } = keyed.graph
  const built = new Map(planned.map(node => [keyed.keyOf(node), node]))
  built.delete(undefined)
  for (const [binding, key] of keyed.keyOfBinding) {
    if (built.has(key) || edges.byKey.has(key)) continue
    const { level } = application
    const [point] = keyed.pointsOf(key)
    const origin = new Entry(binding, level, 0, undefined)
    const node = new Node({ type: point.type, point, level, trail: application }, origin.identity, { origin })
    // This node is only for display. No edge leads to it, so its `make` is never called.
    built.set(key, node.provideBy({ kind: 'external', reason: reasonFor(byKey.get(key) ?? []), make: () => undefined }))
  }

  const nodesOf = (keys: Iterable<NestToken>) => [
    ...new Set([...keys].flatMap(key => edges.byKey.get(key)?.map(edge => edge.node) ?? built.get(key) ?? [])),
  ]
  const providedTo = ({ dependencies }: Component) => dependencies.flatMap(each => (each.provider ? each.token : []))
  const held = [...built].map(
    ([key, node]) => [node, nodesOf((byKey.get(key as NestToken) ?? []).flatMap(providedTo))] as const,
  )
  return [[application, nodesOf(byKey.keys())] as const, ...held]
}
