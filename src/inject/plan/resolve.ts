/** What an injection point gets. The order of the questions here is the order of the rules. */

import { printType } from '../../metadata/print.js'
import { isBareGeneric, isMarker, openParameterIn, valueTypeOf } from '../keys/anatomy.js'
import { isMockBinding } from '../modules/declarations.js'
import type { Name } from '../points/names.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { planBinding } from './bound.js'
import { reachable } from './graph.js'
import { bindingsFor, isAnotherKey, isSupplied, type Match, parameterBinding, requestedAs } from './lookup.js'
import { type Edge, isLink, type Node, roleOf } from './node.js'
import type { Planner, Policy, Position, Site } from './planner.js'
import { printSite } from './refusals.js'
import { absenceAt, siteOf } from './site.js'
import type { Resolution } from './state.js'
import { checkWholeCollection, planAbsent, planStructure } from './structures.js'
import { planUnbound } from './unbound.js'
import { type Placed, spyAmong, wrap, wrappersOf } from './wrapping.js'

export function* resolve(planner: Planner, point: Point, from: Position, origin: Site['origin']): Task<Edge> {
  if (!planner.classes.knows(point.type)) yield* planner.classes.meet([point.type])
  const site = siteOf(planner, point, from, origin)
  const { policy } = planner.extensions
  const isDouble = policy && isMarker(site.type, 'Mocked', 'Spied') && !parameterBinding(planner, site)
  if (isDouble) return yield* policy.double(planner, site)

  const { node, source } = yield* lookUp(planner, site)
  const isRequired = point.kind !== 'link' && !site.fallback && !absenceAt(point)
  const resolution = { node, point, isRequired, isRequest: origin === 'request', site, source }
  planner.resolutions.push(resolution)
  return resolution
}

export function* lookUp(planner: Planner, site: Site): Task<Pick<Resolution, 'node' | 'source'>> {
  const own = parameterBinding(planner, site)
  const resolver =
    !own && !site.point.fault && site.type.kind === 'marker' && planner.extensions.markers[site.type.marker]
  const keyless = resolver ? yield* resolver(planner, site) : own ? undefined : planKeyless(planner, site)
  if (keyless) return { node: keyless, source: keyless }

  // `Mocked` beats every binding but a `bindMock`, whose stubs it keeps.
  const mocked = site.names.find(name => requestedAs(planner, name) === 'mock')
  const matches = own ? [{ entry: own, name: site.key }] : bindingsFor(planner, site)
  const usable = mocked ? matches.filter(each => isMockBinding(each.entry.binding)) : matches
  const bound = usable.length > 0 ? yield* planFirst(planner, site, usable) : undefined
  const match = bound ?? (mocked && matches[0])

  // A looser name with a binding that does not serve here means that other object, and so do its spies and wrappers.
  const isLoose = site.names.length > 1
  const counts = (name: Name) => name.relation === 'same' || name === match?.name || !site.level.find(name.id)
  const names = isLoose ? site.names.filter(counts) : site.names
  const wrappers = wrappersOf(planner, site, names, match)
  const spy = mocked ? undefined : spyAmong(planner, names, wrappers, match?.entry)
  if (isLoose) noteReliance(planner, site, mocked ? [mocked, ...names] : names, match ? [match, ...wrappers] : wrappers)

  let source = bound?.node
  if (mocked) source ??= yield* (planner.extensions.policy as Policy).mock(planner, site, 'asked for as Mocked')
  if (!source && !spy && isLeftOut(planner, site)) source = planAbsent(planner, site)
  source ??= (yield* planStructure(planner, site)) ?? (yield* planUnbound(planner, site, names, spy))
  const isNothing = roleOf(source) === 'absent' && !isLink(source)
  return {
    node: isNothing || (!spy && wrappers.length === 0) ? source : yield* wrap(planner, source, site, wrappers, spy),
    source,
  }
}

/** For a point that has no key to look up. */
function planKeyless(planner: Planner, site: Site): Node | undefined {
  const { point, fallback, receiver } = site
  if (point.fault) {
    return fallback || point.rest ? planAbsent(planner, site) : planner.fail(site, point.fault(printSite(site, false)))
  }
  const open = openParameterIn(site.key.type)
  if (!open) return undefined
  if (fallback) return planAbsent(planner, site)
  return planner.fail(site, {
    code: 'open-generic',
    problem: `${printSite(site)} has no key, because ${open} is a type parameter`,
    fix: `Name the class with its type arguments, such as ${receiver ? printType(receiver.type) : 'MyClass'}<MyType>.`,
  })
}

/** Plans the first binding that can serve. */
function* planFirst(
  planner: Planner,
  site: Site,
  matches: readonly Match[],
): Task<(Match & { node: Node }) | undefined> {
  for (const [index, { entry, name }] of matches.entries()) {
    // A generic that is bound without its arguments is made with the point's.
    const exacter = name !== site.exact && isBareGeneric(name.type) ? site.names.slice(0, site.names.indexOf(name)) : []
    const instantiation = exacter.findLast(each => each.relation !== 'picked')
    const node = yield* planBinding(planner, entry, site, (instantiation ?? name).type)
    const mayPass = isAnotherKey(name) || (name !== site.exact && index + 1 < matches.length)
    if (mayPass && !site.point.forward && leadsBack(planner, node, site)) continue
    if (name === site.exact) checkWholeCollection(planner, site, entry)
    return { entry, name, node }
  }
  return undefined
}

/** What a type's binding itself needs under a token or as a part is an inner one, as in a decorator, and not that binding again. */
function leadsBack(planner: Planner, node: Node, { receiver }: Site): boolean {
  if (!planner.sawCycle) return false
  const needed = reachable([node], each => each.held.map(edge => edge.node))
  return [...needed].some(each => each === receiver || !each.isFinished)
}

/** A test or an override means one key by a looser name, as does whoever uses a bare generic. Other modules mean all. */
function noteReliance(planner: Planner, site: Site, names: readonly Name[], uses: readonly (Match | Placed)[]): void {
  for (const name of names.filter(each => each.relation !== 'same' && each.relation !== 'part')) {
    const ranks = uses.flatMap(use => (use.name === name ? ['entry' in use ? use.entry.rank : use.rank] : []))
    const as = requestedAs(planner, name)
    const isRequested = as === 'mock' || (!!as && !site.level.find(name.id))
    const meansOne = isBareGeneric(name.type)
      ? isRequested || ranks.length > 0
      : (isRequested && planner.extensions.policy) || ranks.some(rank => rank > 0)
    if (meansOne) planner.relyOn(name, site)
  }
}

/** Whether an unbound point goes without: it is optional, or its default will do. */
function isLeftOut(planner: Planner, site: Site): boolean {
  if (!site.fallback || isSupplied(planner, site)) return false
  return site.fallback !== 'default' || !planner.extensions.policy?.overridesDefault(valueTypeOf(site.type))
}
