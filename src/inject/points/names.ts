/**
 * The names that an injection point answers to, from the most exact to the loosest. A binding or a `Mocked` of any of
 * them may reach the point. For example, `@Inject('mail') queue: Queue` answers to `'mail'`, `Named<'mail', Queue>`,
 * `Named<'queue', Queue>` and `Queue`.
 * @see docs/reference/real-or-mock.md#one-rule-for-keys
 */

import type { Type } from '../../metadata/model.js'
import { unaliased } from '../../metadata/substitute.js'
import { isCollection, isService, nameOf, splitOptional, valueTypeOf, withName, withoutName } from '../keys/anatomy.js'
import { resultOf } from '../keys/results.js'
import type { Point } from './point.js'

export interface Name {
  readonly type: Type
  readonly id: string
  /**
   * How the name relates to the point:
   * - `same`: a spelling of the point's own key, such as `Bell` for `Pick<Bell, 'ring'>`.
   * - `declared`: the type behind a token.
   * - `picked`: `Named` with a token's text, a parameter's or member's name, or a decorator's argument.
   * - `general`: a generic without its arguments, or the `ReturnType<typeof f>` that an alias names.
   * - `part`: a `Pick` of the point's type that the test asks for or that `bindMock` binds.
   */
  readonly relation: 'same' | 'declared' | 'picked' | 'general' | 'part'
  /** True for `Store` on a point of type `ReturnType<typeof makeStore>`, and for the reverse. See plan/result-names.ts. */
  readonly isRespelled?: boolean
}

export interface Names {
  readonly names: readonly Name[]
  /** The point's type as it is written, such as `Pick<Bell, 'ring'>`. */
  readonly exact: Name
  /**
   * The plainest spelling of the point's type, such as `Bell`. Points with one key get one object, unless a more exact
   * spelling has a binding of its own.
   */
  readonly key: Name
}

type Form = Omit<Name, 'id'>
type Label = Pick<Point, 'kind' | 'name' | 'labels' | 'toldApart' | 'onlyByName'>

/** Aliases are followed only this far, because `type Tree = Tree[]` never ends. */
const MOST_SPELLINGS = 6

/** Pass this in place of a point to get the names of a type alone. */
export const REQUEST: Label = { kind: 'request' }

/** Whether a name is a key in its own right that also reaches the point, as the type behind a token does. */
export function isAnotherKey({ relation }: Name): boolean {
  return relation === 'declared' || relation === 'picked'
}

export function namesOf(type: Type, point: Label, id: (type: Type) => string): Names {
  if (hasOneName(type, point)) {
    const exact: Name = { type, relation: 'same', id: id(type) }
    return { names: [exact], exact, key: exact }
  }
  const names = formsOf(type, point).map(form => ({ type: form.type, relation: form.relation, id: id(form.type) }))
  const isSame = (name: Name) => name.relation === 'same'
  return { names, exact: names.find(isSame) as Name, key: names.findLast(isSame) as Name }
}

/** A shortcut for most points: a plain class or interface answers only to its own name. */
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

/** The texts that pick a point in `Named<text, T>`. Error messages suggest the first. */
export function picksOf(type: Type, point: Label): string[] {
  const token = withoutName(type)
  const value = token.kind === 'value' ? token.value : undefined
  const spelled = typeof value === 'string' ? value : typeof value === 'symbol' ? value.description : undefined
  const described = typeof value === 'object' ? value.description : undefined
  const picks = [nameOf(type), spelled, point.name, described, ...(point.labels ?? [])]
  return [...new Set(picks.filter(pick => typeof pick === 'string'))]
}

/** A type, then each type that it is a `Pick` or an alias of, and last the general form of those, if there is one. */
function spellingsOf(type: Type, relation: Name['relation']): Form[] {
  const types = [type]
  for (let whole = wholeOf(type); whole && types.length < MOST_SPELLINGS; whole = wholeOf(whole)) types.push(whole)
  const general = generalOf(types.at(-1) ?? type)
  const forms = types.map(each => ({ type: each, relation }))
  return general ? [...forms, { type: general, relation: 'general' }] : forms
}

/**
 * The next plainer spelling of a type: `Bell` for `Pick<Bell, 'ring'>`, or for `type MaybeBell = Bell | undefined`. An
 * alias of a primitive, a function or an inline object has none, because the alias itself is the only key there.
 */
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

/** The plainest spelling of a type, under which all its aliases and `Pick`s get one object. */
export function keyOf(type: Type): Type {
  return (formsOf(type, REQUEST).findLast(form => form.relation === 'same') as Form).type
}

/**
 * The type of the object that a key gets. A `Pick` of a service gets the whole service, but a `Pick` of data does not.
 */
export function objectTypeOf(key: Type): Type {
  const type = valueTypeOf(key)
  return wholeOf(type) && isService(type) ? keyOf(type) : type
}
