/** TypeScript's type operators and utility types, as far as they can be worked out without a type checker. */
import type { Member, Shape, Type } from '../../metadata/model.js'
import { addsNothing, decided, fitsPrimitive, isPrimitiveNamed } from '../../metadata/substitute.js'
import { EMPTY, isPlain, isUnknown, lazyMember, primitive, UNKNOWN, unionOf } from './basics.js'
import type { DerivedType, RestType } from './declared.js'
import { armsOf, intersectionOfParts, meaningOf, membersOf } from './meaning.js'

/** Utility types that compute a new type, so that an alias of one is a key of its own. */
export const COMPUTING_GLOBALS =
  /^global#(Pick|Omit|Partial|Required|Record|Exclude|Extract|ReturnType|Parameters|ConstructorParameters|InstanceType|Awaited|Intersection)$/

/** `Replies[Mode]` is left to be decided at run time, if there are no more replies than this. */
const MOST_CHOICES = 4
/** Ends `type Endless = [1, ...Endless]`. */
const MOST_SPREADS = 8

export function applyUtility(name: string, [subject, second]: readonly Type[], text: string): Type | undefined {
  if (!subject) return undefined
  switch (name) {
    case 'Readonly':
    case 'NoInfer':
      return subject
    case 'NonNullable': {
      const arms = subject.kind === 'union' ? subject.of : armsOf(subject)
      return arms.some(isAbsent) ? unionOf(arms.filter(each => !isAbsent(each))) : subject
    }
    case 'Awaited':
      return subject.kind === 'promise' ? subject.of : undefined
    case 'Pick':
    case 'Omit':
      return second && pick(subject, second, name === 'Pick', text)
    case 'Partial':
    case 'Required': {
      const shape = membersOf(subject)
      const members = shape?.members.map(member => lazyMember(member.name, name === 'Partial', () => member.type))
      return derived(subject, shape && members && { members, index: shape.index, open: shape.open }, text)
    }
    default:
      return undefined
  }
}

function pick(subject: Type, keys: Type, keeps: boolean, text: string): Type | undefined {
  const shape = membersOf(subject)
  const names = keysIn(keys)
  // A mock with too many members does no harm; data with too many would.
  if (!shape || !names) return derived(subject, shape && { members: shape.members, open: true }, text)
  const members = shape.members.filter(member => names.includes(member.name) === keeps)
  if (keeps) return derived(subject, { members, open: shape.open && members.length < new Set(names).size }, text)
  return derived(subject, { members, index: shape.index, open: shape.open }, text)
}

/** A part of a named type leads to that type even where its members cannot be read. */
function derived(subject: Type, shape: Shape | undefined, text: string): DerivedType | undefined {
  const picked = subject.kind === 'object' ? subject.picked : subject
  if (!shape && picked?.kind !== 'declared' && picked?.kind !== 'parameter') return undefined
  return { kind: 'object', shape: shape ?? { members: [], open: true }, text, picked, of: subject }
}

function keysIn(type: Type): string[] | undefined {
  const arms = armsOf(type)
  return arms.every(arm => arm.kind === 'literal') ? arms.map(arm => String(arm.value)) : undefined
}

function isAbsent(type: Type): boolean {
  return isPrimitiveNamed(type, 'undefined', 'null')
}

/** `A & B`, where it is a branded primitive or at least one part has readable members. */
export function intersect(written: readonly Type[], text: string): Type | undefined {
  const mocked = written.find(part => part.kind === 'marker' || part.kind === 'runner-argument')
  if (mocked) return mocked
  const parts = written
    .flatMap(part => (part.kind === 'object' && part.parts) || [part])
    .filter(part => !addsNothing(meaningOf(part)))
  if (parts.length <= 1) return parts[0] ?? written.find(part => meaningOf(part).kind === 'object') ?? written[0]
  const meanings = parts.map(meaningOf)
  const absorbing = meanings.find(part => isPrimitiveNamed(part, 'any', 'never'))
  if (absorbing) return absorbing
  const plain = parts.find(part => armsOf(part).every(isPlain))
  if (plain) return unionOf(armsOf(plain).flatMap(arm => narrowed(arm, parts)))
  const list = meanings.find(part => part.kind === 'array' || part.kind === 'tuple')
  if (list) return list
  if (meanings.every(part => part.kind !== 'union' && part.kind !== 'parameter' && !membersOf(part))) return undefined
  return intersectionOfParts(parts, text)
}

/** What the other parts leave of a primitive or literal. An object among them only brands it. */
function narrowed(arm: Type, parts: readonly Type[]): Type[] {
  return parts.reduce(
    (left, part) =>
      left.flatMap(each =>
        armsOf(part).flatMap(other => {
          if (fitsPrimitive(other, each)) return [other]
          if (isPlain(other)) return fitsPrimitive(each, other) ? [each] : []
          return isAbsent(each) && !isUnknown(meaningOf(other)) ? [] : [each]
        }),
      ),
    [arm],
  )
}

/** `...Items` in a tuple. */
export function restOf(type: Type): Type | RestType {
  return ['array', 'tuple', 'declared'].includes(type.kind) ? { ...type, isRest: true } : type
}

/** The elements of the shortest value of a tuple. */
export function fixedElements(elements: readonly Type[], depth = 0): Type[] {
  return elements.flatMap(each => {
    const spread = (each as RestType).isRest && depth < MOST_SPREADS ? meaningOf(each) : undefined
    return spread?.kind === 'tuple' ? fixedElements(spread.of, depth + 1) : spread?.kind === 'array' ? [] : [each]
  })
}

/** `Deps['logger']` and `Items[number]`. */
export function indexInto(subject: Type, index: Type): Type | undefined {
  const found = armsOf(subject).flatMap(each => armsOf(index).map(key => memberAt(meaningOf(each), key)))
  return found.every(each => each !== undefined) ? unionOf(found) : undefined
}

function memberAt(subject: Type, key: Type): Type | undefined {
  const isNumber = fitsPrimitive(key, primitive('number'))
  if (subject.kind === 'array') return isNumber ? subject.of : undefined
  if (subject.kind === 'tuple') {
    return key.kind === 'literal' ? subject.of[Number(key.value)] : isNumber ? unionOf(subject.of) : undefined
  }
  const shape = membersOf(subject)
  const member = key.kind === 'literal' ? shape?.members.find(({ name }) => name === String(key.value)) : undefined
  if (member) return member.optional ? unionOf([member.type, primitive('undefined')]) : member.type
  if (key.kind === 'parameter' && shape && !shape.open && shape.members.length <= MOST_CHOICES) {
    const choose = (otherwise: Type, { name, type }: Member) =>
      decided([key, { kind: 'literal', value: name }, type, otherwise])
    return shape.members.reduce(choose, UNKNOWN)
  }
  return shape?.index ?? (shape && !shape.open && key.kind === 'literal' ? EMPTY : undefined)
}

export function keysOf(subject: Type): Type | undefined {
  const shape = membersOf(subject)
  if (shape?.index || isPrimitiveNamed(meaningOf(subject), 'any', 'never')) return primitive('string')
  if (!shape || shape.open) return undefined
  return unionOf(shape.members.map(({ name }) => ({ kind: 'literal', value: name })))
}
