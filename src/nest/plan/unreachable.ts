/** Finds the bindings and mocks that cannot reach the application. Without a fault, the real object would stay in place. */
import { APP_GUARD, APP_INTERCEPTOR, APP_PIPE, DiscoveryService } from '@nestjs/core'
import { InjigError } from '../../inject/errors.js'
import { printKey } from '../../inject/keys/print-code.js'
import type { Level } from '../../inject/modules/level.js'
import { firstOfEach } from '../../inject/plan/graph.js'
import { chainOf, type Node, roleOf } from '../../inject/plan/node.js'
import type { Planner } from '../../inject/plan/planner.js'
import type { Resolution } from '../../inject/plan/state.js'
import type { AnyClass } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import type { Component, Graph } from '../graph/graph.js'
import { isMarkedForDiscovery } from '../graph/marks.js'
import { type NestToken, printToken } from '../graph/wrappers.js'
import type { Edges } from './edges.js'
import type { KeyedGraph } from './keyed-graph.js'
import { typeOfToken } from './points.js'

/** Refuses `bind(Mailer).for(Users)` if Nest builds `Users`: Nest gives every consumer in a module the same object. */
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
  const clients = [...edges.clients].map(([{ owner, field }, edge]) => [`${owner.name}.${field}`, [edge]] as const)
  return [...edges.byKey, ...missing, ...clients]
    .flatMap(([key, all]) => all.map(({ node, source }) => ({ key, node, source })))
    .filter(({ node }) => planner.nodes.has(node) && keyed.keyOf(node) === undefined && roleOf(node) !== 'absent')
}

/** Refuses a mock or binding that arrives after the application was planned. A late spy is fine: it replaces nothing. */
export function checkLate(keyed: KeyedGraph, edges: Edges, planner: Planner): void {
  const { before, extensions } = planner
  const isNewWrapper = ({ declaration }: Node) =>
    declaration?.kind === 'wrapper' && declaration !== extensions.policy?.spy && !before.used.has(declaration)
  // A new node that only passes on a mock which the application holds already changes nothing.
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
      : `Take Mocked<…> as a parameter of the test or a hook, or start with it: h.start(bindMock(${printKey(typeOfToken(change.key))}))`,
  })
}

/** Refuses what one test would change in a shared application, which is built from the `shared` modules alone. */
export function checkShared(keyed: KeyedGraph, edges: Edges, planner: Planner): void {
  // A route holds on to the methods of its controller and filters, and a scoped class has other instances than the test's.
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

/** Refuses a spy on a shared application's middleware or enhancers, whose classes are known only once it has started. */
export function checkSharedHttp(graph: Graph, classes: Iterable<AnyClass>, planner: Planner): void {
  // With `{ provide: APP_GUARD, useExisting: Porter }`, each request looks up `porter.canActivate`, so a spy is heard.
  const isLookedUp = (value: AnyClass) =>
    [APP_GUARD, APP_PIPE, APP_INTERCEPTOR]
      .flatMap(token => graph.byKey.get(token) ?? [])
      .some(({ dependencies }) => dependencies.some(({ provider }) => provider?.class === value))
  for (const value of classes) {
    const isSpied = planner.state.requested.get(planner.id(typeOfToken(value)))?.as === 'spy'
    if (isSpied && !isLookedUp(value)) throw new InjigError(keepsItsOwn(value))
  }
}

/**
 * The mocks that are hidden from `DiscoveryService`, such as that of an `@OnEvent` listener, and that nothing injects.
 * They can never be called, so asserting that they were not called proves nothing.
 */
export function undiscoveredMocks({ graph }: KeyedGraph, edges: Edges, planner: Planner): Set<Node> {
  const isInjected = (component: Component) => graph.consumers.has(component)
  if (!graph.byKey.get(DiscoveryService)?.some(isInjected)) return new Set()
  const isOnlyDiscovered = (each: Component) =>
    each.kind === 'provider' && !isInjected(each) && !!each.class && isMarkedForDiscovery(each.class)
  const [hidden, reached] = [true, false].map(wanted =>
    [...edges.byKey].flatMap(([key, all]) => (!!graph.byKey.get(key)?.every(isOnlyDiscovered) === wanted ? all : [])),
  ) as [Resolution[], Resolution[]]
  const received = [
    ...reached,
    ...planner.resolutions.filter(({ site, source }) => site.receiver && site.receiver !== source),
  ]
  const mocks = hidden.map(({ source }) => source).filter(node => roleOf(node) === 'mock')
  return new Set(mocks.filter(node => !received.some(({ source }) => source === node)))
}

function keepsItsOwn(key: NestToken) {
  return {
    code: 'shared-mock',
    problem: `the shared Nest application keeps its own ${printToken(key)}, whatever one test puts in its place`,
    fix: 'Bind a fake beside it in `shared`, or move nestModule() to `modules`, which gives each test its own.',
  } as const
}
