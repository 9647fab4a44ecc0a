/** What a mock gives when nothing is stubbed: the emptiest value that fits the declared type. */

import type { PrimitiveName, Type } from '../../metadata/model.js'
import { printType, quote } from '../../metadata/print.js'
import { PROMISE_METHODS } from '../../metadata/shapes.js'
import {
  alternativesOf,
  awaitedOf,
  globalNameOf,
  hasMethods,
  isFunctionType,
  isPrimitive,
  knownShape,
} from '../layout/type-facts.js'
import { platformValueOf } from './platform-values.js'

/** Where a recipe gets its mocks from. */
export interface Maker {
  /** The mock that has the member. */
  readonly self: object
  isSelf?(type: Type): boolean
  /** Gives the same mock each time that it is asked for the same type. */
  mockOf(type: Type): object
}

/** How to make up the value of one type. It is worked out once, and may be followed on each call. */
export interface Recipe {
  /** The value, as a report shows it. */
  readonly text: string
  /** `data` is a real object such as a `Date`. `void` and `Promise<void>` leave nothing to make up. */
  readonly kind: 'value' | 'data' | 'mock' | 'void'
  /** For a mock: its type. */
  readonly type?: Type
  make(maker: Maker): unknown
}

/** A method's result is a mock only if its type has methods. A data member of any object type is a mock. */
export type Use = 'result' | 'member'

const constant = (text: string, value: unknown): Recipe => ({ text, kind: 'value', make: () => value })
const fresh = (text: string, make: Recipe['make']): Recipe => ({ text, kind: 'value', make })
const data = (text: string, make: Recipe['make']): Recipe => ({ text, kind: 'data', make })

export const UNDEFINED = constant('undefined', undefined)
export const TRUE = constant('true', true)
export const FALSE = constant('false', false)

const EMPTY_OBJECT = data('{}', () => ({}))

const PRIMITIVES: Partial<Record<PrimitiveName, Recipe>> = {
  void: { ...UNDEFINED, kind: 'void' },
  null: constant('null', null),
  boolean: FALSE,
  number: constant('0', 0),
  bigint: constant('0n', 0n),
  string: constant("''", ''),
  symbol: constant('Symbol()', Symbol()),
}

/** Stops at a type that holds itself, such as `type Chain = [number, Chain]`. */
const DEEPEST = 6

export function recipeFor(type: Type, use: Use, depth = 0): Recipe {
  if (depth > DEEPEST) return UNDEFINED
  const alternatives = alternativesOf(type)
  const emptiest = emptiestOf(alternatives)
  const recipes = (emptiest ? [emptiest] : alternatives).map(each => recipeForOne(each, use, depth))
  const chosen =
    recipes.find(recipe => recipe.kind === 'value' && recipe !== UNDEFINED) ??
    recipes.find(recipe => recipe !== UNDEFINED) ??
    UNDEFINED
  if (chosen.kind !== 'mock' || recipes.length === 1) return chosen
  // The `map` of an `Err` returns `Ok | Err`, and must not turn the mock into an `Ok`.
  const make = (maker: Maker) =>
    recipes.some(({ type }) => type && maker.isSelf?.(type)) ? maker.self : chosen.make(maker)
  return { ...chosen, make }
}

/** The arm of a union that stands for nothing or for no, if there is such an arm. */
export function emptiestOf(alternatives: readonly Type[]): Type | undefined {
  return (
    alternatives.find(each => isPrimitive(each, 'undefined', 'void', 'any')) ??
    // `null` comes before `unknown`, because the `T` in `find<T>(): T | null` need not allow undefined.
    alternatives.find(each => isPrimitive(each, 'null')) ??
    alternatives.find(each => isPrimitive(each, 'unknown')) ??
    alternatives.find(each => isPrimitive(each, 'boolean') || (each.kind === 'literal' && !each.value))
  )
}

function recipeForOne(type: Type, use: Use, depth: number): Recipe {
  switch (type.kind) {
    case 'primitive':
      return type.name === 'object' && use === 'member' ? EMPTY_OBJECT : (PRIMITIVES[type.name] ?? UNDEFINED)
    case 'literal':
      return constant(typeof type.value === 'string' ? quote(type.value) : String(type.value), type.value)
    case 'array':
      return fresh('[]', () => [])
    case 'set':
      return fresh('Set {}', () => new Set())
    case 'map':
      return fresh('Map {}', () => new Map())
    case 'tuple': {
      const parts = type.of.map(each => recipeFor(each, use, depth + 1))
      return fresh(`[${parts.map(part => part.text).join(', ')}]`, maker => parts.map(part => part.make(maker)))
    }
    case 'promise': {
      const inner = recipeFor(type.of, use, depth + 1)
      const kind = inner.kind === 'void' ? 'void' : 'value'
      return { text: `Promise<${inner.text}>`, kind, make: maker => Promise.resolve(inner.make(maker)) }
    }
    case 'this':
      return { text: 'this', kind: 'mock', make: maker => maker.self }
    default:
      return recipeForObject(type, use, depth)
  }
}

const ITERABLE = /^(Async)?(Iterable|Generator|(Iterable|Array|Map|Set)?Iterator(Object)?)$/

function recipeForObject(type: Type, use: Use, depth: number): Recipe {
  const [isIterable, isAsync] = ITERABLE.exec(globalNameOf(type) ?? '') ?? []
  if (isIterable) return fresh('an empty iterator', isAsync ? async function* () {} : function* () {})
  const platformValue = platformValueOf(type)
  if (platformValue) return data(platformValue.text, platformValue.make)
  const shape = knownShape(type)
  const awaited = awaitedOf(shape)
  if (awaited && shape?.members.every(({ name, type }) => PROMISE_METHODS.includes(name) || !isFunctionType(type))) {
    return recipeForOne({ kind: 'promise', of: awaited }, use, depth)
  }
  if (type.kind === 'declared' && type.declaration.kind === 'enum') return UNDEFINED
  if (use === 'member' && type.kind === 'parameter') return UNDEFINED
  if (use === 'result' && !hasMethods(type)) {
    const mayBeEmpty = shape?.index && shape.members.every(each => each.optional)
    return mayBeEmpty ? EMPTY_OBJECT : UNDEFINED
  }
  return { text: `a mock of ${printType(type)}`, kind: 'mock', type, make: maker => maker.mockOf(type) }
}
