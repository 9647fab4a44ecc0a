/** What overloads, or the branches of a conditional type, agree on. */
import type { Type } from '../../metadata/model.js'
import { fitsPrimitive } from '../../metadata/substitute.js'
import { isUnknown, UNKNOWN, unionOf } from './basics.js'
import { armsOf, meaningOf } from './meaning.js'
import { intersect } from './operators.js'

const DEEPEST = 4
/** Unions are compared arm by arm. */
const MOST_PAIRS = 64

/** A type whose made-up value is not wrong for any of these; `unknown` if there is none. */
export function commonType(types: readonly Type[]): Type {
  const [first = UNKNOWN, ...others] = types
  return others.reduce((sofar, type) => common(sofar, type, 0) ?? UNKNOWN, first)
}

function common(one: Type, other: Type, depth: number): Type | undefined {
  if (isSame(one, other)) return one
  if (depth > DEEPEST || isUnknown(one) || isUnknown(other)) return undefined
  const [these, those] = [armsOf(one), armsOf(other)]
  if (these.length * those.length > MOST_PAIRS) return undefined
  const arms = these.flatMap(each => those.map(arm => commonArm(each, arm, depth + 1)).find(Boolean) ?? [])
  return arms.length > 0 ? unionOf(arms) : undefined
}

function commonArm(written: Type, otherWritten: Type, depth: number): Type | undefined {
  if (isSame(written, otherWritten)) return written
  const inner = (one: Type, other: Type | undefined) => (other && common(one, other, depth)) ?? UNKNOWN
  const [one, other] = [wholeOf(meaningOf(written)), wholeOf(meaningOf(otherWritten))]
  if (fitsPrimitive(one, other)) return one
  if (fitsPrimitive(other, one)) return other
  if (one.kind === 'declared' && other.kind === 'declared') {
    if (one.declaration !== other.declaration) return undefined
    const self = [written, otherWritten].find(each => each.kind === 'this')
    return self ?? { ...one, args: one.args.map((each, index) => inner(each, other.args[index])) }
  }
  if ((one.kind === 'promise' || one.kind === 'set') && other.kind === one.kind) {
    return { kind: one.kind, of: inner(one.of, other.of) }
  }
  if (one.kind === 'array' && other.kind === 'array')
    return { kind: 'array', of: isSame(one.of, other.of) ? one.of : UNKNOWN }
  if (one.kind === 'map' && other.kind === 'map') return { kind: 'map', key: UNKNOWN, of: UNKNOWN }
  if (one.kind === 'function' && other.kind === 'function') {
    return { kind: 'function', returns: inner(one.returns, other.returns), text: one.text }
  }
  const [these, those] = [one, other].map(each => (each.kind === 'object' && each.parts) || [each]) as [Type[], Type[]]
  if (these.length + those.length === 2) return isSame(one, other) ? one : undefined
  const parts = these.flatMap(part => those.map(each => common(part, each, depth)).find(Boolean) ?? [])
  return parts.length > 0 ? intersect(parts, 'an intersection') : undefined
}

/** A builder drops each method once it is called, and is the same builder all the same. */
function wholeOf(type: Type): Type {
  return type.kind === 'object' && type.picked && !isUnknown(type.picked) ? meaningOf(type.picked) : type
}

/** Whether two types are written alike. */
export function isSame(one: Type, other: Type | undefined, depth = 0): boolean {
  if (one === other) return true
  if (one.kind !== other?.kind || depth > 2 * DEEPEST) return false
  const areSame = (these: readonly Type[], those: readonly Type[]) =>
    these.length === those.length && these.every((each, index) => isSame(each, those[index], depth + 1))
  const as = <T extends Type>(_: T) => other as T
  switch (one.kind) {
    case 'declared':
      return one.declaration === as(one).declaration && areSame(one.args, as(one).args)
    case 'marker':
      return one.marker === as(one).marker && areSame(one.args, as(one).args)
    case 'union':
    case 'tuple':
      return areSame(one.of, as(one).of)
    case 'array':
    case 'set':
    case 'promise':
      return areSame([one.of], [as(one).of])
    case 'map':
      return areSame([one.key, one.of], [as(one).key, as(one).of])
    case 'function':
      return areSame([one.returns], [as(one).returns])
    case 'object': {
      const [these, those] = [one.shape.members, as(one).shape.members]
      if (one.parts) return areSame(one.parts, as(one).parts ?? [])
      if (these.length !== those.length || one.text !== as(one).text) return false
      if (these.some(({ name }, index) => name !== those[index]?.name)) return false
      return one.picked
        ? isSame(one.picked, as(one).picked, depth + 1)
        : these.every((each, index) => isSame(each.type, those[index]?.type, depth + DEEPEST))
    }
    case 'literal':
    case 'value':
      return one.value === as(one).value
    case 'primitive':
    case 'parameter':
    case 'builtin':
      return one.name === as(one).name
    case 'unreadable':
      return areSame(one.conditional ?? [], as(one).conditional ?? [])
    default:
      return true
  }
}
