/**
 * Plans a request for `Mocked<T>` or `Spied<T>`. The plan has already noted that `T` is to be a mock or a spy
 * everywhere. So the request gets the same `T` as the rest of the graph, only without the wrappers of `decorate` and
 * `intercept`.
 */

import { argumentOf, isInline, isMarker, isPrimitive, isTopType, splitOptional } from '../inject/keys/anatomy.js'
import { printBind, printKeyedCall, printMarked } from '../inject/keys/print-code.js'
import { type Edge, type Node, roleOf } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import { siteOf } from '../inject/plan/site.js'
import type { Task } from '../inject/task.js'
import type { MarkerType } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { planMock } from './mock-nodes.js'

export function* planDouble(planner: Planner, marked: Site): Task<Edge> {
  const type = splitOptional(argumentOf(marked.type as MarkerType, 0)).present
  const point = { ...marked.point, type, optional: false, hasDefault: false, undecorated: true }
  const site = siteOf(planner, point, marked, marked.origin)
  const wanted = isMarker(marked.type, 'Mocked') ? 'mock' : 'spy'
  const edgeTo = (node: Node) => ({ node, point: site.point, isRequired: true })
  const isProperty = isMarker(type, 'Config', 'ConfigGroup')
  if (isProperty || (isPrimitive(type) && !isTopType(type))) {
    const problem = `${printType(type)} is plain data, which is never mocked or spied on`
    const fix = `Give it a value: it.with(${isProperty ? 'bindConfig({ … })' : `${printBind(type)}.toValue(…)`})`
    return edgeTo(planner.fail(marked, { code: 'not-mockable', problem, fix }))
  }
  if (wanted === 'mock' && isInline(type)) return edgeTo(yield* planMock(planner, site, 'asked for as Mocked'))

  const level = wanted === 'spy' ? levelOfRealOne(planner, site) : site.level
  const edge = yield* planner.edge(point, { ...site, level }, site.origin)
  if (site.origin === 'request' || [wanted, 'absent'].includes(roleOf(edge.node))) return edge
  const fault = {
    code: 'planned-otherwise',
    problem: `${printType(marked.type)} is needed inside the graph, where ${printType(type)} is no ${wanted}`,
    fix: `Take ${printMarked(wanted === 'mock' ? 'Mocked' : 'Spied', type)} as a parameter of the test too, or add: ${printKeyedCall(wanted === 'mock' ? 'bindMock' : 'bindSpy', type)}`,
  }
  return edgeTo(planner.fail(marked, fault))
}

/**
 * The level that has the real object to spy on. If only a private module binds the key, that is the module's level: a
 * spy reaches into a private module, as an override does.
 */
function levelOfRealOne(planner: Planner, site: Site) {
  const id = planner.id(site.type)
  const hidden = site.level.find(id) ? [] : site.level.withPrivates().flatMap(level => level.bindings.get(id) ?? [])
  const [only, ...more] = new Set(hidden)
  if (more.length > 0) {
    planner.report(site, {
      code: 'ambiguous-key',
      problem: `${printType(site.type)} is hidden in ${more.length + 1} private modules, so there is no one object to spy on`,
      fix: 'Expose the one you mean under a name, and ask for that.',
    })
  }
  return only?.innermost ?? site.level
}
