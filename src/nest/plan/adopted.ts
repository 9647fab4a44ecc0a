/**
 * Middleware, and enhancers that are made with `new`, are in no module's list, so no plan can know that the application
 * will have them. A test's `Spied<Stamp>` is therefore first planned as a class for injig to build. Such a node is then
 * adopted: it gives the application's own instance, and injig builds one only if the application turns out to have none.
 */
import { groupBy } from '../../inject/plan/graph.js'
import { loadedClass } from '../../inject/plan/load-class.js'
import type { Edge, Making, Node, Provider } from '../../inject/plan/node.js'
import type { Planner } from '../../inject/plan/planner.js'
import type { Resolution } from '../../inject/plan/state.js'
import type { Point } from '../../inject/points/point.js'
import type { AnyClass } from '../../metadata/model.js'
import { isDecorated } from './layers.js'
import { plainPoint } from './points.js'

/** The methods that Nest calls on middleware, guards, interceptors, pipes and filters. */
const ROLE_METHODS = ['use', 'canActivate', 'intercept', 'transform', 'catch']

const lookups = new WeakSet<Point>()
const fallbacks = new WeakMap<Node, Edge>()

/** The point by which a running application asks whether the test has anything for a class. */
export function lookupPoint(value: AnyClass): Point {
  const point = { ...plainPoint(value), optional: true }
  lookups.add(point)
  return point
}

/** For an adopted node, the edge to the instance that injig would build. Undefined for any other node. */
export function fallbackOf(node: Node): Edge | undefined {
  return fallbacks.get(node)
}

/**
 * Adopts the nodes that only the test or a lookup asks for. A node that another object takes stays injig's to build,
 * because that object may be one that the application's start waits for.
 */
export function adoptNodes(
  planner: Planner,
  adoptsRequests: boolean,
  make: (value: AnyClass, fallback: Edge, making: Making) => unknown,
): void {
  const isAdoptable = ({ isRequest, point, node }: Resolution) =>
    (isRequest ? adoptsRequests : lookups.has(point)) && !isDecorated(node)
  const unbound = planner.resolutions.filter(
    ({ source }) => source.provider.kind === 'constructor' && !source.declaration && planner.nodes.has(source),
  )
  for (const [node, uses] of groupBy(unbound, ({ source }) => [source])) {
    const value = loadedClass(node.type)
    if (!value || !ROLE_METHODS.some(name => name in value.prototype) || !uses.every(isAdoptable)) continue
    const { site, point } = uses[0] as Resolution
    const options = { identity: `${node.identity} by injig`, lifetime: 'singleton' } as const
    const own = planner.leaf({ ...site, type: node.type }, node.provider as Provider, options)
    const fallback = { node: own, point, isRequired: true }
    fallbacks.set(node, fallback)
    node.provideBy({
      kind: 'external',
      reason: "the application's own, if it has one",
      later: [fallback],
      make: (_, making) => make(value, fallback, making),
    })
  }
}
