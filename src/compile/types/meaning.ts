/** What a type comes to, behind its aliases. */

import type { Declaration, DeclaredType, Shape, Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { callableShape, PROMISE_METHODS } from '../../metadata/shapes.js'
import { argumentsOf, intersectionOf, isPrimitiveNamed, substituteShape, unaliased } from '../../metadata/substitute.js'
import { UNKNOWN } from './basics.js'
import type { Declared, ThisType, WrittenMember } from './declared.js'
import { idOf } from './type-id.js'

/** Ends `type Loop<T> = Loop<T[]>`. */
const MOST_ALIASES = 32
const MOST_COMBINATIONS = 100

/** Works something out once for each use of a generic type, however often that use is written. */
function perUse<T>(work: (type: DeclaredType) => T): (type: DeclaredType) => T | undefined {
  const known = new WeakMap<Declaration, Map<string, T | undefined>>()
  return type => {
    const uses = remembered(known, type.declaration, () => new Map<string, T | undefined>())
    const id = idOf(type)
    if (!uses.has(id)) {
      // A question that comes back to it meanwhile gets no answer.
      uses.set(id, undefined)
      uses.set(id, work(type))
    }
    return uses.get(id)
  }
}

const evaluate = perUse(({ declaration, args }) => (declaration as Declared).aliasedWith?.(args))

const instantiate = perUse(type => {
  const declaration = type.declaration as Declared
  if (declaration.shapeWith) return declaration.shapeWith(type.args, undefined)
  return declaration.shape && substituteShape(declaration.shape, argumentsOf(type))
})

/** What a generic alias gives for its arguments. */
export function evaluatedAlias(type: Type): Type | undefined {
  if (type.kind !== 'declared' || type.args.length === 0) return undefined
  return type.resolved ?? ((type.declaration as Declared).aliasedWith && evaluate(type))
}

export function meaningOf(type: Type): Type {
  let meant = type
  for (let count = 0; count < MOST_ALIASES; count++) {
    const next = meant.kind === 'this' ? ((meant as ThisType).of ?? meant) : (evaluatedAlias(meant) ?? unaliased(meant))
    if (next === meant) return meant
    meant = next
  }
  return UNKNOWN
}

/** The alternatives of a union, through aliases; none for `never`. Each keeps its name. */
export function armsOf(type: Type, depth = 0): Type[] {
  const meant = meaningOf(type)
  if (meant.kind === 'union') return depth < 8 ? meant.of.flatMap(each => armsOf(each, depth + 1)) : [UNKNOWN]
  if (isPrimitiveNamed(meant, 'never')) return []
  const combinations = meant.kind === 'object' && meant.parts && depth < 8 ? combinationsOf(meant.parts, depth) : []
  if (meant.kind === 'object' && combinations.length > 1)
    return combinations.map(parts => intersectionOfParts(parts, meant.text))
  return [meant.kind === 'primitive' || meant.kind === 'literal' ? meant : type]
}

/** `Base & (A | B)` is `Base & A` or `Base & B`. */
function combinationsOf(parts: readonly Type[], depth: number): Type[][] {
  const choices = parts.map(part => armsOf(part, depth + 1))
  if (choices.reduce((count, each) => count * each.length, 1) > MOST_COMBINATIONS) return []
  return choices.reduce<Type[][]>((heads, each) => heads.flatMap(head => each.map(part => [...head, part])), [[]])
}

/** An intersection in whose parts `this` is the whole. */
export function intersectionOfParts(parts: readonly Type[], text: string): Type {
  const whole: Type = intersectionOf(parts, text, part => membersOf(part, whole))
  return whole
}

/** The members of a type, with its arguments filled in. `self` is what `this` stands for in them, if not that type. */
export function membersOf(written: Type, self?: Type): Shape | undefined {
  const type = meaningOf(written)
  if (type.kind === 'object') return type.shape
  if (type.kind === 'function') return callableShape(type)
  if (type.kind === 'promise') return promiseShape(type.of)
  const [only, ...others] = type.kind === 'union' ? armsOf(type) : []
  if (only && others.length === 0) return membersOf(only, self)
  if (type.kind !== 'declared') return undefined
  const declaration = type.declaration as Declared
  if (declaration.shapeWith && self) return declaration.shapeWith(type.args, self)
  return type.args.length === 0 ? declaration.shape : instantiate(type)
}

function promiseShape(value: Type): Shape {
  const returns: Type = { kind: 'promise', of: UNKNOWN }
  const callback = { position: 0, parameters: [value] }
  const overloads = [{ accepts: [], required: 0, hasRest: true, returns, callback }]
  const members = PROMISE_METHODS.map(name => ({
    name,
    optional: false,
    type: { kind: 'function', returns, text: 'Function', overloads: name === 'then' ? overloads : undefined } as const,
  }))
  return { members, open: false }
}

/** The members of a type, to tell what kind of type it is. A generic one's arguments have little say in that. */
export function genericMembersOf(written: Type): Shape | undefined {
  const type = meaningOf(written)
  return type.kind === 'declared' ? type.declaration.shape : membersOf(type)
}

/** What `await` gives for a promise, or for anything else that has a `then`. */
export function awaitedOf(written: Type): Type | undefined {
  const type = meaningOf(written)
  if (type.kind === 'promise') return type.of
  const thenOf = (shape: Shape | undefined) => shape?.members.find(({ name }) => name === 'then')
  const then = thenOf(genericMembersOf(type)) && thenOf(membersOf(type))
  return then && membersOf(then.type)?.overloads?.[0]?.callback?.parameters[0]
}

export function hasMethods(written: Type): boolean {
  const type = meaningOf(written)
  if (type.kind === 'object' && type.parts) return type.parts.some(hasMethods)
  const shape = type.kind === 'promise' ? undefined : genericMembersOf(type)
  if (!shape || shape.call || shape.construct) return !!shape
  return (
    shape.members.some(member => (member as WrittenMember).isMethod) ||
    shape.members.some(({ type }) => isCallable(type))
  )
}

export function isCallable(written: Type): boolean {
  if (written.kind === 'this') return false
  const type = meaningOf(written)
  const isCandidate = type.kind === 'object' || (type.kind === 'declared' && type.declaration.kind === 'interface')
  return type.kind === 'function' || (isCandidate && !!genericMembersOf(type)?.call)
}
