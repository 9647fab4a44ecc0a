/** What is known of an expression. Unlike a type, a function here can still be called, with its type arguments. */

import type { Class } from 'oxc-parser'
import { isClassKind, type Overload, type PrimitiveName, type Type } from '../../metadata/model.js'
import { argumentsOf, isPrimitiveNamed, substitute, unaliased } from '../../metadata/substitute.js'
import type { Binding, Scope } from '../source/scope.js'
import type { Signature } from '../source/syntax.js'
import { primitive, UNKNOWN } from '../types/basics.js'
import { membersOf } from '../types/meaning.js'

export type Value =
  | { readonly is: 'unknown' }
  /** `isFresh` marks a literal written in an expression, which stands for its primitive once it is stored. */
  | { readonly is: 'type'; readonly type: Type; readonly isFresh?: boolean }
  | { readonly is: 'promise'; readonly of: Value }
  | { readonly is: 'union'; readonly of: readonly Value[] }
  /** Declared as possibly absent, which a check before this point may have ruled out. */
  | { readonly is: 'nullable'; readonly of: Value }
  /** The object that a method is called on, whichever that is. */
  | { readonly is: 'this' }
  | ObjectValue
  | FunctionValue
  | ClassValue

export interface ObjectValue {
  readonly is: 'object'
  readonly properties: ReadonlyMap<string, Property>
  readonly open: boolean
}

export interface Property {
  readonly optional: boolean
  readonly value: () => Value
}

export interface FunctionValue {
  readonly is: 'function'
  /** Its overloads, or else the function itself. */
  readonly signatures: readonly Signature[]
  readonly context: Context
  /** It may have properties too, from assignments or from a namespace of its name. */
  readonly hasProperties?: boolean
  resultOf(signature: Signature, call: Call): Value
  /** What its annotations tell of overloads and callbacks. */
  overloads(): readonly Overload[] | undefined
}

/** A class, or one of its instances as the class's own code sees it. */
export interface ClassValue {
  readonly is: 'class'
  readonly side: 'static' | 'instance'
  readonly node: Class
  readonly context: Context
}

export interface Call {
  readonly self: Value
  /** Absent if any call may be meant. */
  readonly args?: readonly (() => Value)[] | undefined
  readonly typeArguments?: readonly Value[] | undefined
}

/** Where an expression stands. */
export interface Context {
  readonly scope: Scope
  readonly frame: Frame
}

/** One call of a function, or one use of a generic type. */
export interface Frame {
  readonly parent?: Frame
  /** The function's scope, whose variables belong to this call. */
  readonly scope?: Scope
  readonly variables: Map<Binding, Value>
  readonly typeArguments: ReadonlyMap<string, () => Value>
  readonly self: () => Value
}

export const UNKNOWN_VALUE: Value = { is: 'unknown' }

export function primitiveValue(name: PrimitiveName): Value {
  return { is: 'type', type: primitive(name) }
}

export function typed(type: Type | undefined): Value {
  if (!type || type.kind === 'unreadable' || isPrimitiveNamed(type, 'any', 'unknown')) return UNKNOWN_VALUE
  if (type.kind === 'union') return union(type.of.map(typed))
  if (type.kind === 'promise') return { is: 'promise', of: typed(type.of) }
  const missing = type.kind === 'declared' ? type.declaration.typeParameters.slice(type.args.length) : []
  if (type.kind !== 'declared' || missing.length === 0) return { is: 'type', type }
  // `new Store(users)`: the checker would infer the arguments.
  return { is: 'type', type: { ...type, args: [...type.args, ...missing.map(() => UNKNOWN)] } }
}

export function union(values: readonly Value[]): Value {
  const of: Value[] = []
  for (const value of values.flatMap(alternativesOf)) {
    if (value.is === 'unknown') return value
    if (!isPrimitive(value, 'never') && !of.some(each => isSame(each, value))) of.push(value)
  }
  return of.length > 1 ? { is: 'union', of } : (of[0] ?? primitiveValue('never'))
}

export function alternativesOf(value: Value): readonly Value[] {
  return value.is === 'union' ? value.of : [value]
}

function isSame(one: Value, other: Value): boolean {
  if (one.is !== 'type' || other.is !== 'type') return one === other
  const [first, second] = [one.type, other.type]
  if (first.kind === 'primitive') return isPrimitiveNamed(second, first.name)
  if (first.kind === 'literal') return second.kind === 'literal' && first.value === second.value
  if (first.kind !== 'declared' || second.kind !== 'declared') return first === second
  return first.declaration === second.declaration && first.args.length + second.args.length === 0
}

export function isPrimitive(value: Value, ...names: PrimitiveName[]): boolean {
  if (value.is !== 'type') return false
  const type = unaliased(value.type)
  return type.kind === 'literal' ? names.includes(typeof type.value as PrimitiveName) : isPrimitiveNamed(type, ...names)
}

/** What a variable or property holds that is given this value. */
export function widened(value: Value): Value {
  if (value.is === 'union') return union(value.of.map(widened))
  const isFresh = value.is === 'type' && value.isFresh && value.type.kind === 'literal'
  return isFresh ? primitiveValue(typeof value.type.value as PrimitiveName) : value
}

/** Without null and undefined. */
export function present(value: Value): Value {
  if (value.is === 'nullable') return value.of
  return union(alternativesOf(value).filter(each => !isPrimitive(each, 'undefined', 'null', 'void')))
}

/** A variable or property as it is read. Checks before that point are not followed, and may have narrowed a union. */
export function narrowable(value: Value): Value {
  const meant = value.is === 'type' && value.type.kind === 'declared' ? unaliased(value.type) : undefined
  const whole = meant?.kind === 'union' ? typed(meant) : value
  if (whole.is !== 'union') return value
  const of = present(whole)
  if (alternativesOf(of).every(each => isPrimitive(each, 'boolean')) && whole.of.length === alternativesOf(of).length) {
    return primitiveValue('boolean')
  }
  return of.is === 'union' ? UNKNOWN_VALUE : { is: 'nullable', of }
}

export function awaited(value: Value): Value {
  switch (value.is) {
    case 'promise':
      return value.of
    case 'union':
      return union(value.of.map(awaited))
    case 'nullable':
      return { is: 'nullable', of: awaited(value.of) }
    case 'object':
      return value.properties.has('then') ? UNKNOWN_VALUE : value
    case 'type': {
      const meant = unaliased(value.type)
      if (meant.kind === 'promise') return typed(meant.of)
      return mayHaveThen(meant.kind === 'object' ? meant : value.type) ? UNKNOWN_VALUE : value
    }
    default:
      return value
  }
}

function mayHaveThen(type: Type, depth = 0): boolean {
  if (type.kind === 'union') return type.of.some(each => mayHaveThen(each, depth))
  if (type.kind !== 'declared' && type.kind !== 'object') return type.kind === 'promise' || type.kind === 'unreadable'
  const shape = membersOf(type)
  if (shape?.members.some(({ name }) => name === 'then')) return true
  if (type.kind === 'object') return type.shape.open
  const { declaration } = type
  if (isClassKind(declaration) && declaration.origin !== 'package') return false
  if (shape || !declaration.aliased || depth > 8) return !shape || shape.open
  return mayHaveThen(substitute(declaration.aliased, argumentsOf(type)), depth + 1)
}
