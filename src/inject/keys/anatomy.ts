/** Small questions about a type, asked wherever it is used as a key. */
import type { AnyClass, Declaration, MarkerName, MarkerType, Member, Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { classMetadata } from '../../metadata/read.js'
import { shapeOf, unaliased } from '../../metadata/substitute.js'
import { literal, marker } from './keys.js'

const UNKNOWN: Type = { kind: 'primitive', name: 'unknown' }
/** The classes that `emitDecoratorMetadata` records in place of primitive types. */
const BOXES = ['String', 'Number', 'Boolean', 'Symbol', 'BigInt']
const WRAPPERS = ['Provider', 'AsyncProvider', 'Mocked', 'Spied', 'All'] as const

export function isMarker<N extends MarkerName>(type: Type, ...names: N[]): type is MarkerType & { marker: N } {
  return type.kind === 'marker' && names.includes(type.marker as N)
}

export function argumentOf(type: MarkerType, index: number): Type {
  return type.args[index] ?? UNKNOWN
}

export function withName(name: string, type: Type): Type {
  return normalise(marker('Named', literal(name), type))
}

export function nameOf(type: Type): string | undefined {
  if (!isMarker(type, 'Named')) return undefined
  const name = argumentOf(type, 0)
  return name.kind === 'literal' ? String(name.value) : undefined
}

export function withoutName(type: Type): Type {
  return isMarker(type, 'Named') ? withoutName(argumentOf(type, 1)) : type
}

/**
 * Gives equal keys one spelling. `Injected<T>` becomes `T`, and `Named` moves inwards, so that
 * `Named<'a', Provider<T>>` becomes `Provider<Named<'a', T>>`.
 */
export function normalise(type: Type): Type {
  if (type.kind === 'union') return { ...type, of: type.of.map(normalise) }
  if (isCollection(type)) return { ...type, of: normalise(type.of) }
  if (type.kind !== 'marker') return type
  if (type.marker === 'Injected') return normalise(argumentOf(type, 0))
  if (type.marker !== 'Named') return { ...type, args: type.args.map(normalise) }

  const name = unaliased(argumentOf(type, 0))
  if (name.kind !== 'literal') {
    return { kind: 'unreadable', text: printType(type), reason: 'its name is not a string literal' }
  }
  const rename = (inner: Type) => withName(String(name.value), inner)
  const of = normalise(argumentOf(type, 1))
  const { present, absent } = splitOptional(of)
  if (absent) return { kind: 'union', of: [rename(present), { kind: 'primitive', name: absent }] }
  if (isCollection(of)) return { ...of, of: rename(of.of) }
  if (isMarker(of, ...WRAPPERS)) return marker(of.marker, rename(argumentOf(of, 0)))
  return marker('Named', name, of)
}

export type CollectionKind = 'array' | 'set' | 'map'

export function isCollection(type: Type): type is Extract<Type, { of: Type }> & { kind: CollectionKind } {
  return type.kind === 'array' || type.kind === 'set' || type.kind === 'map'
}

/** Splits `T | undefined` or `T | null` into `T` and the value that stands for its absence. */
export function splitOptional(type: Type): { present: Type; absent?: 'undefined' | 'null' } {
  if (type.kind !== 'union') return { present: type }
  const isAbsent = (each: Type, name: string) => each.kind === 'primitive' && each.name === name
  const [first, ...more] = type.of.filter(each => !isAbsent(each, 'undefined') && !isAbsent(each, 'null'))
  if (!first || more.length + 1 === type.of.length) return { present: type }
  return {
    present: more.length === 0 ? first : { kind: 'union', of: [first, ...more] },
    absent: type.of.some(each => isAbsent(each, 'undefined')) ? 'undefined' : 'null',
  }
}

/** The type of the value that a key gives: `T` for `Named<'a', T>`, and the declared type for a token. */
export function valueTypeOf(type: Type): Type {
  const bare = withoutName(type)
  return bare.kind === 'value' && bare.declared && typeof bare.value !== 'function' ? bare.declared : bare
}

/**
 * What an alias stands for, where that decides how a key is supplied: whether it is a list, or optional.
 * `ReturnType<typeof f>` and `typeof x` stay as they are, since each means one value whatever its type is.
 */
export function unaliasedKey(type: Type): Type {
  return type.kind === 'declared' && /^(ReturnType<|Awaited<|typeof )/.test(type.declaration.id)
    ? type
    : unaliased(type)
}

/** Whether a type is a primitive, a literal, an enum, or an alias or union of those. */
export function isPrimitive(type: Type, depth = 0): boolean {
  const plain = unaliased(type)
  if (plain.kind === 'value')
    return typeof plain.value === 'function' && BOXES.includes(plain.value.name) && !declarationOf(plain)
  if (plain.kind === 'union') return depth < 8 && plain.of.every(each => isPrimitive(each, depth + 1))
  return plain.kind === 'primitive' || plain.kind === 'literal' || declarationOf(type)?.kind === 'enum'
}

export function isTopType(type: Type): boolean {
  return type.kind === 'primitive' && ['any', 'unknown', 'object'].includes(type.name)
}

/** Whether a type has no key, because it is a function, union or tuple that is written in place, or is unreadable. */
export function isInline({ kind }: Type): boolean {
  return kind === 'function' || kind === 'union' || kind === 'tuple' || kind === 'unreadable'
}

export function declarationOf(type: Type): Declaration | undefined {
  if (type.kind === 'declared') return type.declaration
  return type.kind === 'value' && typeof type.value === 'function' ? classMetadata(type.value)?.declaration : undefined
}

export function isConcreteClass(type: Type): boolean {
  const declaration = declarationOf(type)
  if (declaration) return declaration.kind === 'class'
  return type.kind === 'value' && typeof type.value === 'function' && !isPrimitive(type)
}

/**
 * Whether a type is there for its methods, unlike options or a bag. A type whose members are unknown counts as a
 * service.
 */
export function isService(type: Type): boolean {
  const shape = shapeOf(type)
  if (!shape || shape.call || shape.members.length === 0) return !shape || !!shape.call || shape.open
  const isMethod = (member: Member) => unaliased(member.type).kind === 'function'
  return shape.members.some(member => !member.optional && isMethod(member)) || shape.members.every(isMethod)
}

/** Whether a key is a token: a string, a symbol, a `token()`, or a class that keys a parameter of some other type. */
export function isToken(type: Type): boolean {
  const bare = withoutName(type)
  return bare.kind === 'value' && (typeof bare.value !== 'function' || bare.declared !== undefined)
}

/** Whether a type is a generic without its type arguments, as the class in `bind(Repository)` is. */
export function isBareGeneric(type: Type): boolean {
  const isBare = type.kind === 'value' || (type.kind === 'declared' && type.args.length === 0)
  return isBare && (declarationOf(type)?.typeParameters.length ?? 0) > 0
}

/** The class that a type names, if that needs no loading. */
export function classAtHand(type: Type): AnyClass | undefined {
  const value = type.kind === 'declared' ? type.declaration.value?.() : type.kind === 'value' ? type.value : undefined
  return typeof value === 'function' ? (value as AnyClass) : undefined
}

/** The name of a type parameter that is still open in a type, such as `T` in `Repository<T>`. Such a type is no key. */
export function openParameterIn(type: Type): string | undefined {
  if (type.kind === 'parameter') return type.name
  if (type.kind === 'value') return undefined
  const parts = type.kind === 'declared' || type.kind === 'marker' ? type.args : isCollection(type) ? [type.of] : []
  return parts.map(openParameterIn).find(Boolean)
}
