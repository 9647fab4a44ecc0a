/** Questions about a declared type. */
import type { Shape, Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { callableShape } from '../../metadata/shapes.js'
import { isPrimitiveNamed as isPrimitive, shapeOf, unaliased } from '../../metadata/substitute.js'

export const UNKNOWN: Type = { kind: 'primitive', name: 'unknown' }

/**
 * A type without injig's markers. `Provider<T>` becomes `() => T`, and a marker such as `Named<'a', T>` becomes `T`.
 */
export function unmarked(type: Type): Type {
  if (type.kind !== 'marker') return type
  const [first = UNKNOWN, second = UNKNOWN] = type.args
  switch (type.marker) {
    case 'Provider':
    case 'Factory':
      return { kind: 'function', returns: first, text: printType(type) }
    case 'AsyncProvider':
      return { kind: 'function', returns: { kind: 'promise', of: first }, text: printType(type) }
    case 'Named':
    case 'Config':
    case 'ConfigGroup':
      return unmarked(second)
    default:
      return unmarked(first)
  }
}

/**
 * The arms of a union, looking through aliases and enums. Any other type is its own only arm. An alias of an object or
 * function type keeps its name.
 */
export function alternativesOf(type: Type): Type[] {
  const named = unmarked(type)
  const meant = unmarked(unaliased(named))
  if (meant.kind === 'union') return meant.of.flatMap(alternativesOf).filter(each => !isPrimitive(each, 'never'))
  if (meant === named || meant.kind === 'object' || meant.kind === 'function' || meant.kind === 'unreadable') {
    return [named]
  }
  return shapeOf(named) ? [named] : alternativesOf(meant)
}

export { isPrimitive }

/**
 * For `T | null | undefined`, the type `T`. Undefined if the type has several arms that are neither null nor undefined.
 */
export function presentPart(type: Type): { type: Type; optional: boolean } | undefined {
  const alternatives = alternativesOf(type)
  const [only, ...others] = alternatives.filter(each => !isPrimitive(each, 'undefined', 'null', 'void'))
  return only && others.length === 0 ? { type: only, optional: alternatives.length > 1 } : undefined
}

/** The members of an object or function type, where they are known. */
export function knownShape(type: Type): Shape | undefined {
  const shape = shapeOf(type)
  if (shape) return shape
  const meant = unmarked(unaliased(type))
  return meant.kind === 'function' ? callableShape(meant) : shapeOf(meant)
}

/**
 * Whether a type is a function type, named or written in place. A callable type with members, such as an HTTP client,
 * does not count.
 */
export function isFunctionType(type: Type): boolean {
  if (type.kind !== 'declared' && type.kind !== 'object') return type.kind === 'function'
  if (type.kind === 'declared' && type.resolved) return isFunctionType(type.resolved)
  const own = type.kind === 'object' ? type.shape : type.declaration.shape
  return own ? own.call !== undefined && own.members.length === 0 : unaliased(type).kind === 'function'
}

export function hasMethods(type: Type): boolean {
  const shape = knownShape(type)
  if (!shape) return globalNameOf(type) === 'Function'
  return !!(shape.call ?? shape.construct) || shape.members.some(each => isFunctionType(each.type))
}

/** `Date`, `URL` and their like have methods, but programs hold them as data and not as dependencies. */
function isGlobalClass(type: Type): boolean {
  return type.kind === 'declared' && type.declaration.kind === 'class' && globalNameOf(type) !== undefined
}

export function isServiceLike(type: Type): boolean {
  return !isGlobalClass(type) && hasMethods(type)
}

/** Whether a type could be anything, for all that is known of it. */
export function isVague(type: Type): boolean {
  return type.kind === 'unreadable' || type.kind === 'parameter' || isPrimitive(type, 'any', 'unknown')
}

export function globalNameOf(type: Type): string | undefined {
  return type.kind === 'declared' && type.declaration.id.startsWith('global#') ? type.declaration.name : undefined
}

/** What `await` gives for a type that has a `then`. */
export function awaitedOf(shape: Shape | undefined): Type | undefined {
  const then = shape?.members.find(({ name }) => name === 'then')
  return then && knownShape(then.type)?.overloads?.[0]?.callback?.parameters[0]
}

/** Whether a type may have a method to call, itself or in a required object member at any depth. */
export function leadsToMethods(type: Type, seen = new Set<unknown>()): boolean {
  if (isGlobalClass(type)) return false
  const shape = knownShape(type)
  if (!shape) return true
  if (shape.call || shape.members.some(each => !each.optional && isFunctionType(each.type))) return true
  const identity = type.kind === 'declared' ? type.declaration : type
  if (seen.has(identity)) return false
  seen.add(identity)
  return requiredObjects(shape).some(member => leadsToMethods(member.type, seen))
}

/** The required members whose type is an object type, named or written in place. */
export function requiredObjects({ members }: Shape): { name: string; type: Type }[] {
  return members.flatMap(({ name, type, optional }) => {
    const present = optional ? undefined : presentPart(type)
    const isObject = present && !present.optional && (present.type.kind === 'object' || isNamedObjectType(present.type))
    return isObject ? [{ name, type: present.type }] : []
  })
}

/** Whether a package or the platform declares the type. */
export function isForeign(type: Type): boolean {
  return type.kind === 'declared' && type.declaration.origin !== 'project'
}

export function isSameDeclaration(one: Type, other: Type): boolean {
  return one.kind === 'declared' && other.kind === 'declared' && one.declaration.id === other.declaration.id
}

function isNamedObjectType(type: Type): boolean {
  if (type.kind !== 'declared' || type.declaration.kind === 'enum') return false
  return type.declaration.kind !== 'alias' || knownShape(type) !== undefined
}

export interface DataMember {
  readonly name: string
  readonly type: Type
  readonly optional: boolean
}

/** The members that may be collaborators: those that are not methods and have a named object type. */
export function dataMembers(type: Type): readonly DataMember[] {
  const shape = knownShape(presentPart(type)?.type ?? type)
  return (shape?.members ?? []).flatMap(({ name, type, optional }) => {
    const present = presentPart(type)
    if (!present || !isNamedObjectType(present.type) || name.startsWith('@@')) return []
    // `Named<'replica', Database>` is a key of its own.
    const key = type.kind === 'marker' && !present.optional ? type : present.type
    return [{ name, type: key, optional: optional || present.optional }]
  })
}
