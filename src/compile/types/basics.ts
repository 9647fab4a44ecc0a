import type { Member, PrimitiveName, Shape, Type } from '../../metadata/model.js'
import { LazyMember } from '../../metadata/shapes.js'
import { isPrimitiveNamed } from '../../metadata/substitute.js'

export function primitive(name: PrimitiveName): Type {
  return { kind: 'primitive', name }
}

export const UNKNOWN = primitive('unknown')
const NEVER = primitive('never')
/** Stands in where TypeScript has a true `unknown`, as `UNKNOWN` also means that something was not worked out. */
export const EMPTY: Type = { kind: 'object', shape: { members: [], open: false }, text: '{}' }

export function unreadable(text: string, reason: string): Type {
  return { kind: 'unreadable', text, reason }
}

export function unionOf(types: readonly Type[]): Type {
  const of = types.flatMap(type => (type.kind === 'union' ? type.of : isPrimitiveNamed(type, 'never') ? [] : [type]))
  return of.length > 1 ? { kind: 'union', of } : (of[0] ?? NEVER)
}

/** Whether a type could be anything, for all that was read of it. */
export function isUnknown(type: Type): boolean {
  return type.kind === 'unreadable' || type.kind === 'parameter' || isPrimitiveNamed(type, 'any', 'unknown')
}

export function isPlain(type: Type): boolean {
  return type.kind === 'union' ? type.of.every(isPlain) : type.kind === 'primitive' || type.kind === 'literal'
}

/** A value worked out on first use. While that is under way, a question about it gets `meanwhile`. */
export function lazy<T>(compute: () => T, meanwhile: T): () => T {
  let value = meanwhile
  let isStarted = false
  return () => {
    if (!isStarted) {
      isStarted = true
      value = compute()
    }
    return value
  }
}

/** Reading a member's type may open other files, so it waits until someone needs it. */
export function lazyMember(name: string, optional: boolean, read: () => Type): Member {
  return new LazyMember(name, optional, read)
}

/** The types written directly inside a type. */
export function partsOf(type: Type): readonly Type[] {
  switch (type.kind) {
    case 'declared':
    case 'marker':
      return type.args
    case 'union':
    case 'tuple':
      return type.of
    case 'array':
    case 'set':
    case 'promise':
      return [type.of]
    case 'map':
      return [type.key, type.of]
    case 'function':
      return [type.returns]
    case 'object':
      return [...typesIn(type.shape), ...(type.picked ? [type.picked] : [])]
    default:
      return []
  }
}

function typesIn(shape: Shape): Type[] {
  return [
    ...shape.members.map(member => member.type),
    ...[shape.call, shape.construct, shape.index].filter(type => !!type),
  ]
}

const LARGEST_TYPE = 4000
const DEEPEST_TYPE = 32

/** How many types are written in a type, or infinity if they are too many or too deep. */
export function sizeOf(type: Type): number {
  let size = 0
  const fits = (each: Type, depth: number): boolean =>
    ++size <= LARGEST_TYPE && depth <= DEEPEST_TYPE && partsOf(each).every(part => fits(part, depth + 1))
  return fits(type, 0) ? size : Number.POSITIVE_INFINITY
}

/** A type, unless it is too large. */
export function bounded(type: Type): Type | undefined {
  return Number.isFinite(sizeOf(type)) ? type : undefined
}
