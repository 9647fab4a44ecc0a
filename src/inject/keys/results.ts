/**
 * `ReturnType<typeof makeLoad>` is another spelling of `Load`, if `makeLoad` is declared to return `Load`.
 * @see docs/reference/functions.md#a-factory-with-a-declared-result
 */

import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { lazyObject } from '../../metadata/shapes.js'
import { factoryOf, unaliased } from '../../metadata/substitute.js'
import { isCollection, nameOf, withName, withoutName } from './anatomy.js'

const RESULT = /^(global#)?(ReturnType|Awaited)\b/

/** The `ReturnType<typeof f>` that an alias names. */
export function resultOf(type: Type): Type | undefined {
  const aliased = unaliased(type)
  return aliased !== type && aliased.kind === 'declared' && RESULT.test(aliased.declaration.id) ? aliased : undefined
}

/** The named type that a function is declared to return, given `ReturnType<typeof f>` or an alias of that. */
export function declaredResultOf(type: Type): Type | undefined {
  if (type.kind !== 'declared') return undefined
  if (type.declaration.factory) return factoryOf(type)?.returns
  if (type.declaration.kind !== 'alias') return undefined
  // A package's function has no `factory`. Its result is always declared, so the checker's answer is what is written.
  const result = resultOf(type) ?? type
  const isOfFunction = result.kind === 'declared' && /^(Awaited<)?ReturnType</.test(result.declaration.id)
  return isOfFunction && result.resolved?.kind === 'declared' ? result.resolved : undefined
}

const respelled = new WeakMap<Type, Type>()

/**
 * A type with each result in it replaced by the declared type: `Pick<Store, 'get'>` for
 * `Pick<ReturnType<typeof makeStore>, 'get'>`. A type with no such result is given back as the same object.
 */
export function asDeclared(type: Type): Type {
  // Every site asks this, and most name a plain class, an interface or a token.
  const isPlain = type.kind === 'declared' && type.args.length === 0 && type.declaration.kind !== 'alias'
  if (isPlain || type.kind === 'value') return type
  return remembered(respelled, type, () => declaredResultOf(type) ?? withDeclaredParts(type))
}

function withDeclaredParts(type: Type): Type {
  if (isCollection(type)) return asDeclared(type.of) === type.of ? type : { ...type, of: asDeclared(type.of) }
  if (type.kind === 'object' && type.picked && asDeclared(type.picked) !== type.picked) {
    return lazyObject({ text: type.text, picked: asDeclared(type.picked) }, () => type.shape)
  }
  if (type.kind !== 'declared' && nameOf(type) === undefined) return type
  const { args } = type as Extract<Type, { args: unknown }>
  return args.every(each => asDeclared(each) === each) ? type : ({ ...type, args: args.map(asDeclared) } as Type)
}

/** The type inside any `Named` and collections: `Store` for `Named<'main', Store>[]`. */
export function coreOf(type: Type): Type {
  return isCollection(type) ? coreOf(type.of) : withoutName(type)
}

/** Puts another type in the place of `coreOf(type)`. */
export function withCore(type: Type, core: Type): Type {
  if (isCollection(type)) return { ...type, of: withCore(type.of, core) }
  const name = nameOf(type)
  return name === undefined ? core : withName(name, core)
}
