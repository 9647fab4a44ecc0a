/**
 * Turns a `Point`, which is the same in every graph, into a `Site`, which knows its level, receiver and names in one
 * graph.
 */

import type { Type } from '../../metadata/model.js'
import { isBareGeneric, isService, splitOptional, unaliasedKey } from '../keys/anatomy.js'
import type { Level } from '../modules/level.js'
import { hasOneName, type Name, type Names, namesOf, REQUEST } from '../points/names.js'
import type { Point } from '../points/point.js'
import type { Planner, Position, Site } from './planner.js'
import { soleResultAmong, withResults } from './result-names.js'

/**
 * What a point takes for "nothing": `'undefined'` for `x?: T`, `'null'` for `T | null`. Undefined if it needs a value.
 */
export function absenceAt({ optional, type }: Point) {
  return optional ? 'undefined' : splitOptional(unaliasedKey(type)).absent
}

export function siteOf(planner: Planner, point: Point, from: Position, origin: Site['origin']): Site {
  const { level, trail, receiver } = from
  const type = splitOptional(point.type).present
  const absent = point.required ? undefined : absenceAt(point)
  const fallback = point.hasDefault ? (absent ? 'undefined' : 'default') : absent
  const written = withSpellings(planner, level, planner.classes.namesOf(type, point))
  const joined = withResults(planner, { level, trail, origin }, written)
  const { names, exact, key } = joined === written ? written : withSpellings(planner, level, joined)
  return { type, point, origin, fallback, level, trail, receiver, names, exact, key }
}

/**
 * Notes an alias or a `Pick` that the test or a module uses. `Pick<Bell, 'ring'>` knows that it is part of `Bell`, but
 * `Bell` knows nothing of its parts. With this note, a parameter of type `Bell` answers to the test's
 * `Mocked<Pick<Bell, 'ring'>>`. `servesWhole` is false for a binding of a real object, which may lack the rest of
 * `Bell`.
 */
export function noteSpelling(planner: Planner, type: Type, servesWhole: boolean): void {
  if (hasOneName(type, REQUEST)) return
  const { names, exact, key } = namesOf(type, REQUEST, planner.id)
  const { spellings } = planner.state
  const note = ({ id }: Name, relation: Name['relation']) => {
    const known = spellings.get(id) ?? []
    if (!known.some(each => each.id === exact.id)) spellings.set(id, [...known, { ...exact, relation }])
  }
  const [, aliased] = names
  const isAlias = aliased?.type.kind === 'object' || (aliased?.relation === 'general' && !isBareGeneric(aliased.type))
  if (aliased && isAlias && type.kind === 'declared') note(aliased, 'same')
  if (key === exact || !servesWhole || !isService(type)) return
  note(key, 'part')
  noteSpelling(planner, key.type, servesWhole)
}

/**
 * The ids of the keys that a binding or mock of a type reaches: its own, and those of the types that it is an alias or
 * a part of, or that it is declared as if it is a factory's result.
 */
export function idsServedBy({ id, state }: Planner, type: Type): string[] {
  const own = id(type)
  const isOpen = (other: string) => (state.requested.get(other)?.as ?? 'mock') === 'mock'
  const spelled = [...state.spellings.all()].filter(([, names]) => names.some(name => name.id === own))
  const declared = [...state.results.all()].filter(([, all]) => soleResultAmong(all).some(each => each.id === own))
  return [own, ...[...spelled, ...declared].map(([other]) => other).filter(isOpen)]
}

/** A point's own names, and the aliases and parts that `noteSpelling` has noted for them. */
function withSpellings(planner: Planner, level: Level, own: Names): Names {
  const { spellings, requested } = planner.state
  if (spellings.isEmpty) return own
  const { exact } = own
  const names = [...own.names]
  let { key } = own
  // A mock of some other `Pick` does not apply if this `Pick` has its own binding, or if the test wants the whole real.
  const standsAlone = (exact !== key && level.find(exact.id)) || (requested.get(key.id)?.as ?? 'mock') !== 'mock'
  for (const name of names) {
    const others = name.relation === 'general' ? [] : (spellings.get(name.id) ?? [])
    const [alias, ...more] = others.filter(other => other.relation === 'same')
    const added = alias && more.length === 0 ? [{ ...alias, relation: name.relation }] : []
    if (name === key) key = added[0] ?? key
    if (!standsAlone) added.push(...others.filter(other => other.relation === 'part'))
    names.push(...added.filter(other => !names.some(each => each.id === other.id)))
  }
  return { names, exact, key }
}
