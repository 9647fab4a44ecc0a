/** Nest's tokens and dependencies as injig's keys and injection points. */

import { frameworks } from '../../frameworks/index.js'
import { splitOptional, withoutName } from '../../inject/keys/anatomy.js'
import { classPoints } from '../../inject/points/class-points.js'
import type { Point } from '../../inject/points/point.js'
import { type AnyClass, isClassKind, type Type } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import { remembered } from '../../metadata/remembered.js'
import type { Dependency, Graph } from '../graph/graph.js'
import type { NestToken } from '../graph/scan.js'

export function typeOfToken(token: NestToken): Type & { kind: 'value' } {
  return { kind: 'value', value: typeof token === 'number' ? String(token) : token }
}

/** A point that knows the token alone. */
export function plainPoint(token: NestToken): Point {
  return { kind: 'parameter', type: typeOfToken(token) }
}

const written = new WeakMap<AnyClass, ReturnType<typeof classPoints>>()

/** The point as its class declares it, with the token and the optionality that Nest reads. */
export function pointOf(consumer: AnyClass | undefined, dependency: Omit<Dependency, 'provider'>, graph: Graph): Point {
  const { token, slot, optional } = dependency
  const found = consumer && typeof token !== 'number' ? writtenPoint(consumer, slot) : undefined
  const type = found && !found.fault ? typeAt(found, token) : undefined
  const where = typeof slot === 'number' ? { position: slot } : { kind: 'field' as const, name: String(slot) }
  if (found && type) return { ...found, type, optional, hasDefault: false, forward: false, toldApart: false }
  // The table takes a class for a package's if the compile step has seen its consumer but not it.
  const isSeen = (value: AnyClass | undefined) => !!value && !!classMetadata(value)
  const isUnseenClass = typeof token === 'function' && !isSeen(token) && !isSeen(consumer)
  const witness = isUnseenClass ? graph.components.find(each => isSeen(each.class))?.class : undefined
  return { ...plainPoint(token), ...where, optional, consumer: witness ?? consumer }
}

function writtenPoint(consumer: AnyClass, slot: Dependency['slot']): Point | undefined {
  const points = remembered(written, consumer, () => classPoints(consumer, undefined, frameworks))
  return typeof slot === 'number' ? points.parameters[slot] : points.fields.get(slot)
}

function typeAt(point: Point, token: NestToken): Type | undefined {
  const type = withoutName(splitOptional(point.type).present)
  if (type.kind === 'value') return type.value === token ? type : undefined
  const isClass = type.kind === 'declared' && isClassKind(type.declaration) && typeof token === 'function'
  return isClass ? { ...type, declaration: { ...type.declaration, value: () => token } } : undefined
}

/** Whether a point has names that its token alone lacks. Type arguments do not count: Nest has one object for them all. */
export function hasMoreNames({ type }: Point): boolean {
  return type.kind === 'value' && !!type.declared
}
