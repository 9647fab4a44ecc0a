/** Bindings and mocks that could not reach the application. Going on would leave the real object in their place. */
import { APP_GUARD, APP_INTERCEPTOR, APP_PIPE } from '@nestjs/core'
import { InjigError } from '../../inject/errors.js'
import type { Level } from '../../inject/modules/level.js'
import { firstOfEach } from '../../inject/plan/graph.js'
import { chainOf, type Node, roleOf } from '../../inject/plan/node.js'
import type { Planner } from '../../inject/plan/planner.js'
import type { AnyClass } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import type { Graph } from '../graph/graph.js'
import { type NestToken, printToken } from '../graph/scan.js'
import type { Edges } from './edges.js'
import type { KeyedGraph } from './keyed-graph.js'
import { typeOfToken } from './points.js'

/** Nest gives all the consumers in a module the same object. */
export function checkConsumerBindings(graph: Graph, planner: Planner, level: Level): void {
  for (const { binding } of level.hasVariants ? level.entries() : []) {
    const { consumer, key, place } = binding
    if (!consumer || !graph.byKey.has(consumer.value)) continue
    planner.faults.push({
      code: 'not-replaceable',
      problem: `Nest builds ${consumer.value.name}, so ${printType(key)} cannot be bound for it alone`,
      at: place(),
      fix: 'Drop .for(…), and bind it for the whole application.',
    })
  }
}

/** The edges that give something other than Nest's object, and that no earlier plan had. */
function changesIn(keyed: KeyedGraph, edges: Edges, planner: Planner) {
  const missing = [...edges.missing].map(([{ token }, all]) => [token, all] as const)
  return [...edges.byKey, ...missing]
    .flatMap(([key, all]) => all.map(({ node, source }) => ({ key, node, source })))
    .filter(({ node }) => planner.nodes.has(node) && keyed.keyOf(node) === undefined && roleOf(node) !== 'absent')
}

/** What a running injector is asked for comes too late to be put into its application. A spy goes on the object itself. */
export function checkLate(keyed: KeyedGraph, edges: Edges, planner: Planner): void {
  const { before, extensions } = planner
  const isNewWrapper = ({ declaration }: Node) =>
    declaration?.kind === 'wrapper' && declaration !== extensions.policy?.spy && !before.used.has(declaration)
  // A derived key, or a mock that is asked for late, may only pass on an earlier mock.
  const isNewObject = (source: Node) =>
    keyed.keyOf(source) === undefined &&
    chainOf(source, each => ['mock', 'link'].includes(each.provider.kind)).every(each => planner.nodes.has(each))
  const change = changesIn(keyed, edges, planner).find(
    ({ node, source }) => isNewObject(source) || chainOf(node, each => each.isWrapper).some(isNewWrapper),
  )
  // The planner itself refuses most changes to a key that it has planned.
  if (!change || planner.faults.some(fault => fault.code === 'planned-otherwise')) return
  const name = printToken(change.key)
  planner.faults.push({
    code: 'planned-otherwise',
    problem: `${name} is replaced after this test's Nest application was planned with its own`,
    at: change.node.place,
    fix: change.node.declaration
      ? "Give the module to the test itself: it.with(MyModule)('name', …)"
      : `Take Mocked<…> as a parameter of the test or a hook, or start with it: h.start(bindMock(${name}))`,
  })
}

/** A shared application was built before the test, from the `shared` modules alone. */
export function checkShared(keyed: KeyedGraph, edges: Edges, planner: Planner): void {
  // Routes hold on to their methods, and a scoped class has other instances than the test's.
  const canBeSpiedOn = (key: NestToken) =>
    (keyed.graph.byKey.get(key) ?? []).every(
      each => each.kind === 'provider' && !each.isTransient && !keyed.graph.perRequest.has(each),
    )
  const refused = changesIn(keyed, edges, planner).filter(
    ({ key, node }) => roleOf(node) !== 'spy' || !canBeSpiedOn(key),
  )
  for (const { key, node } of firstOfEach(refused, ({ key }) => key))
    planner.faults.push({ ...keepsItsOwn(key), at: node.place })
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
