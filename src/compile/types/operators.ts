/** TypeScript's type operators and utility types, as far as they can be worked out without a type checker. */
import type { Member, Shape, Type } from '../../inject/metadata/model.js'
import { argumentsOf, substitute, unaliased } from '../../inject/metadata/substitute.js'
import { lazyMember, unionOf, unreadable } from './basics.js'

/** Utility types that compute a new type, so that an alias of one is a key of its own. */
export const COMPUTING_GLOBALS =
  /^global#(Pick|Omit|Partial|Required|Record|Exclude|Extract|ReturnType|Parameters|ConstructorParameters|InstanceType|Awaited|Intersection)$/

/** The members of a type, with its arguments filled into each when that is read. */
export function membersOf(type: Type): Shape | undefined {
  if (type.kind === 'object') return type.shape
  if (type.kind === 'function') return { members: [], call: type.returns, open: false }
  const shape = type.kind === 'declared' ? type.declaration.shape : undefined
  if (!shape || type.kind !== 'declared' || type.args.length === 0) return shape
  const args = argumentsOf(type)
  return {
    members: shape.members.map(member => lazyMember(member.name, member.optional, () => substitute(member.type, args))),
    call: shape.call && substitute(shape.call, args),
    open: shape.open,
  }
}

/** The members of all the shapes; of two with one name, the earlier. An unreadable shape leaves the result open. */
export function mergeShapes(shapes: readonly (Shape | undefined)[]): Shape {
  const members = new Map<string, Member>()
  for (const member of shapes.flatMap(shape => shape?.members ?? [])) {
    if (!members.has(member.name)) members.set(member.name, member)
  }
  return {
    members: [...members.values()],
    call: shapes.find(shape => shape?.call)?.call,
    open: shapes.some(shape => !shape || shape.open),
  }
}

export function applyUtility(name: string, [subject, second]: readonly Type[], text: string): Type | undefined {
  if (!subject) return undefined
  switch (name) {
    case 'Readonly':
    case 'NoInfer':
      return subject
    case 'NonNullable':
      return subject.kind === 'union' ? unionOf(subject.of.filter(each => !isAbsent(each))) : subject
    case 'Awaited':
      return subject.kind === 'promise' ? subject.of : undefined
    case 'Pick':
    case 'Omit':
      return second && pick(subject, second, name === 'Pick', text)
    case 'Partial':
    case 'Required': {
      const shape = membersOf(subject)
      const members = shape?.members.map(member => lazyMember(member.name, name === 'Partial', () => member.type))
      return derived(subject, shape && members && { members, open: shape.open }, text)
    }
    default:
      return undefined
  }
}

function pick(subject: Type, keys: Type, keeps: boolean, text: string): Type | undefined {
  const shape = membersOf(subject)
  const names = keysIn(keys)
  if (!shape || !names) return derived(subject, undefined, text)
  const members = shape.members.filter(member => names.includes(member.name) === keeps)
  return derived(subject, { members, open: keeps ? members.length < new Set(names).size : shape.open }, text)
}

/** A part of a named type leads to that type even where its members cannot be read. */
function derived(subject: Type, shape: Shape | undefined, text: string): Type | undefined {
  const picked = subject.kind === 'object' ? subject.picked : subject
  if (!shape && picked?.kind !== 'declared' && picked?.kind !== 'parameter') return undefined
  return { kind: 'object', shape: shape ?? { members: [], open: true }, text, picked }
}

function keysIn(type: Type, depth = 0): string[] | undefined {
  const plain = unaliased(type)
  if (plain.kind === 'literal') return [String(plain.value)]
  if (plain.kind !== 'union' || depth > 8) return undefined
  const lists = plain.of.map(each => keysIn(each, depth + 1))
  return lists.every(list => list !== undefined) ? lists.flat() : undefined
}

function isAbsent(type: Type): boolean {
  return type.kind === 'primitive' && (type.name === 'undefined' || type.name === 'null')
}

/** `A & B`, where it is a branded primitive or at least one part has readable members. */
export function intersect(parts: readonly Type[], text: string): Type | undefined {
  const branded = parts.find(part => ['primitive', 'literal'].includes(unaliased(part).kind) && !isTop(unaliased(part)))
  if (branded) return unaliased(branded)
  const mocked = parts.find(part => part.kind === 'marker' || part.kind === 'runner-argument')
  if (mocked) return mocked
  const shapes = parts.map(membersOf)
  if (shapes.every(shape => !shape)) return undefined
  // Like a `Pick`, it is mocked whole; but no binding of one part may stand in for it.
  const isInline = parts.every(part => part.kind === 'object' && !part.picked)
  const picked = isInline ? undefined : unreadable(text, 'it is an intersection')
  return { kind: 'object', shape: mergeShapes(shapes), text, picked }
}

function isTop(type: Type): boolean {
  return type.kind === 'primitive' && ['any', 'unknown', 'object'].includes(type.name)
}

/** `Deps['logger']` and `Items[number]`. */
export function indexInto(subject: Type, index: Type): Type | undefined {
  const plain = unaliased(subject)
  if (plain.kind === 'array') return index.kind === 'primitive' && index.name === 'number' ? plain.of : undefined
  if (index.kind !== 'literal') return undefined
  if (plain.kind === 'tuple') return plain.of[Number(index.value)]
  const member = membersOf(subject)?.members.find(({ name }) => name === String(index.value))
  return member?.optional ? unionOf([member.type, { kind: 'primitive', name: 'undefined' }]) : member?.type
}

export function keysOf(subject: Type): Type | undefined {
  const shape = membersOf(subject)
  if (!shape || shape.open || shape.members.length === 0) return undefined
  return unionOf(shape.members.map(({ name }) => ({ kind: 'literal', value: name })))
}
