/** What an injection point gets. The order of the questions here is the order of the rules. */
import { isBareGeneric, isMarker, openParameterIn } from '../keys/anatomy.js'
import { printType } from '../metadata/print.js'
import type { Name, Names } from '../points/names.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { planBinding } from './bound.js'
import { reachable } from './graph.js'
import { absenceAt, bindingsFor, isSupplied, type Match, namesAt, parameterBinding, siteOf } from './lookup.js'
import type { Edge, Node } from './node.js'
import type { Planner, Position, Site } from './planner.js'
import { printSite } from './refusals.js'
import type { Resolution } from './state.js'
import { checkWholeCollection, planAbsent, planStructure } from './structures.js'
import { objectTypeOf, planUnbound } from './unbound.js'
import { spyAmong, wrap, wrappersOf } from './wrapping.js'

type Outcome = Pick<Resolution, 'node' | 'source'>

export function* resolve(planner: Planner, point: Point, from: Position, origin: Site['origin']): Task<Edge> {
  const site = siteOf(point, from, origin)
  const { policy } = planner.extensions
  const isDouble = policy && isMarker(site.type, 'Mocked', 'Spied') && !parameterBinding(planner, site)
  if (isDouble) return yield* policy.double(planner, site)

  yield* planner.classes.meet([site.type])
  const names = namesAt(planner, site)
  const { node, source } = yield* lookUp(planner, site, names)
  const isRequired = point.kind !== 'link' && !site.fallback && !absenceAt(point)
  const resolution = { node, point, isRequired, site, names, source }
  planner.resolutions.push(resolution)
  return resolution
}

export function* lookUp(planner: Planner, site: Site, names: Names): Task<Outcome> {
  const { policy } = planner.extensions
  const { requested } = planner.state
  const own = parameterBinding(planner, site)
  const keyless = own ? undefined : yield* planKeyless(planner, site, names)
  if (keyless) return { node: keyless, source: keyless }

  const mocked = names.all.find(name => requested.get(name.id)?.as === 'mock')
  const matches = own ? [{ entry: own, name: names.key }] : bindingsFor(planner, site, names)
  const bound = yield* planFirst(planner, site, names, mocked ? matches.filter(isBoundToMock) : matches)
  const match = bound?.match ?? (mocked && matches[0])
  // A looser name that has a binding of its own, which does not serve here, means that other object.
  const meant = names.all.filter(name => name.relation === 'same' || name === match?.name || !site.level.find(name.id))
  const wrappers = wrappersOf(planner, site, meant, match?.entry)
  const spy = mocked ? undefined : spyAmong(planner, meant, wrappers, match?.entry)

  for (const name of names.all) {
    if (name.relation === 'same') continue
    const isGeneric = isBareGeneric(name.type)
    const uses = [...(name === match?.name ? [match.entry] : []), ...wrappers.filter(each => each.name === name)]
    const isRequested = name === mocked || (requested.has(name.id) && meant.includes(name) && (policy || isGeneric))
    if (isRequested || uses.some(({ rank }) => rank > 0 || isGeneric)) relyOn(planner, site, name)
  }

  let source = bound?.node
  if (policy && mocked) source ??= yield* policy.mock(planner, site, names, 'asked for as Mocked')
  if (!source && !spy && isLeftOut(planner, site, names)) source = planAbsent(planner, site)
  source ??= (yield* planStructure(planner, site, names)) ?? (yield* planUnbound(planner, site, names, meant, spy))
  const isNothing =
    source.provider.kind === 'absent' || (source.provider.kind === 'failed' && !planner.unfinished.has(source))
  return { node: isNothing ? source : yield* wrap(planner, source, site, wrappers, spy), source }
}

/** Notes that a test, hook or override uses a looser name for one key, so that it must not fit several. */
export function relyOn(planner: Planner, site: Site, { id, type }: Name): void {
  planner.reliedOn.set(id, { ...site, type, receiver: undefined })
}

/** For a point that has no key to look up. */
function* planKeyless(planner: Planner, site: Site, names: Names): Task<Node | undefined> {
  const { type, point, fallback, receiver } = site
  if (point.fault) {
    return fallback || point.rest ? planAbsent(planner, site) : planner.fail(site, point.fault(printSite(site, false)))
  }
  const resolver = type.kind === 'marker' && planner.extensions.markers[type.marker]
  if (resolver) return yield* resolver(planner, site)
  const open = openParameterIn(names.key.type)
  if (!open || fallback) return open ? planAbsent(planner, site) : undefined
  return planner.fail(site, {
    code: 'open-generic',
    problem: `${printSite(site)} has no key, because ${open} is a type parameter`,
    fix: `Name the class with its type arguments, such as ${receiver ? printType(receiver.type) : 'MyClass'}<MyType>.`,
  })
}

function isBoundToMock({ entry: { binding } }: Match): boolean {
  return binding.target.kind === 'custom' && binding.target.isMock
}

function* planFirst(
  planner: Planner,
  site: Site,
  names: Names,
  matches: readonly Match[],
): Task<{ match: Match; node: Node } | undefined> {
  for (const match of matches) {
    const { entry, name } = match
    // A generic that is bound without its arguments is made with the point's.
    const type = isBareGeneric(name.type) ? instantiationIn(names, name) : name.type
    const node = yield* planBinding(planner, entry, { ...site, type })
    const isLoose = name.relation === 'declared' || name.relation === 'picked'
    if (isLoose && !site.point.forward && leadsBack(planner, node, site)) continue
    checkWholeCollection(planner, site, entry)
    return { match, node }
  }
  return undefined
}

function instantiationIn({ all }: Names, generic: Name) {
  const isWritten = (name: Name) => name.relation === 'same' || name.relation === 'declared'
  return (all.slice(0, all.indexOf(generic)).findLast(isWritten) ?? generic).type
}

/** What a type's binding itself needs under a token is an inner one, as in a decorator, and not that binding again. */
function leadsBack(planner: Planner, node: Node, { receiver }: Site): boolean {
  if (!planner.sawCycle && (!receiver || planner.unfinished.has(receiver))) return false
  const needed = reachable([node], each => each.held.map(edge => edge.node))
  return [...needed].some(each => each === receiver || planner.unfinished.has(each))
}

/** Whether an unbound point goes without: it is optional, or its default will do. */
function isLeftOut(planner: Planner, site: Site, names: Names): boolean {
  if (!site.fallback || isSupplied(planner, site, names)) return false
  return site.fallback !== 'default' || !planner.extensions.policy?.overridesDefault(objectTypeOf(site.type))
}
