/** Finds what the modules and the test supply under a site's names. precedence.ts says which binding comes first. */

import type { Shape, Type } from '../../metadata/model.js'
import { shapeOf } from '../../metadata/substitute.js'
import {
  argumentOf,
  isBareGeneric,
  isCollection,
  isMarker,
  isToken,
  unaliasedKey,
  valueTypeOf,
  withoutName,
} from '../keys/anatomy.js'
import { DEEPEST_BAG, isBag } from '../keys/bags.js'
import { FALLBACKS } from '../modules/declarations.js'
import { anyNameSlot, consumerSlot, type Entry, type Level } from '../modules/level.js'
import type { Name } from '../points/names.js'
import { memberPoints, type Point } from '../points/point.js'
import { contributionsTo } from './contributions.js'
import type { Planner, Site } from './planner.js'
import { type Match, reaches, sortByPrecedence } from './precedence.js'
import { siteOf } from './site.js'

/** How the test or a hook asks for a name: as `Mocked`, as `Spied` or plainly. Undefined if neither asks for it. */
export function requestedAs(planner: Planner, { id }: Name) {
  return planner.state.requested.get(id)?.as
}

/** Whether the test, a hook, a binding or a wrapper uses a name. */
export function isNamed(planner: Planner, level: Level, { id }: Name): boolean {
  return planner.state.requested.has(id) || !!level.find(id) || level.lineage().some(each => each.wrappers.has(id))
}

function consumerBinding(planner: Planner, { point: { consumer }, level }: Site, which: string | number) {
  return consumer && level.find(consumerSlot(planner.id({ kind: 'value', value: consumer }), which))
}

/**
 * The binding that names this very parameter, as `bind<number>().for(Lease, 'ttl')` does. If the parameter is a
 * `Provider<number>`, such a binding supplies the number that the provider gives, and not the provider itself.
 */
export function parameterBinding(planner: Planner, site: Site): Entry | undefined {
  const { type, point } = site
  const which = point.name ?? point.position
  const entry = which === undefined || !site.level.hasVariants ? undefined : consumerBinding(planner, site, which)
  const key = entry?.binding.key
  const isForWhatItGives =
    key && isMarker(type, 'Provider', 'AsyncProvider') && key.kind !== 'function' && !isMarker(key, type.marker)
  return isForWhatItGives ? undefined : entry
}

/**
 * The bindings that could serve a site, the best first. Those that name the site's class with `for` lead the list.
 * @see docs/reference/real-or-mock.md#which-binding-wins
 */
export function bindingsFor(planner: Planner, site: Site): Match[] {
  const forConsumer: Match[] = []
  const forAnyone: Match[] = []
  const { level } = site
  const { hasVariants } = level
  for (const name of site.names) {
    const own = hasVariants && consumerBinding(planner, site, `key ${name.id}`)
    if (own) addIfMeant(forConsumer, { entry: own, name }, site, planner)
    const entry = level.find(name.id) ?? (hasVariants && anyNameBinding(planner, level, name))
    if (entry) addIfMeant(forAnyone, { entry, name }, site, planner)
  }
  if (forAnyone.length > 1) sortByPrecedence(forAnyone, site)
  if (forConsumer.length > 0) return [...forConsumer, ...forAnyone]
  return forAnyone.length > 0 ? forAnyone : familyBindings(planner, site)
}

function addIfMeant(matches: Match[], match: Match, site: Site, planner: Planner): void {
  if (reaches(match, site, planner)) matches.push(match)
}

/** `anyName()` serves the names that code asks for with `Named`, but not those that injig derives from a token or member. */
function anyNameBinding(planner: Planner, level: Level, name: Name): Entry | undefined {
  return name.relation === 'picked' ? undefined : level.find(anyNameSlot(planner.id(withoutName(name.type))))
}

/** The last resort: the latest binding for a whole family of types that the site's key belongs to, if there is one. */
function familyBindings(planner: Planner, { level, key }: Site): Match[] {
  const entry = level.gather(planner.id(FALLBACKS), 'array').findLast(each => each.binding.matches?.(key.type))
  return entry ? [{ entry, name: key }] : []
}

/**
 * The names that mean the site's own service. That leaves out the type declared behind a token, and the bare
 * `Repository` for a `Repository<User>`, since either may stand for several keys.
 */
export function ownNames({ type, names }: Site): Name[] {
  const isOwn = (name: Name) => name.relation === 'part' || (name.relation === 'general' && !isBareGeneric(name.type))
  return names.filter(name => name.relation === 'same' || (isOwn(name) && !isToken(type)))
}

/**
 * Whether something is bound, contributed, mocked or spied on for a site. A `Provider<T>` is supplied if `T` is. An
 * optional site that is not supplied stays empty, and a site with a default may keep that default.
 */
export function isSupplied(planner: Planner, site: Site): boolean {
  const { type, point, key, fallback } = site
  if (isMockedOrSpied(planner, site) || bindingsFor(planner, site).length > 0) return true
  const list = unaliasedKey(valueTypeOf(key.type))
  if (isCollection(list)) return contributionsTo(planner, site, list.kind).length > 0
  if (type.kind === 'builtin')
    return ['Injector', 'InjectionPoint'].includes(type.name) || type.name in planner.extensions.builtins

  const isPartSupplied = (part: Point) => isSupplied(planner, { ...siteOf(planner, part, site, site.origin), fallback })
  if (isMarker(type, 'Provider', 'AsyncProvider', 'Factory'))
    return isPartSupplied({ ...point, type: argumentOf(type, 0) })
  if (fallback !== 'default') return false
  // The default of `options: Options = { retries: 2 }` holds values that a mock of `Options` would lack. So a binding of
  // a member's type does not displace it, and only `Mocked` or `Spied` does. An inline type's default yields to all three.
  return type.kind === 'object'
    ? memberPoints(type.shape, point).some(isPartSupplied)
    : hasMember(planner, site, member => isMockedOrSpied(planner, member))
}

function isMockedOrSpied(planner: Planner, { names }: Site): boolean {
  return names.some(name => (requestedAs(planner, name) ?? 'plain') !== 'plain')
}

/**
 * Whether some member of a bag passes `test`, at any depth. Where `test` gives false, the search goes on inside that
 * member. Where it gives undefined, the member is skipped with all that it holds.
 */
export function hasMember(
  planner: Planner,
  bag: Site,
  test: (member: Site) => boolean | undefined,
  around: readonly string[] = [],
): boolean {
  if (around.length >= DEEPEST_BAG || around.includes(bag.key.id)) return false
  return (bagPoints(bag.type, bag.point) ?? []).some(point => {
    const member = siteOf(planner, point, bag, bag.origin)
    const passes = test(member)
    return passes || (passes === false && hasMember(planner, member, test, [...around, bag.key.id]))
  })
}

/** A point for each member of the bag that `whole` receives. Undefined if the type is not a bag. */
export function bagPoints(type: Type, whole: Point): Point[] | undefined {
  return isBag(type) ? memberPoints(shapeOf(type) as Shape, whole) : undefined
}
