/** Says in the model's terms what was inferred, and no more than a mock needs. */
import type { Shape, Type } from '../../metadata/model.js'
import { bounded, lazyMember, UNKNOWN, unionOf, unreadable } from '../types/basics.js'
import { commonType } from '../types/common-type.js'
import { membersOf } from '../types/meaning.js'
import { anyOf } from './objects.js'
import type { FunctionValue, ObjectValue, Value } from './values.js'

/** Ends `const node = () => ({ next: node })`. */
const DEEPEST_OBJECT = 3

/** A member of this type is mocked as a spy that has any member, which suits a function and an object alike. */
export const NOT_INFERRED = unreadable('unknown', 'its type is not written, and cannot be inferred')

/** `self` is the value that the type `this` stands for here. */
export function typeOf(value: Value, depth = 0, self?: Value): Type {
  switch (value.is) {
    case 'type':
      return bounded(value.type) ?? UNKNOWN
    case 'this':
      return value === self ? { kind: 'this' } : UNKNOWN
    case 'promise':
      return { kind: 'promise', of: typeOf(value.of, depth, self) }
    case 'function':
      return value.hasProperties ? UNKNOWN : functionType(value, depth)
    case 'object':
      return depth < DEEPEST_OBJECT ? objectType(value, depth) : UNKNOWN
    case 'union': {
      const object = asObject(value)
      if (object) return typeOf(object, depth)
      const types = value.of.map(each => typeOf(each, depth, self))
      if (types.every(type => type.kind === 'promise')) return commonType(types)
      if (types.every(type => type.kind === 'function')) {
        return { kind: 'function', returns: commonType(types.map(type => type.returns)), text: 'Function' }
      }
      return types.includes(UNKNOWN) ? UNKNOWN : unionOf(types)
    }
    default:
      return UNKNOWN
  }
}

export function functionType(fn: FunctionValue, depth: number, owner?: () => Value): Type {
  return { kind: 'function', returns: resultOf(fn, depth, owner), text: 'Function', overloads: fn.overloads() }
}

/** What any call of a function gives. `owner` is the `this` of an arrow function in a field. */
export function resultOf(fn: FunctionValue, depth = 0, owner?: () => Value): Type {
  if (depth > DEEPEST_OBJECT) return UNKNOWN
  const self: Value = { is: 'this' }
  const results = fn.signatures.map(signature => withoutData(fn.resultOf(signature, { self })))
  return commonType(
    results.map(result => typeOf(result.is === 'class' && result === owner?.() ? self : result, depth + 1, self)),
  )
}

/** A mock makes nothing of a result that is plain data, so its members need not be written. */
function withoutData(result: Value): Value {
  if (result.is === 'promise') return { is: 'promise', of: withoutData(result.of) }
  const isData = (value: Value) =>
    value.is === 'object' && ![...value.properties.values()].some(each => each.value().is === 'function')
  return isData(result) || (result.is === 'union' && result.of.some(isData)) ? { is: 'unknown' } : result
}

export function shapeOf(value: Value): Shape | undefined {
  // A function's properties are assigned to it, in statements that are not followed.
  if (value.is === 'function') return { members: [], call: resultOf(value), open: true }
  if (value.is === 'type') return membersOf(value.type)
  const object = asObject(value)
  return object && objectShape(object, 0)
}

/** Alternatives with the same members, as from `if (isOff) return { send() {} }`, count as one object. */
function asObject(value: Value): ObjectValue | undefined {
  if (value.is === 'object') return value
  if (value.is !== 'union' || !value.of.every(each => each.is === 'object')) return undefined
  const merged = anyOf(value.of)
  return value.of.every(each => each.properties.size === merged.properties.size) ? merged : undefined
}

function objectType(object: ObjectValue, depth: number): Type {
  return { kind: 'object', shape: objectShape(object, depth), text: `{ ${[...object.properties.keys()].join(', ')} }` }
}

function objectShape({ properties, open }: ObjectValue, depth: number): Shape {
  const members = [...properties].map(([name, { optional, value }]) =>
    lazyMember(name, optional, () => {
      const held = value()
      const type = typeOf(held, held.is === 'function' ? depth : depth + 1)
      return (type !== UNKNOWN && bounded(type)) || NOT_INFERRED
    }),
  )
  return { members, open }
}
