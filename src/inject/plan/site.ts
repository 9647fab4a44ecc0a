/** Puts an injection point in its place in the graph. */

import type { Type } from '../../metadata/model.js'
import { unaliased } from '../../metadata/substitute.js'
import { isBareGeneric, isService, splitOptional } from '../keys/anatomy.js'
import type { Level } from '../modules/level.js'
import { hasOneName, type Name, type Names, namesOf, REQUEST } from '../points/names.js'
import type { Point } from '../points/point.js'
import type { Planner, Position, Site } from './planner.js'

/** What stands for no value at a point, if it allows that. */
export function absenceAt({ optional, type }: Point) {
  return optional ? 'undefined' : splitOptional(unaliased(type)).absent
}

export function siteOf(planner: Planner, point: Point, from: Position, origin: Site['origin']): Site {
  const { level, trail, receiver } = from
  const type = splitOptional(point.type).present
  const absent = point.required ? undefined : absenceAt(point)
  const fallback = point.hasDefault ? (absent ? 'undefined' : 'default') : absent
  const { names, exact, key } = withSpellings(planner, level, planner.classes.namesOf(type, point))
  return { type, point, origin, fallback, level, trail, receiver, names, exact, key }
}

/**
 * A type does not show its aliases and parts, so those that the test or a module uses are noted first. A real object of a
 * part may lack the rest, and so `servesWhole` is false for its binding.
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

/** The ids under which what is supplied for a type is received: its own, and those of which it is an alias or a part. */
export function idsServedBy({ id, state }: Planner, type: Type): string[] {
  const own = id(type)
  const isOpen = (other: string) => (state.requested.get(other)?.as ?? 'mock') === 'mock'
  const spelled = [...state.spellings.all()].filter(([, names]) => names.some(name => name.id === own))
  return [own, ...spelled.map(([other]) => other).filter(isOpen)]
}

function withSpellings(planner: Planner, level: Level, own: Names): Names {
  const { spellings, requested } = planner.state
  if (spellings.isEmpty) return own
  const { exact } = own
  const names = [...own.names]
  let { key } = own
  // Another part has no say where this one is bound, or where the test wants the whole as it is.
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
