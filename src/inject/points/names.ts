/** The rule for keys: the names that an injection point answers to, from the most exact to the loosest. */

import type { Type } from '../../metadata/model.js'
import { unaliased } from '../../metadata/substitute.js'
import { isCollection, isService, nameOf, splitOptional, valueTypeOf, withName, withoutName } from '../keys/anatomy.js'
import type { Point } from './point.js'

export interface Name {
  readonly type: Type
  readonly id: string
  /**
   * - `same`: a spelling of the point's own key, such as `Bell` for `Pick<Bell, 'ring'>`.
   * - `declared`: the type behind a token.
   * - `picked`: `Named` with a token's text, a parameter's or member's name, or a decorator's argument.
   * - `general`: a generic without its arguments, or the `ReturnType<typeof f>` that an alias names.
   * - `part`: a `Pick` of its service that the test asks for or mocks.
   */
  readonly relation: 'same' | 'declared' | 'picked' | 'general' | 'part'
}

export interface Names {
  readonly names: readonly Name[]
  /** The first: the point's type as it is written. */
  readonly exact: Name
  /** Its last spelling. Points with one key get one object, unless a more exact spelling has a binding of its own. */
  readonly key: Name
}

type Form = Omit<Name, 'id'>
type Label = Pick<Point, 'kind' | 'name' | 'labels' | 'toldApart' | 'onlyByName'>

/** Ends `type Tree = Tree[]`. */
const MOST_SPELLINGS = 6

/** A point that adds no names to those of its type. */
export const REQUEST: Label = { kind: 'request' }

export function namesOf(type: Type, point: Label, id: (type: Type) => string): Names {
  if (hasOneName(type, point)) {
    const exact: Name = { type, relation: 'same', id: id(type) }
    return { names: [exact], exact, key: exact }
  }
  const names = formsOf(type, point).map(form => ({ type: form.type, relation: form.relation, id: id(form.type) }))
  const isSame = (name: Name) => name.relation === 'same'
  return { names, exact: names.find(isSame) as Name, key: names.findLast(isSame) as Name }
}

/** Most points are a plain class or interface. */
export function hasOneName(type: Type, { kind }: Label): boolean {
  if (kind === 'member') return false
  return type.kind === 'declared'
    ? type.args.length === 0 && !type.declaration.aliased
    : type.kind === 'value' && !type.declared
}

function formsOf(type: Type, point: Label): Form[] {
  if (isCollection(type)) return formsOf(type.of, point).map(form => ({ ...form, type: { ...type, of: form.type } }))
  const bare = withoutName(type)
  const behind = bare.kind === 'value' ? bare.declared : point.toldApart ? bare : undefined
  const picks = behind || point.kind === 'member' ? picksOf(type, point) : []
  const picked = (form: Form) => picks.map((pick): Form => ({ type: withName(pick, form.type), relation: 'picked' }))
  const own = spellingsOf(type, 'same')
  if (!behind) return bare === type ? [...own, ...own.flatMap(picked)] : own
  return [
    ...own,
    ...spellingsOf(behind, 'declared').flatMap(form => [...picked(form), ...(point.onlyByName ? [] : [form])]),
  ]
}

/** The texts by which `Named` picks a point, the most telling first. */
export function picksOf(type: Type, point: Label): string[] {
  const token = withoutName(type)
  const value = token.kind === 'value' ? token.value : undefined
  const spelled = typeof value === 'string' ? value : typeof value === 'symbol' ? value.description : undefined
  const described = typeof value === 'object' ? value.description : undefined
  const picks = [nameOf(type), spelled, point.name, described, ...(point.labels ?? [])]
  return [...new Set(picks.filter(pick => typeof pick === 'string'))]
}

/** A type, the wholes that it is a part or an alias of, and their general form. */
function spellingsOf(type: Type, relation: Name['relation']): Form[] {
  const types = [type]
  for (let whole = wholeOf(type); whole && types.length < MOST_SPELLINGS; whole = wholeOf(whole)) types.push(whole)
  const general = generalOf(types.at(-1) ?? type)
  const forms = types.map(each => ({ type: each, relation }))
  return general ? [...forms, { type: general, relation: 'general' }] : forms
}

/** `Bell` for `Pick<Bell, 'ring'>`, and what an alias stands for unless that has no key of its own. */
function wholeOf(type: Type): Type | undefined {
  const name = nameOf(type)
  const inner = name === undefined ? undefined : wholeOf(withoutName(type))
  if (name !== undefined) return inner && withName(name, inner)
  if (type.kind === 'object') return type.picked?.kind === 'unreadable' ? undefined : type.picked
  if (type.kind !== 'declared' || !type.declaration.aliased) return undefined
  const { present, absent } = splitOptional(unaliased(type))
  const hasKey = present.kind === 'object' ? wholeOf(present) : isCollection(present)
  return hasKey || (absent && present.kind === 'declared') ? present : undefined
}

function generalOf(type: Type): Type | undefined {
  return resultOf(type) ?? (type.kind === 'declared' && type.args.length > 0 ? { ...type, args: [] } : undefined)
}

/** The `ReturnType<typeof f>` that an alias names. */
export function resultOf(type: Type): Type | undefined {
  const aliased = unaliased(type)
  return aliased !== type && aliased.kind === 'declared' && RESULT.test(aliased.declaration.id) ? aliased : undefined
}

const RESULT = /^(global#)?(ReturnType|Awaited)\b/

/** The key that a type has wherever it is received. */
export function keyOf(type: Type): Type {
  return (formsOf(type, REQUEST).findLast(form => form.relation === 'same') as Form).type
}

/** The type of the object behind a key. A part of a service is that service; a part of some data stays a part. */
export function objectTypeOf(key: Type): Type {
  const type = valueTypeOf(key)
  return wholeOf(type) && isService(type) ? keyOf(type) : type
}
