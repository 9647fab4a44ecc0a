/** Nest's tokens and dependencies as injig's keys and injection points. */

import { frameworks } from '../../frameworks/index.js'
import { ownClientFields } from '../../frameworks/nest.js'
import { splitOptional, withoutName } from '../../inject/keys/anatomy.js'
import { classPoints } from '../../inject/points/class-points.js'
import type { Point } from '../../inject/points/point.js'
import { type AnyClass, isClassKind, type Type } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import { remembered } from '../../metadata/remembered.js'
import type { Dependency, Graph } from '../graph/graph.js'
import type { NestToken } from '../graph/wrappers.js'

export function typeOfToken(token: NestToken): Type & { kind: 'value' } {
  return { kind: 'value', value: typeof token === 'number' ? String(token) : token }
}

/** A point for a bare token, with no declared type or consumer. */
export function plainPoint(token: NestToken): Point {
  return { kind: 'parameter', type: typeOfToken(token) }
}

const written = new WeakMap<AnyClass, ReturnType<typeof classPoints>>()

/** The point of a dependency. Its type is the one that the consumer declares; Nest says which token and whether optional. */
export function pointOf(consumer: AnyClass | undefined, dependency: Omit<Dependency, 'provider'>, graph: Graph): Point {
  const { token, slot, optional } = dependency
  const found = consumer && typeof token !== 'number' ? writtenPoint(consumer, slot) : undefined
  const type = found && !found.fault ? typeAt(found, token) : undefined
  const where = typeof slot === 'number' ? { position: slot } : { kind: 'field' as const, name: String(slot) }
  if (found && type) return { ...found, type, optional, hasDefault: false, forward: false, toldApart: false }
  // The real-or-mock table mocks a package's class. It recognises one when the compile step has seen the consumer and has
  // not seen the class. If the consumer is unseen too, any seen class of the application stands in as the consumer.
  const isSeen = (value: AnyClass | undefined) => !!value && !!classMetadata(value)
  const isUnseenClass = typeof token === 'function' && !isSeen(token) && !isSeen(consumer)
  const witness = isUnseenClass ? graph.components.find(each => isSeen(each.class))?.class : undefined
  return { ...plainPoint(token), ...where, optional, consumer: witness ?? consumer }
}

/** The `@Client()` fields of a class, with those that it inherits. */
export function clientFieldsOf(owner: AnyClass): { field: string; point: Point }[] {
  const fields = new Set<string>()
  for (let each = owner; each?.prototype; each = Object.getPrototypeOf(each)) {
    for (const field of ownClientFields(each)) fields.add(field)
  }
  return [...fields].map(field => ({ field, point: writtenPoint(owner, field) as Point }))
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

/** Whether a point has a declared type beside its token, as `@Inject('jobs') jobs: Queue` has. */
export function hasMoreNames({ type }: Point): boolean {
  return type.kind === 'value' && !!type.declared
}
