/** Finds an existing mock that can serve as a method's result or a callback's argument. */
import { classAtHand, declarationOf } from '../../inject/keys/anatomy.js'
import { keyId } from '../../inject/keys/key-id.js'
import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { unaliased } from '../../metadata/substitute.js'
import { type Layout, layoutOf, type Slot } from '../layout/layout.js'
import { alternativesOf, awaitedOf, isPrimitive, isVague, knownShape } from '../layout/type-facts.js'
import type { NamedMocks } from '../proxy/mock-spec.js'
import { recipeFor } from './made-up.js'

/**
 * How a mock fits a type: `same` if the type is the mock's own or a `Pick` of it, and `part` if the mock merely has all
 * the type's members.
 */
export type Fit = 'same' | 'part' | 'other'

const fits = new WeakMap<Layout, WeakMap<Type, Fit>>()

export function fitOf(mock: Layout, type: Type): Fit {
  const known = remembered(fits, mock, () => new WeakMap<Type, Fit>())
  return remembered(known, type, () => compare(mock, type))
}

function compare(mock: Layout, type: Type): Fit {
  if (mock.type.kind === 'declared' && keyId(mock.type) === keyId(type)) return 'same'
  const [own, whole] = [wholeOf(mock.type), wholeOf(type)]
  const id = declarationOf(whole)?.id
  const isSame = id !== undefined && id === declarationOf(own)?.id
  const wanted = layoutOf(type)
  const members = [...wanted.members]
  const hasAll =
    members.every(([key, slot]) => slot.isOptional || mock.members.has(key)) &&
    (mock.isCallable || wanted.isUnknown || !wanted.isCallable)
  if (!hasAll || !agree(awaitedOf(mock.shape), awaitedOf(wanted.shape))) return 'other'
  // The type arguments may differ only if the made-up values do not: a `Box<string>` cannot serve as a `Box<number>`.
  if (isSame) return argumentsOf(whole).every((each, index) => agree(argumentsOf(own)[index], each)) ? 'same' : 'other'
  const serves = ([key, slot]: [string | symbol, Slot]) => {
    const member = mock.members.get(key)
    return !member || (member.isMethod === slot.isMethod && agree(valueTypeOf(member), valueTypeOf(slot)))
  }
  return members.length > 0 && members.every(serves) ? 'part' : 'other'
}

/** Whether a type has a method of this name that returns that type, or a promise of it. */
export function returnsOwnType(layout: Layout, key: string | symbol): boolean {
  const slot = layout.members.get(key)
  const returned = slot && valueTypeOf(slot)
  const result = returned?.kind === 'promise' ? returned.of : returned
  const isOwn = (arm: Type) => arm.kind === 'this' || isVague(arm) || fitOf(layout, arm) !== 'other'
  return !!result && alternativesOf(result).some(isOwn)
}

export function argumentsOf(type: Type): readonly Type[] {
  return type.kind === 'declared' ? type.args : []
}

/** The named type behind an alias, a `Pick` or an `Omit`. */
export function wholeOf(type: Type): Type {
  const inner = type.kind === 'declared' ? type.resolved : type.kind === 'object' ? type.picked : undefined
  const whole = inner && wholeOf(inner)
  return whole?.kind === 'declared' ? whole : type
}

function valueTypeOf(slot: Slot): Type | undefined {
  return slot.isMethod ? knownShape(slot.type)?.call : slot.type
}

function agree(own: Type | undefined, wanted: Type | undefined): boolean {
  if (!own || !wanted || isVague(wanted)) return true
  if (own.kind === 'promise' && wanted.kind === 'promise') return agree(own.of, wanted.of)
  // `undefined` and plain data have the same made-up value, but a conditional type in the members may tell them apart.
  if (isPrimitive(own, 'undefined') !== isPrimitive(wanted, 'undefined')) return false
  const [one, other] = [recipeFor(own, 'result'), recipeFor(wanted, 'result')]
  return one.kind === 'mock' ? other.kind === 'mock' : one.text === other.text
}

/**
 * The test's `Mocked` parameter of a type. If the call chooses a type argument, as `getRepository(Book)` does, exactly
 * one parameter has to fit. `chosen` is the class among the call's arguments, if there is such a class.
 */
export function namedMockOf(named: NamedMocks | undefined, type: Type, chosen: object | undefined): object | undefined {
  const types = named?.types ?? []
  if (!named || types.length === 0) return undefined
  const exact = chosen ? undefined : named.get(type)
  if (exact) return exact
  const [only, ...others] = types.filter(each => matches(type, each, chosen))
  return only && others.every(each => keyId(each) === keyId(only)) ? named.get(only) : undefined
}

export function hasOpenArgument(type: Type): boolean {
  return type.kind === 'declared' && type.args.some(isVague)
}

function matches(pattern: Type, type: Type, chosen: object | undefined): boolean {
  if (pattern.kind === 'declared' && type.kind === 'declared') {
    if (pattern.declaration.id !== type.declaration.id) {
      return (
        (!!pattern.resolved || !!type.resolved) && matches(pattern.resolved ?? pattern, type.resolved ?? type, chosen)
      )
    }
    const open = pattern.args.findIndex(isVague)
    return pattern.args.every((each, index) => {
      const argument = type.args[index]
      if (!argument || isVague(argument)) return true
      if (index === open) return !chosen || isTypeOfClass(argument, chosen)
      return isVague(each) || isPrimitive(each, 'object') || matches(each, argument, undefined)
    })
  }
  // The checker forgets some aliases, and then knows a result only by its members.
  if (pattern.kind === 'object' && pattern.isUnnamed && type.kind === 'declared') {
    const meant = unaliased(unaliased(type))
    return meant.kind === 'object' && keyId(meant) === keyId(pattern)
  }
  return (pattern.kind === 'array' && type.kind === 'array' && isVague(pattern.of)) || keyId(pattern) === keyId(type)
}

function isTypeOfClass(type: Type, value: object): boolean {
  const loaded = classAtHand(type)
  return loaded ? loaded === value : declarationOf(type)?.name === Reflect.get(value, 'name')
}
