import type { UnionType } from 'typescript-7/sync'
import type { Draft } from '../emit/drafts.js'
import { unionOf } from './common-type.js'
import { DATA, type Describer, inside, kindOf, type Position } from './describer.js'
import type { AnyNode } from './nodes.js'
import { each, type Job, type TsType, ts } from './typescript.js'
import { writtenArms } from './union-order.js'

/**
 * A short draft for a result such as `User | null`. A mock gives `null` for that, so `User` need not be described.
 * Undefined if the type cannot be absent, or has only primitives.
 */
export function* emptyResultOf(type: TsType): Job<Draft> {
  if (!type.isUnionType()) return undefined
  const arms = yield* type.getTypes.gen()
  const absent = arms.filter(isAbsent).map(arm => (arm.flags & ts.TypeFlags.Null ? 'null' : 'undefined'))
  const present = arms.filter(arm => !isAbsent(arm))
  if (absent.length === 0 || present.every(arm => arm.flags & ts.TypeFlags.Primitive)) return undefined
  return unionOf([DATA, ...absent])
}

export function* describeUnion(
  describer: Describer,
  type: UnionType,
  position: Position,
  hint: AnyNode | undefined,
): Job<Draft> {
  const arms = yield* type.getTypes.gen()
  const { need } = position
  const mayBeAbsent = arms.some(isAbsent)
  // The first alternative that is written is the one that is made up. The checker sorts them.
  const written = mayBeAbsent && arms.length === 2 ? new Map() : yield* writtenArms(describer.checker, type, hint)
  const order = yield* each([...written.keys()], arm => instancesOf(arm, arms))
  const sorted = [...new Set([...order.flat(), ...arms])]
  const within = inside(position, mayBeAbsent && need === 'whole' ? 'data' : need)
  const drafts = yield* each(sorted, arm => describer.type(arm, within, written.get(arm)))

  const booleans = drafts.filter(draft => kindOf(draft) === 'literal' && typeof (draft as Draft[])[1] === 'boolean')
  const merged = drafts.map(draft => (booleans.length > 1 && booleans.includes(draft) ? 'boolean' : draft))
  if (need !== 'result') return unionOf(merged)
  // A mock only ever returns a union's first literal or a falsy literal, so a result's other literals are dropped.
  const [, ...others] = merged.filter(draft => kindOf(draft) === 'literal')
  const unused = new Set(others.filter(literal => (literal as Draft[])[1]))
  return unionOf(merged.filter(draft => !unused.has(draft)))
}

/**
 * The arms of a union that come from one written arm. A generic alias may say `Ok<T>`, where the union now has
 * `Ok<number>`.
 */
function* instancesOf(written: TsType, arms: readonly TsType[]): Job<TsType[]> {
  if (arms.includes(written)) return [written]
  const symbol = written.isObjectType() ? yield* written.getSymbol.gen() : undefined
  if (!symbol) return []
  const symbols = yield* each(arms, arm => arm.getSymbol.gen())
  return arms.filter((_, index) => symbols[index] === symbol)
}

export function isAbsent({ flags }: TsType): boolean {
  return !!(flags & (ts.TypeFlags.Undefined | ts.TypeFlags.Null))
}
