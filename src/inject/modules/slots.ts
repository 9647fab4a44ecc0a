import type { Type } from '../../metadata/model.js'
import { printType, quote } from '../../metadata/print.js'
import type { ClassReader } from '../class-reader.js'
import type { Fault } from '../errors.js'
import {
  argumentOf,
  declarationOf,
  isInline,
  isMarker,
  isPrimitive,
  isTopType,
  openParameterIn,
  splitOptional,
  valueTypeOf,
} from '../keys/anatomy.js'
import { printBind } from '../keys/print-code.js'
import { asDeclared } from '../keys/results.js'
import { classPoints } from '../points/class-points.js'
import { namesOf } from '../points/names.js'
import { memberPoints, type Point } from '../points/point.js'
import type { Binding } from './declarations.js'
import { anyNameSlot, consumerSlot } from './level.js'

type IdOf = (type: Type) => string

/** The slot under which a level stores a binding. For a binding that could never apply, gives the fault instead. */
export function slotOf(binding: Binding, id: IdOf, reader: ClassReader): string | Omit<Fault, 'at'> {
  const { key, consumer } = binding
  const open = openParameterIn(key)
  if (open) {
    return {
      code: 'invalid-key',
      problem: `${printType(key)} is no key, because ${open} is a type parameter`,
      fix: 'Take the key as an argument, and call with key<MyType>().',
    }
  }
  if (consumer?.parameter === undefined && isInline(key)) {
    return {
      code: 'invalid-key',
      problem: `${printType(key)} has no key, because ${key.kind === 'unreadable' ? key.reason : 'it is written inline'}`,
      fix: `Give the type a name, or write: ${printBind(key)}.for(MyClass, 'parameter')`,
    }
  }
  if (!consumer) return binding.anyName ? anyNameSlot(id(key)) : id(key)

  const consumerType: Type = { kind: 'value', value: consumer.value }
  const { parameters, fields } = classPoints(consumer.value, undefined, reader)
  const points = [...parameters, ...fields.values()].flatMap(withMembers)
  const spelling = consumer.parameter === undefined ? spellingAmong(points, key, id) : key
  const point = points.find(each =>
    consumer.parameter === undefined
      ? receives(each, spelling, id)
      : consumer.parameter === (typeof consumer.parameter === 'string' ? each.name : each.position),
  )
  const which = consumer.parameter === undefined ? `of type ${printType(key)}` : JSON.stringify(consumer.parameter)
  if (!point) {
    const names = points.map(each => (each.name === undefined ? each.position : quote(each.name)))
    return {
      code: 'unknown-parameter',
      problem: `${printType(consumerType)}${points[0]?.at ? ` (${points[0].at})` : ''} has no parameter ${which}`,
      fix: names.length > 0 ? `Name one of its parameters in for(): ${names.join(', ')}` : 'Remove the binding.',
    }
  }
  if (consumer.parameter === undefined) return consumerSlot(id(consumerType), `key ${id(spelling)}`)
  if (contradicts(key, point.type)) {
    return {
      code: 'wrong-type',
      problem: `parameter ${which} of ${printType(consumerType)} is ${printType(point.type)}, not ${printType(key)}`,
      fix: `Write: ${printBind(splitOptional(point.type).present)}.for(…)`,
    }
  }
  return consumerSlot(id(consumerType), point.name ?? point.position ?? 0)
}

function withMembers(point: Point): Point[] {
  const { present } = splitOptional(point.type)
  return present.kind === 'object' ? [point, ...memberPoints(present.shape, point).flatMap(withMembers)] : [point]
}

/** How some points spell a key, which may be `Store` on one side and `ReturnType<typeof makeStore>` on the other. */
function spellingAmong(points: readonly Point[], key: Type, id: IdOf): Type {
  const names = points.flatMap(point => namesOf(splitOptional(point.type).present, point, id).names)
  const others = [asDeclared(key), ...names.map(({ type }) => type).filter(type => id(asDeclared(type)) === id(key))]
  return [key, ...others].find(type => points.some(point => receives(point, type, id))) ?? key
}

function receives(point: Point, key: Type, id: IdOf): boolean {
  const type = splitOptional(point.type).present
  if (namesOf(type, point, id).names.some(name => name.id === id(key)) || openParameterIn(type)) return true
  return isMarker(type, 'Provider', 'AsyncProvider') && receives({ ...point, type: argumentOf(type, 0) }, key, id)
}

/**
 * Whether a bound type certainly does not fit a parameter, as a `string` does not fit a `number`. Two object types
 * always pass, since the metadata does not say which is a subtype of which.
 */
function contradicts(key: Type, written: Type): boolean {
  const [bound, wanted] = [key, splitOptional(written).present].map(valueTypeOf) as [Type, Type]
  if (isTopType(bound) || isTopType(wanted)) return false
  if (bound.kind === 'primitive' && wanted.kind === 'primitive') return bound.name !== wanted.name
  const isObject = (type: Type) => type.kind === 'declared' && /class|interface/.test(declarationOf(type)?.kind ?? '')
  return (isPrimitive(bound) && isObject(wanted)) || (isObject(bound) && isPrimitive(wanted))
}
