/** Chooses one arm of a union, so that a mock or a sample of the union is consistently that arm. */
import type { Shape, Type } from '../../metadata/model.js'
import { fitsPrimitive } from '../../metadata/substitute.js'
import { isMock, isObject, isPlainObject, propertiesOf } from '../identity.js'
import { alternativesOf, isPrimitive, isVague, knownShape } from './type-facts.js'

/** How deep into the given object a tag is looked for. The object may be circular. */
const DEEPEST_TAG = 4

/** The arms whose members are known. */
export function objectArmsOf(type: Type): Type[] {
  return alternativesOf(type).filter(knownShape)
}

/** The first arm that declares every given member, with a type that the given value may have. */
export function exactArmFor(arms: readonly Type[], given: object): Type | undefined {
  return arms.find(arm => mayBe(given, arm) && declaresAll(shapeOfArm(arm), given))
}

/** The arm that fits the given members best, or else the first. */
export function armFor(arms: readonly Type[], given: object): Type | undefined {
  return exactArmFor(arms, given) ?? arms.find(arm => mayBe(given, arm)) ?? arms[0]
}

/** Whether a value may be a partial value of a type, as far as tags and primitives can tell. */
export function admits(type: Type, value: unknown, depth = 0): boolean {
  if (isVague(type) || depth > DEEPEST_TAG) return true
  if (Array.isArray(value) && type.kind === 'array') return value.every(each => anyArmAdmits(type.of, each, depth + 1))
  const shape = isPlainObject(value) && !isMock(value) ? knownShape(type) : undefined
  if (shape) return !contradicts(value as object, shape, depth)
  if (isObject(value)) return type.kind === 'primitive' ? type.name === 'object' : type.kind !== 'literal'
  if (value === null || typeof value === 'bigint' || typeof value === 'symbol')
    return isPrimitive(type, value === null ? 'null' : typeof value)
  return fitsPrimitive({ kind: 'literal', value: value as string }, type)
}

function anyArmAdmits(type: Type, value: unknown, depth: number): boolean {
  return alternativesOf(type).some(arm => admits(arm, value, depth))
}

const shapeOfArm = (arm: Type) => knownShape(arm) as Shape

function mayBe(given: object, arm: Type): boolean {
  const shape = shapeOfArm(arm)
  return typeof given === 'function' ? shape.call !== undefined : !contradicts(given, shape, 0)
}

function declaresAll({ members, open }: Shape, given: object): boolean {
  return open || Object.keys(given).every(key => members.some(({ name }) => name === key))
}

/** Whether a given member, such as a tag, cannot have the type that the shape declares for it. Runs no getter. */
function contradicts(given: object, { members }: Shape, depth: number): boolean {
  const properties = propertiesOf(given)
  return members.some(member => {
    const value: unknown = properties.get(member.name)?.value
    return value !== undefined && !anyArmAdmits(member.type, value, depth + 1)
  })
}
