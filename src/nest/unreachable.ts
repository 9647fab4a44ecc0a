/** Bindings and mocks that could not reach the application. Going on would leave the real object in their place. */
import { printType } from '../inject/metadata/print.js'
import { roleOf } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import type { Resolution } from '../inject/plan/state.js'
import type { Edges, KeyedGraph } from './edges.js'
import type { Graph } from './graph.js'
import { type NestToken, printToken } from './scan.js'

/** Nest gives all the consumers in a module the same object. */
export function checkConsumerBindings(graph: Graph, planner: Planner, site: Site): void {
  for (const { binding } of site.level.entries()) {
    const { consumer, key, place } = binding
    if (!consumer || !graph.byKey.has(consumer.value)) continue
    planner.report(site, {
      code: 'not-replaceable',
      problem: `Nest builds ${consumer.value.name}, so ${printType(key)} cannot be bound for it alone`,
      path: [],
      at: place(),
      fix: 'Drop .for(…), and bind it for the whole application.',
    })
  }
}

/** A shared application was built before the test, from the `shared` modules alone. */
export function checkShared(keyed: KeyedGraph, edges: Edges, planner: Planner, site: Site): void {
  const isNew = ({ node }: Resolution) =>
    planner.sites.has(node) && keyed.keyOf(node) === undefined && roleOf(node) !== 'absent'
  // Routes hold on to their methods, and a scoped class has other instances than the test's.
  const canBeSpiedOn = (key: NestToken) =>
    (keyed.graph.byKey.get(key) ?? []).every(
      each => each.kind === 'provider' && !each.isTransient && !keyed.graph.perRequest.has(each),
    )
  const missing = [...edges.missing].map(([{ token }, all]) => [token, all] as const)
  for (const [key, all] of [...edges.byKey, ...missing]) {
    const edge = all.find(each => isNew(each) && !(roleOf(each.node) === 'spy' && canBeSpiedOn(key)))
    if (!edge) continue
    planner.report(site, {
      code: 'shared-mock',
      problem: `the shared Nest application keeps its own ${printToken(key)}, whatever one test puts in its place`,
      path: [],
      at: edge.node.place,
      fix: 'Bind a fake beside it in `shared`, or move nestModule() to `modules`, which gives each test its own.',
    })
  }
}
