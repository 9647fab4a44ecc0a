/** The one lookup: what the modules and the test supply under a point's names. */
import {
  argumentOf,
  type CollectionKind,
  isBareGeneric,
  isCollection,
  isConcreteClass,
  isMarker,
  isService,
  isToken,
  splitOptional,
  withoutName,
} from '../keys/anatomy.js'
import type { Type } from '../metadata/model.js'
import { shapeOf, unaliased } from '../metadata/substitute.js'
import { FALLBACKS } from '../modules/declarations.js'
import { anyNameSlot, consumerSlot, type Entry, type Level } from '../modules/level.js'
import { type Name, type Names, namesOf } from '../points/names.js'
import { memberPoints, type Point } from '../points/point.js'
import type { Planner, Position, Site } from './planner.js'

export interface Match {
  readonly entry: Entry
  readonly name: Name
}

/** What stands for no value at a point, if it allows that. */
export function absenceAt({ optional, type }: Point) {
  return optional ? 'undefined' : splitOptional(unaliased(type)).absent
}

export function siteOf(point: Point, { level, trail, receiver }: Position, origin: Site['origin']): Site {
  const absent = point.required ? undefined : absenceAt(point)
  const fallback = point.hasDefault ? (absent ? 'undefined' : 'default') : absent
  return { type: splitOptional(point.type).present, point, origin, fallback, level, trail, receiver }
}

/** A site's names. If nothing is supplied under any, another spelling of its service may be. */
export function namesAt(planner: Planner, { type, point, level }: Site): Names {
  const names = namesOf(type, point, planner.id)
  const others = names.all.flatMap(
    ({ id, relation }) => (relation !== 'general' && planner.state.spellings.get(id)) || [],
  )
  if (others.length === 0 || names.all.some(name => isNamed(planner, level, name))) return names
  return {
    ...names,
    all: [...names.all, ...others.map((type): Name => ({ type, id: planner.id(type), relation: 'declared' }))],
  }
}

/** Whether the test, a hook, a binding or a wrapper uses a name. */
export function isNamed(planner: Planner, level: Level, { id }: Name): boolean {
  return planner.state.requested.has(id) || !!level.find(id) || level.lineage().some(each => each.wrappers.has(id))
}

/** A `for` binding that names this very parameter. For a provider, it is of what the provider gives. */
export function parameterBinding(planner: Planner, { type, point, level }: Site): Entry | undefined {
  const which = point.name ?? point.position
  if (!point.consumer || which === undefined) return undefined
  const entry = level.find(consumerSlot(planner.id({ kind: 'value', value: point.consumer }), which))
  const key = entry?.binding.key
  const isForWhatItGives =
    key && isMarker(type, 'Provider', 'AsyncProvider') && key.kind !== 'function' && !isMarker(key, type.marker)
  return isForWhatItGives ? undefined : entry
}

/** The bindings that could serve a site. First come its consumer's own, then the higher layers, then the more exact. */
export function bindingsFor(planner: Planner, site: Site, names = namesAt(planner, site)): Match[] {
  const { point, level } = site
  const consumer = point.consumer && planner.id({ kind: 'value', value: point.consumer })
  // Outside a harness, a class that keys a point was chosen over the type's other implementations.
  const standsAlone = !planner.extensions.policy && isConcreteClass(site.type)
  const own: Match[] = []
  const others: Match[] = []
  for (const name of names.all) {
    const forConsumer = consumer && level.find(consumerSlot(consumer, `key ${name.id}`))
    if (forConsumer) own.push({ entry: forConsumer, name })
    const bareId = isMarker(name.type, 'Named') ? planner.id(withoutName(name.type)) : name.id
    const entry = level.find(name.id) ?? (name.relation === 'picked' ? undefined : level.find(anyNameSlot(bareId)))
    const isOtherKey = name.relation === 'declared' || name.relation === 'picked'
    if (entry && !(standsAlone && isOtherKey && entry.rank === 0)) others.push({ entry, name })
  }
  const precedence = ({ entry }: Match) => (entry.binding.isDefault ? -1 / (entry.rank + 1) : entry.rank)
  const matches = [...own, ...others.sort((one, other) => precedence(other) - precedence(one))]
  if (matches.length > 0) return matches
  const entry = level.gather(planner.id(FALLBACKS), 'list').findLast(each => each.binding.matches?.(names.key.type))
  return entry ? [{ entry, name: names.key }] : []
}

/** What is contributed to a collection: under its element's names, and under the token that it is received by. */
export function contributionsTo(planner: Planner, { level }: Site, names: Names, kind: CollectionKind): Entry[] {
  const key = names.key.type
  const hasToken = isToken(isCollection(key) ? key.of : key)
  const lists = names.all.map(({ type, id, relation }) => {
    const counts = relation !== 'general' && (relation !== 'picked' || hasToken)
    const element = isCollection(type) ? planner.id(type.of) : isToken(type) && id
    return counts && element ? level.gather(element, kind === 'map' ? 'map' : 'list') : []
  })
  const [first = [], ...more] = lists.filter(list => list.length > 0)
  const entries = more.length === 0 ? first : lists.flat().sort((one, other) => one.sequence - other.sequence)
  return [...new Map(entries.map(entry => [entry.binding.into?.mapKey ?? entry, entry])).values()]
}

/** Whether something is bound, contributed, mocked or spied on for a site, or for what its type merely wraps. */
export function isSupplied(
  planner: Planner,
  site: Site,
  names = namesAt(planner, site),
  around: string[] = [],
): boolean {
  const isDoubled = names.all.some(({ id }) => (planner.state.requested.get(id)?.as ?? 'plain') !== 'plain')
  if (isDoubled || bindingsFor(planner, site, names).length > 0) return true
  const collection = names.all.map(name => name.type).find(isCollection)
  if (collection) return contributionsTo(planner, site, names, collection.kind).length > 0

  const { type, point } = site
  const isInnerSupplied = (inner: Point) => {
    const within = { ...siteOf(inner, site, site.origin), fallback: site.fallback }
    return isSupplied(planner, within, undefined, [...around, names.key.id])
  }
  if (isMarker(type, 'Provider', 'AsyncProvider', 'Factory'))
    return isInnerSupplied({ ...point, type: argumentOf(type, 0) })
  if (type.kind === 'builtin')
    return type.name === 'Injector' || type.name === 'InjectionPoint' || type.name in planner.extensions.builtins
  const looksInside = site.fallback === 'default' && around.length < DEEPEST_BAG && !around.includes(names.key.id)
  return looksInside && (bagPoints(type, point) ?? []).some(isInnerSupplied)
}

/** Ends `interface Chain<T> { next: Chain<T[]> }`. */
export const DEEPEST_BAG = 12

/** The members of an inline object, or of a named type that is neither a service nor a class nor a factory's result. */
export function bagPoints(type: Type, whole: Point): Point[] | undefined {
  const shape = shapeOf(type)
  if (!shape || shape.call) return undefined
  if (type.kind !== 'declared') return memberPoints(shape, whole)
  const { kind, origin, factory, id } = type.declaration
  const isBag = origin === 'project' && !kind.endsWith('class') && !factory && !id.startsWith('typeof ')
  return isBag && !isService(type) ? memberPoints(shape, whole) : undefined
}

/** Lets what is supplied as `Shelf` serve `ReturnType<typeof makeShelf>`, and a mock of a part of a service the whole. */
export function noteSpelling(planner: Planner, type: Type, isMock: boolean): void {
  const { key, all } = namesOf(type, { kind: 'request' }, planner.id)
  const result = all.find(name => name.relation === 'general' && !isBareGeneric(name.type))
  const other = key.type === type ? result : isMock && isService(type) ? key : undefined
  if (other) planner.state.spellings.set(other.id, [...(planner.state.spellings.get(other.id) ?? []), type])
}
