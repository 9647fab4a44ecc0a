/** Decides what an injection point gets: a binding, a mock, nothing, a structure, or whatever unbound.ts makes. */

import { printType } from '../../metadata/print.js'
import { isBareGeneric, isMarker, openParameterIn, valueTypeOf } from '../keys/anatomy.js'
import { isMockBinding } from '../modules/declarations.js'
import { isAnotherKey, type Name } from '../points/names.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { planBinding } from './bound.js'
import { reachable } from './graph.js'
import { bindingsFor, isSupplied, parameterBinding, requestedAs } from './lookup.js'
import { type Edge, isLink, type Node, roleOf } from './node.js'
import type { Planner, Policy, Position, Resolver, Site } from './planner.js'
import type { Match } from './precedence.js'
import { printSite } from './refusals.js'
import { absenceAt, siteOf } from './site.js'
import type { Resolution } from './state.js'
import { checkWholeCollection, planAbsent, planStructure } from './structures.js'
import { planUnbound } from './unbound.js'
import { type FoundWrapper, spyAmong, wrap, wrappersOf } from './wrapping.js'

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

/**
 * Finds a site's object, and puts any spy, decorators and interceptors around it. `source` is the bare object's node.
 * @see docs/reference/real-or-mock.md#what-each-key-gets
 */
export function* lookUp(planner: Planner, site: Site): Task<Pick<Resolution, 'node' | 'source'>> {
  const forParameter = parameterBinding(planner, site)
  if (!forParameter) {
    const resolver = markerResolver(planner, site)
    const node = resolver ? yield* resolver(planner, site) : planKeyless(planner, site)
    if (node) return { node, source: node }
  }

  const mockedName = site.names.find(name => requestedAs(planner, name) === 'mock')
  const matches = forParameter ? [{ entry: forParameter, name: site.key }] : bindingsFor(planner, site)
  const usable = mockedName ? bindingsThatMockedKeeps(matches) : matches
  const bound = usable.length > 0 ? yield* planFirst(planner, site, usable) : undefined
  // A binding that `Mocked` has displaced still says which wrappers go around the mock.
  const match = bound ?? (mockedName && matches[0])

  const names = namesOfChosenObject(site, match)
  const wrappers = wrappersOf(planner, site, names, match)
  const spy = mockedName ? undefined : spyAmong(planner, names, wrappers, match?.entry)
  if (site.names.length > 1)
    noteLooseNames(planner, site, mockedName ? [mockedName, ...names] : names, match ? [match, ...wrappers] : wrappers)

  // The manual's table, rule by rule. A spy needs a real object, so it rules out Optional and Default.
  const source =
    bound?.node ?? // Bound, and Mocked where there is a `bindMock`
    (mockedName && (yield* planRequestedMock(planner, site))) ?? // Mocked
    (!spy && isLeftOut(planner, site) ? planAbsent(planner, site) : undefined) ?? // Optional and Default
    (yield* planStructure(planner, site)) ?? // Collection and Inline bag
    (yield* planUnbound(planner, site, names, spy)) // all the rules after those
  const isNothing = roleOf(source) === 'absent' && !isLink(source)
  const isWrapped = !isNothing && (spy || wrappers.length > 0)
  return { node: isWrapped ? yield* wrap(planner, source, site, wrappers, spy) : source, source }
}

/** The function with which another layer plans its own marker type, such as `Config`. */
function markerResolver({ extensions }: Planner, { type, point }: Site): Resolver | undefined {
  return type.kind === 'marker' && !point.fault ? extensions.markers[type.marker] : undefined
}

/** `Mocked<T>` beats every binding of `T` except a `bindMock`, whose mock it takes with that binding's stubs. */
function bindingsThatMockedKeeps(matches: readonly Match[]): Match[] {
  return matches.filter(each => isMockBinding(each.entry.binding))
}

function planRequestedMock(planner: Planner, site: Site): Task<Node> {
  return (planner.extensions.policy as Policy).mock(planner, site, 'asked for as Mocked')
}

/**
 * The site's names, less those that mean another object. If `'mail'` and `Queue` each have a binding, the parameter
 * `@Inject('mail') queue: Queue` gets the first, and a spy or decorator of `Queue` belongs to the second.
 * @see docs/reference/real-or-mock.md#tokens-and-types
 */
function namesOfChosenObject({ names, level }: Site, match: Match | undefined): readonly Name[] {
  if (names.length === 1) return names
  return names.filter(name => name.relation === 'same' || name === match?.name || !level.find(name.id))
}

/** The node of a point with no key to look up, because its type is unknown or a type parameter. Otherwise undefined. */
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

/** Plans the first of the matches that can serve the site. Undefined if each of them would be given to itself. */
function* planFirst(
  planner: Planner,
  site: Site,
  matches: readonly Match[],
): Task<(Match & { node: Node }) | undefined> {
  for (const [index, { entry, name }] of matches.entries()) {
    // `bind(Repository)` has no type arguments, so it takes those of the site's `Repository<User>`.
    const exacter = name !== site.exact && isBareGeneric(name.type) ? site.names.slice(0, site.names.indexOf(name)) : []
    const instantiation = exacter.findLast(each => each.relation !== 'picked')
    const node = yield* planBinding(planner, entry, site, (instantiation ?? name).type)
    const mayBeSkipped = isAnotherKey(name) || name.isRespelled || (name !== site.exact && index + 1 < matches.length)
    if (mayBeSkipped && !site.point.forward && wouldBeGivenToItself(planner, node, site)) continue
    if (name === site.exact) checkWholeCollection(planner, site, entry)
    return { entry, name, node }
  }
  return undefined
}

/**
 * Whether the object that is being planned is a dependency of `node`, so that giving it `node` would close a cycle.
 * Take `bind<Queue>().to(Retrying)`, where `Retrying` has the parameter `@Inject('inner') inner: Queue`. That parameter
 * wants some other queue to wrap, so the binding of `Queue` is skipped for it.
 * @see docs/reference/real-or-mock.md#a-binding-is-not-given-to-itself
 */
function wouldBeGivenToItself(planner: Planner, node: Node, { receiver }: Site): boolean {
  if (!planner.sawCycle) return false
  const needed = reachable([node], each => each.held.map(edge => edge.node))
  return [...needed].some(each => each === receiver || !each.isFinished)
}

/**
 * Notes each loose name that must fit only one key, for ambiguity.ts to check. A test or an override that says `Queue`
 * means one particular queue, and `bind(Repository)` means one `Repository<…>`. By contrast, `bind<Queue>()` in the
 * application's modules serves every token that is declared as a `Queue`.
 * @see docs/reference/real-or-mock.md#several-tokens-of-one-type
 */
function noteLooseNames(
  planner: Planner,
  site: Site,
  names: readonly Name[],
  uses: readonly (Match | FoundWrapper)[],
): void {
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

/**
 * Whether a site gets nothing: it is optional or keeps its default, and nothing is supplied for it.
 * @see docs/reference/real-or-mock.md#defaults
 */
function isLeftOut(planner: Planner, site: Site): boolean {
  if (!site.fallback || isSupplied(planner, site)) return false
  return site.fallback !== 'default' || !planner.extensions.policy?.overridesDefault(valueTypeOf(site.type))
}
