/** The one lookup: what the modules and the test supply under a point's names. */

import { isClassKind, type Type } from '../../metadata/model.js'
import { shapeOf, unaliased } from '../../metadata/substitute.js'
import {
  argumentOf,
  type CollectionKind,
  declarationOf,
  isBareGeneric,
  isCollection,
  isConcreteClass,
  isMarker,
  isService,
  isToken,
  valueTypeOf,
  withoutName,
} from '../keys/anatomy.js'
import { FALLBACKS, isMockBinding } from '../modules/declarations.js'
import { anyNameSlot, consumerSlot, type Entry, type Level } from '../modules/level.js'
import type { Name } from '../points/names.js'
import { memberPoints, type Point } from '../points/point.js'
import type { Planner, Site } from './planner.js'
import { siteOf } from './site.js'

export interface Match {
  readonly entry: Entry
  readonly name: Name
}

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

/** A `for` binding that names this very parameter. For a provider, it is of what the provider gives. */
export function parameterBinding(planner: Planner, site: Site): Entry | undefined {
  const { type, point } = site
  const which = point.name ?? point.position
  const entry = which === undefined || !site.level.hasVariants ? undefined : consumerBinding(planner, site, which)
  const key = entry?.binding.key
  const isForWhatItGives =
    key && isMarker(type, 'Provider', 'AsyncProvider') && key.kind !== 'function' && !isMarker(key, type.marker)
  return isForWhatItGives ? undefined : entry
}

/** The bindings that could serve a site. First come its consumer's own, then the higher layers, then the more exact. */
export function bindingsFor(planner: Planner, site: Site): Match[] {
  const { level, names, exact, key } = site
  const { hasVariants } = level
  const own: Match[] = []
  const others: Match[] = []
  for (const name of names) {
    const forConsumer = hasVariants && consumerBinding(planner, site, `key ${name.id}`)
    if (forConsumer && reaches(planner, forConsumer, name, site)) own.push({ entry: forConsumer, name })
    const takesAnyName = hasVariants && name.relation !== 'picked'
    const entry = level.find(name.id) ?? (takesAnyName && level.find(anyNameSlot(planner.id(withoutName(name.type)))))
    if (entry && reaches(planner, entry, name, site)) others.push({ entry, name })
  }
  const yields = ({ entry: { binding }, name }: Match) =>
    Number(!!binding.isDefault && (name !== exact || !!binding.isImplicit))
  if (others.length > 1) others.sort((one, other) => yields(one) - yields(other) || other.entry.rank - one.entry.rank)
  if (own.length + others.length > 0) return own.length > 0 ? [...own, ...others] : others
  const entry = level.gather(planner.id(FALLBACKS), 'array').findLast(each => each.binding.matches?.(key.type))
  return entry ? [{ entry, name: key }] : []
}

/** Whether the binding of one of a site's names is meant for it. */
function reaches(planner: Planner, { binding, rank }: Entry, name: Name, site: Site): boolean {
  if (name.relation === 'part') return isMockBinding(binding)
  if (!isAnotherKey(name)) return true
  const list = unaliased(valueTypeOf(site.type))
  const contributions = isCollection(list) ? contributionsTo(planner, { ...site, names: [site.exact] }, list.kind) : []
  if (contributions.some(each => each.rank >= rank)) return false
  if (rank > 0 || binding.consumer) return true

  // An override is aimed at the graph. An application's module may fit a looser name by chance.
  if (name.relation === 'picked' && !isToken(site.type) && !site.point.toldApart) return !!site.point.hasSiblings
  if (name.type.kind === 'primitive') return !site.fallback
  const declaration = declarationOf(site.type)
  const isMocked = planner.extensions.policy && (declaration?.origin !== 'project' || declaration.decorated)
  // A class that keys a point, and that would be built, was chosen over the type's other implementations.
  return !isConcreteClass(site.type) || !!isMocked
}

/** The names that mean the site's own service, and not one behind its token or of its generic family. */
export function ownNames({ type, names }: Site): Name[] {
  const isOwn = (name: Name) => name.relation === 'part' || (name.relation === 'general' && !isBareGeneric(name.type))
  return names.filter(name => name.relation === 'same' || (isOwn(name) && !isToken(type)))
}

export function isAnotherKey({ relation }: Name): boolean {
  return relation === 'declared' || relation === 'picked'
}

/** What is contributed to a collection: under its element's names, and under the token that it is received by. */
export function contributionsTo(planner: Planner, { level, names, key }: Site, kind: CollectionKind): Entry[] {
  const hasToken = isToken(isCollection(key.type) ? key.type.of : key.type)
  const lists = names.map(({ type, id, relation }) => {
    const counts = relation === 'same' || relation === 'declared' || (relation === 'picked' && hasToken)
    const element = isCollection(type) ? planner.id(type.of) : isToken(type) && id
    return counts && element ? level.gather(element, kind) : []
  })
  const [first = [], ...more] = lists.filter(list => list.length > 0)
  // What is contributed both to a token and to its type arrives once.
  const targetOf = ({ binding, binding: { target } }: Entry) =>
    target.kind === 'value' ? target.value : target.kind === 'class' ? planner.id(target.type) : binding
  const known = new Set(first.map(targetOf))
  const added = more.flat().filter(entry => entry.binding.into?.mapKey !== undefined || !known.has(targetOf(entry)))
  const entries = added.length === 0 ? first : [...first, ...added].sort((one, other) => one.sequence - other.sequence)
  return [...new Map(entries.map(entry => [entry.binding.into?.mapKey ?? entry, entry])).values()]
}

/** Whether something is bound, contributed, mocked or spied on for a site, or for what its type merely wraps. */
export function isSupplied(planner: Planner, site: Site): boolean {
  const { type, point, key, fallback } = site
  if (isDoubled(planner, site) || bindingsFor(planner, site).length > 0) return true
  const list = unaliased(valueTypeOf(key.type))
  if (isCollection(list)) return contributionsTo(planner, site, list.kind).length > 0
  if (type.kind === 'builtin')
    return ['Injector', 'InjectionPoint'].includes(type.name) || type.name in planner.extensions.builtins

  const isPartSupplied = (part: Point) => isSupplied(planner, { ...siteOf(planner, part, site, site.origin), fallback })
  if (isMarker(type, 'Provider', 'AsyncProvider', 'Factory'))
    return isPartSupplied({ ...point, type: argumentOf(type, 0) })
  if (fallback !== 'default') return false
  // A named type's default has values that its mock would lack, so only the test's own word displaces it.
  return type.kind === 'object'
    ? memberPoints(type.shape, point).some(isPartSupplied)
    : hasMember(planner, site, member => isDoubled(planner, member))
}

function isDoubled(planner: Planner, { names }: Site): boolean {
  return names.some(name => (requestedAs(planner, name) ?? 'plain') !== 'plain')
}

/** Whether a member of a bag passes a test, at any depth. One for which the test gives undefined is not searched. */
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

/** Ends `interface Chain<T> { next: Chain<T[]> }`. */
export const DEEPEST_BAG = 12

/** The members of an inline object, or of a named type that is neither a service nor a class nor a factory's result. */
export function bagPoints(type: Type, whole: Point): Point[] | undefined {
  const shape = shapeOf(type)
  if (!shape || shape.call) return undefined
  if (type.kind !== 'declared') return memberPoints(shape, whole)
  const { origin, factory, id } = type.declaration
  const isBag = origin === 'project' && !isClassKind(type.declaration) && !factory && !id.startsWith('typeof ')
  return isBag && !isService(type) ? memberPoints(shape, whole) : undefined
}
