/**
 * A callback's parameters are a row's values, then the runner's context or `done`, then the injected ones. A parameter
 * that is written too late would be injected, and the planner would advise a binding for it. This file finds such
 * parameters, so that the message asks for the right order instead.
 */
import type { Fault } from '../inject/errors.js'
import {
  argumentOf,
  isConcreteClass,
  isMarker,
  isPrimitive,
  isService,
  splitOptional,
  withoutName,
} from '../inject/keys/anatomy.js'
import { type Point, printPoint } from '../inject/points/point.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { shapeOf, unaliased } from '../metadata/substitute.js'

/** The usual names of the parameter that takes Vitest's context or Jest's `done`. */
const RUNNER_ARGUMENT_NAMES = /^_?(context|ctx|done|t)$/

/**
 * Gives `injected` with a fault on each parameter that is out of order. `leading` are the parameters that get the values
 * of `row`.
 */
export function checkOrder(
  leading: readonly Point[],
  injected: readonly Point[],
  row: readonly unknown[],
): readonly Point[] {
  const usurper = usurperAmong(leading, row)
  const first = usurper ?? injected[0]
  const faultOf = (point: Point): Point['fault'] => {
    if (!first) return undefined
    if (point.type.kind === 'runner-argument') return lateArgument(first)
    if (usurper && (point.fault || row.some(value => fits(value, point.type)))) return lateRowValue(usurper)
    const mayBeArgument = point.fault && point !== first && RUNNER_ARGUMENT_NAMES.test(point.name ?? 'context')
    return mayBeArgument ? perhapsLateArgument(point, first) : undefined
  }
  if (!injected.some(faultOf)) return injected
  return injected.map(point => ({ ...point, fault: faultOf(point) ?? point.fault }))
}

/**
 * Whether an unannotated parameter right after `leading` was meant for a row's value, and not for the runner's
 * argument.
 */
export function isLateRowValue(name: string | undefined, leading: readonly Point[], row: readonly unknown[]): boolean {
  return !RUNNER_ARGUMENT_NAMES.test(name ?? '') && usurperAmong(leading, row) !== undefined
}

/** The first parameter that was meant to be injected, but stands where a row's value goes. */
function usurperAmong(leading: readonly Point[], row: readonly unknown[]): Point | undefined {
  return leading.find((point, index) => isMeantForInjection(point.type, row[index]))
}

type Explanation = (described: string) => Pick<Fault, 'code' | 'problem' | 'fix'>

const ORDER = "a row's values come first, then the runner's context or done, then the injected parameters"

function lateRowValue(usurper: Point): Explanation {
  return described => ({
    code: 'row-mismatch',
    problem: `${described} comes too late to get the row's value, which ${printPoint(usurper)} (${printType(usurper.type)}) would get`,
    fix: `Move it before ${printPoint(usurper)}: ${ORDER}.`,
  })
}

function lateArgument(first: Point): Explanation {
  return described => ({
    code: 'parameter-order',
    problem: `${described} is the runner's own argument, but comes after an injected parameter`,
    fix: `Move it before ${printPoint(first)}: ${ORDER}.`,
  })
}

function perhapsLateArgument({ fault }: Point, first: Point): Explanation {
  return described => {
    const { fix, ...rest } = (fault as Explanation)(described)
    return { ...rest, fix: `If it is the runner's context or done, move it before ${printPoint(first)}.\n${fix}` }
  }
}

/** Whether a parameter's type names an object to inject, which this value of a row cannot be. */
function isMeantForInjection(type: Type, value: unknown): boolean {
  // `null` and `{}` are how a table says that the object does not matter.
  if (value === undefined || (typeof value === 'object' && Object.keys(value ?? {}).length === 0)) return false
  if (isMarker(type, 'Mocked', 'Spied') && Object(value) !== value) return true
  const object = isMarker(type, 'Mocked', 'Spied') ? argumentOf(type, 0) : withoutName(type)
  if (isPrimitive(object) || !(isConcreteClass(object) || isService(object))) return false
  const isCallable = unaliased(object).kind === 'function' || !!shapeOf(object)?.call
  if (isCallable) return typeof value !== 'function'
  // A table may hold partial fakes, so one member in common is enough to leave a row alone.
  const members = shapeOf(object)?.members.filter(({ name }) => !(name in Object.prototype)) ?? []
  return members.length > 0 && !members.some(({ name }) => name in Object(value))
}

/** Whether a value from a table's row clearly has a parameter's declared type, as `3` has `number`. */
function fits(value: unknown, written: Type): boolean {
  const type = unaliased(splitOptional(written).present)
  if (type.kind === 'union') return type.of.some(arm => fits(value, arm))
  if (type.kind === 'literal') return type.value === value
  if (type.kind === 'primitive') return type.name === typeof value
  if (type.kind === 'array' || type.kind === 'tuple') return Array.isArray(value)
  if (type.kind === 'marker' || typeof value !== 'object' || value === null) return false
  const required = (shapeOf(written) ?? shapeOf(type))?.members.filter(member => !member.optional) ?? []
  return required.length > 0 && required.every(({ name }) => name in value)
}
