import { isMarker, splitOptional } from '../inject/keys/anatomy.js'
import type { Module } from '../inject/modules/declarations.js'
import type { Node } from '../inject/plan/node.js'
import type { Plan } from '../inject/plan/plan.js'
import { memberPoints, type Point } from '../inject/points/point.js'
import { isMock, isObject } from '../mocks/identity.js'
import type { AnyFunction } from '../mocks/spies/doubles.js'

/** A test's or hook's function, its injected parameters, and what they got. */
export interface Injection {
  readonly run: AnyFunction
  readonly points: readonly Point[]
  readonly values: readonly unknown[]
}

/** A test's own function. */
export interface Body extends Injection {
  /** Its `it.with` modules. */
  readonly own: readonly Module[]
}

/** One parameter, or one member of a parameter whose type is written inline. */
export interface Argument {
  readonly of: Injection
  readonly point: Point
  readonly node: Node
  readonly value: unknown
}

export function argumentsOf(plan: Plan, of: Injection): Argument[] {
  const { points, values } = of
  const found: Argument[] = []
  const add = (point: Point, node: Node, value: unknown) => {
    const { type } = point
    if (type.kind !== 'object' || node.provider.kind !== 'structure' || !isObject(value)) {
      found.push({ of, point, node, value })
      return
    }
    // An edge's own point has lost its `Mocked`.
    for (const member of memberPoints(type.shape, point)) {
      const edge = node.provider.needs.find(each => each.point.name === member.name)
      if (edge) add(member, edge.node, Reflect.get(value, member.name as string))
    }
  }
  for (const [index, edge] of plan.edgesFor(points)?.entries() ?? [])
    add(points[index] as Point, edge.node, values[index])
  return found
}

export function isMarkedAsMock({ point }: Argument): boolean {
  return isMarker(splitOptional(point.type).present, 'Mocked')
}

/** Whether there may be code behind it, wherever it was made. */
export function isReal({ point, value }: Argument): boolean {
  return isObject(value) && !isMock(value) && !isMarker(point.type, 'Config', 'ConfigGroup')
}
