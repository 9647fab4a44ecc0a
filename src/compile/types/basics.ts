import type { PrimitiveName, Type } from '../../metadata/model.js'
import { isPrimitiveNamed } from '../../metadata/substitute.js'

export function primitive(name: PrimitiveName): Type {
  return { kind: 'primitive', name }
}

export const UNKNOWN = primitive('unknown')

/**
 * The reason given for a type whose syntax shows no key. Users see it only if the checker cannot read the type either.
 */
export const UNRESOLVED = 'TypeScript cannot work it out'

export function unreadable(text: string, reason: string): Type {
  return { kind: 'unreadable', text, reason }
}

/** An object type whose members are not known yet. */
export function openObject(text: string): Extract<Type, { kind: 'object' }> {
  return { kind: 'object', shape: { members: [], open: true }, text }
}

export function unionOf(types: readonly Type[]): Type {
  const of = types.flatMap(type => (type.kind === 'union' ? type.of : isPrimitiveNamed(type, 'never') ? [] : [type]))
  return of.length > 1 ? { kind: 'union', of } : (of[0] ?? primitive('never'))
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
    case 'object':
      return type.parts ?? (type.picked ? [type.picked] : [])
    default:
      return []
  }
}

const LARGEST_KEY = 4000
const DEEPEST_KEY = 32

/**
 * Gives back `type`, or undefined if it is too large to be a key. A short source can make a huge type: each alias like
 * `type Twice<T> = Pair<T, T>` doubles the size of its argument.
 */
export function bounded(type: Type): Type | undefined {
  let size = 0
  const fits = (each: Type, depth: number): boolean =>
    ++size <= LARGEST_KEY && depth <= DEEPEST_KEY && partsOf(each).every(part => fits(part, depth + 1))
  return fits(type, 0) ? type : undefined
}
