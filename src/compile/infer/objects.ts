/** How objects combine: by spreading, and as the alternatives of a union. */
import { isClassKind } from '../../metadata/model.js'
import { unaliased } from '../../metadata/substitute.js'
import { lazy } from '../types/basics.js'
import { membersOf } from '../types/meaning.js'
import {
  isPrimitive,
  type ObjectValue,
  type Property,
  present,
  primitiveValue,
  typed,
  UNKNOWN_VALUE,
  union,
  type Value,
} from './values.js'

const EMPTY: ObjectValue = { is: 'object', properties: new Map(), open: false }
export const ANY_OBJECT: ObjectValue = { ...EMPTY, open: true }

export function property(value: () => Value, optional = false): Property {
  return { optional, value: lazy(value, UNKNOWN_VALUE) }
}

/** `{ ...first, ...second }` */
export function spread(parts: readonly Value[]): ObjectValue {
  const properties = new Map<string, Property>()
  let open = false
  for (const part of parts.map(spreadable)) {
    open ||= part.open
    for (const [name, { optional }] of part.open ? properties : []) {
      // What is not known of this part may replace it.
      properties.set(name, { optional, value: () => UNKNOWN_VALUE })
    }
    for (const [name, later] of part.properties) {
      const earlier = later.optional ? properties.get(name) : undefined
      const either = earlier && property(() => union([earlier.value(), present(later.value())]), earlier.optional)
      properties.set(name, either ?? later)
    }
  }
  return { is: 'object', properties, open }
}

/** The properties that spreading a value copies. */
function spreadable(value: Value): ObjectValue {
  if (value.is === 'object') return value
  if (value.is === 'union') return anyOf(value.of.map(spreadable))
  if (value.is === 'nullable') return anyOf([spreadable(value.of), EMPTY])
  if (isPrimitive(value, 'undefined', 'null', 'boolean', 'object', 'never')) return EMPTY
  if (value.is !== 'type') return ANY_OBJECT
  const { type } = value
  // An instance's methods stay behind on its prototype, and its members do not tell which they are.
  const whole = type.kind === 'object' && type.picked ? type.picked : unaliased(type)
  const shape = whole.kind === 'declared' && isClassKind(whole.declaration) ? undefined : membersOf(type)
  if (!shape) return ANY_OBJECT
  const entries = shape.members.map(each => [each.name, property(() => typed(each.type), each.optional)] as const)
  return { is: 'object', properties: new Map(entries), open: shape.open }
}

/** One object for several alternatives: what only some of them have is optional. */
export function anyOf(objects: readonly ObjectValue[]): ObjectValue {
  const names = new Set(objects.flatMap(each => [...each.properties.keys()]))
  const open = objects.some(each => each.open)
  const properties = new Map<string, Property>()
  for (const name of names) {
    const found = objects.flatMap(each => each.properties.get(name) ?? [])
    const optional = found.length < objects.length || found.some(each => each.optional)
    const isHidden = objects.some(each => each.open && !each.properties.has(name))
    properties.set(
      name,
      isHidden ? property(() => UNKNOWN_VALUE) : property(() => union(found.map(each => each.value())), optional),
    )
  }
  return { is: 'object', properties, open }
}

export function readProperty({ optional, value }: Property): Value {
  return optional ? union([value(), primitiveValue('undefined')]) : value()
}
