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
  valueTypeOf,
  withoutName,
} from '../keys/anatomy.js'
import type { Type } from '../metadata/model.js'
import { shapeOf, unaliased } from '../metadata/substitute.js'
import { FALLBACKS } from '../modules/declarations.js'
import { anyNameSlot, consumerSlot, type Entry, type Level } from '../modules/level.js'
import { type Name, namesOf } from '../points/names.js'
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

export function siteOf(planner: Planner, point: Point, from: Position, origin: Site['origin']): Site {
  const { level, trail, receiver } = from
  const type = splitOptional(point.type).present
  const absent = point.required ? undefined : absenceAt(point)
  const fallback = point.hasDefault ? (absent ? 'undefined' : 'default') : absent
  const { names: own, exact, key } = namesOf(type, point, planner.id)
  // If nothing is supplied under the point's own names, another spelling of its service may be.
  const others = own.flatMap(({ id, relation }) => (relation !== 'general' && planner.state.spellings.get(id)) || [])
  const names = others.length === 0 || own.some(name => isNamed(planner, level, name)) ? own : [...own, ...others]
  return { type, point, origin, fallback, level, trail, receiver, names, exact, key }
}

/** Lets what is supplied as `Shelf` serve `ReturnType<typeof makeShelf>`, and a mock of a part of a service the whole. */
export function noteSpelling(planner: Planner, type: Type, isMock: boolean): void {
  const { names, exact, key } = namesOf(type, { kind: 'request' }, planner.id)
  const result = names.find(name => name.relation === 'general' && !isBareGeneric(name.type))
  const other = key === exact ? result : isMock && isService(type) ? key : undefined
  const { spellings } = planner.state
  if (other) spellings.set(other.id, [...(spellings.get(other.id) ?? []), { ...exact, relation: 'declared' }])
}

export function requestedAs(planner: Planner, { id }: Name) {
  return planner.state.requested.get(id)?.as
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
export function bindingsFor(planner: Planner, { type, point, level, names, key }: Site): Match[] {
  const consumer = point.consumer && planner.id({ kind: 'value', value: point.consumer })
  // Outside a harness, a class that keys a point was chosen over the type's other implementations.
  const isChosen = !planner.extensions.policy && isConcreteClass(type)
  const own: Match[] = []
  const others: Match[] = []
  for (const name of names) {
    const forConsumer = consumer && level.find(consumerSlot(consumer, `key ${name.id}`))
    if (forConsumer) own.push({ entry: forConsumer, name })
    const bareId = isMarker(name.type, 'Named') ? planner.id(withoutName(name.type)) : name.id
    const entry = level.find(name.id) ?? (name.relation === 'picked' ? undefined : level.find(anyNameSlot(bareId)))
    if (entry && !(isChosen && isAnotherKey(name) && entry.rank === 0)) others.push({ entry, name })
  }
  if (own.length + others.length > 0) return [...own, ...others.sort(byPrecedence)]
  const entry = level.gather(planner.id(FALLBACKS), 'list').findLast(each => each.binding.matches?.(key.type))
  return entry ? [{ entry, name: key }] : []
}

function byPrecedence({ entry: one }: Match, { entry: other }: Match): number {
  return Number(!!one.binding.isDefault) - Number(!!other.binding.isDefault) || other.rank - one.rank
}

export function isAnotherKey({ relation }: Name): boolean {
  return relation === 'declared' || relation === 'picked'
}

/** What is contributed to a collection: under its element's names, and under the token that it is received by. */
export function contributionsTo(planner: Planner, { level, names, key }: Site, kind: CollectionKind): Entry[] {
  const hasToken = isToken(isCollection(key.type) ? key.type.of : key.type)
  const lists = names.map(({ type, id, relation }) => {
    const counts = relation !== 'general' && (relation !== 'picked' || hasToken)
    const element = isCollection(type) ? planner.id(type.of) : isToken(type) && id
    return counts && element ? level.gather(element, kind === 'map' ? 'map' : 'list') : []
  })
  const [first = [], ...more] = lists.filter(list => list.length > 0)
  const entries = more.length === 0 ? first : lists.flat().sort((one, other) => one.sequence - other.sequence)
  return [...new Map(entries.map(entry => [entry.binding.into?.mapKey ?? entry, entry])).values()]
}

/** Whether something is bound, contributed, mocked or spied on for a site, or for what its type merely wraps. */
export function isSupplied(planner: Planner, site: Site, around: readonly string[] = []): boolean {
  const { type, point, names, key, fallback } = site
  const isDoubled = names.some(name => (requestedAs(planner, name) ?? 'plain') !== 'plain')
  if (isDoubled || bindingsFor(planner, site).length > 0) return true
  const listed = unaliased(valueTypeOf(key.type))
  if (isCollection(listed)) return contributionsTo(planner, site, listed.kind).length > 0

  const isPartSupplied = (part: Point) =>
    isSupplied(planner, { ...siteOf(planner, part, site, site.origin), fallback }, [...around, key.id])
  if (isMarker(type, 'Provider', 'AsyncProvider', 'Factory'))
    return isPartSupplied({ ...point, type: argumentOf(type, 0) })
  if (type.kind === 'builtin')
    return ['Injector', 'InjectionPoint'].includes(type.name) || type.name in planner.extensions.builtins
  const looksInside = fallback === 'default' && around.length < DEEPEST_BAG && !around.includes(key.id)
  return looksInside && (bagPoints(type, point) ?? []).some(isPartSupplied)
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
