/** Bindings and mocks that could not reach the application. Going on would leave the real object in their place. */
import { APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core'
import { InjigError } from '../inject/errors.js'
import type { AnyClass } from '../inject/metadata/model.js'
import { printType } from '../inject/metadata/print.js'
import { roleOf } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import type { Resolution } from '../inject/plan/state.js'
import type { Edges, KeyedGraph } from './edges.js'
import type { Graph } from './graph.js'
import { typeOfToken } from './points.js'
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
    planner.nodes.has(node) && keyed.keyOf(node) === undefined && roleOf(node) !== 'absent'
  // Routes hold on to their methods, and a scoped class has other instances than the test's.
  const canBeSpiedOn = (key: NestToken) =>
    (keyed.graph.byKey.get(key) ?? []).every(
      each => each.kind === 'provider' && !each.isTransient && !keyed.graph.perRequest.has(each),
    )
  const missing = [...edges.missing].map(([{ token }, all]) => [token, all] as const)
  for (const [key, all] of [...edges.byKey, ...missing]) {
    const edge = all.find(each => isNew(each) && !(roleOf(each.node) === 'spy' && canBeSpiedOn(key)))
    if (!edge) continue
    planner.report(site, { ...keepsItsOwn(key), path: [], at: edge.node.place })
  }
}

/** The same for the classes that show only once its HTTP application is made. */
export function checkSharedHttp(graph: Graph, classes: Iterable<AnyClass>, planner: Planner): void {
  // Routes look up the method of such a provider at each request. A filter's they hold on to.
  const isLookedUp = (value: AnyClass) =>
    [APP_GUARD, APP_PIPE, APP_INTERCEPTOR]
      .flatMap(token => graph.byKey.get(token) ?? [])
      .some(({ dependencies }) => dependencies.some(({ provider }) => provider?.class === value))
  for (const value of classes) {
    const isSpied = planner.state.requested.get(planner.id(typeOfToken(value)))?.as === 'spy'
    if (isSpied && !isLookedUp(value)) throw new InjigError(keepsItsOwn(value))
  }
}

function keepsItsOwn(key: NestToken) {
  return {
    code: 'shared-mock',
    problem: `the shared Nest application keeps its own ${printToken(key)}, whatever one test puts in its place`,
    fix: 'Bind a fake beside it in `shared`, or move nestModule() to `modules`, which gives each test its own.',
  } as const
}
