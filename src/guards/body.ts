/** What a test and its hooks were given, as the guards see it. */
import { argumentOf, isMarker, splitOptional } from '../inject/keys/anatomy.js'
import type { Module } from '../inject/modules/declarations.js'
import type { Node } from '../inject/plan/node.js'
import type { Plan } from '../inject/plan/plan.js'
import { memberPoints, type Point } from '../inject/points/point.js'
import type { BodyFacts } from '../metadata/body-facts.js'
import type { Parameter, Type } from '../metadata/model.js'
import { isMock, isObject } from '../mocks/identity.js'

/** The injected parameters of one test or hook, and the object that each of them got. */
export interface Injection {
  readonly points: readonly Point[]
  readonly values: readonly unknown[]
  /** What the compile step read in the function's source. Undefined if it has not seen that source. */
  readonly facts: BodyFacts | undefined
  /** The parameter that a point stands for, as the compile step read it. */
  declarationOf(point: Point): Parameter | undefined
}

/** A test's own function. */
export interface Body extends Injection {
  /** The modules that `it.with` gave this test. */
  readonly own: readonly Module[]
  /** File and line. */
  readonly at: string | undefined
}

/** One parameter, or one member of a parameter whose type is written inline. */
export interface Argument<Of extends Injection = Injection> {
  readonly of: Of
  readonly point: Point
  /** The parameter's position, then the members that lead from the parameter to this object. */
  readonly path: readonly (string | number)[]
  readonly node: Node
  readonly value: unknown
}

export function argumentsOf<Of extends Injection>(plan: Plan, of: Of): Argument<Of>[] {
  const { points, values } = of
  const found: Argument<Of>[] = []
  const add = (point: Point, path: Argument['path'], node: Node, value: unknown) => {
    const { type } = point
    if (type.kind !== 'object' || node.provider.kind !== 'structure' || !isObject(value)) {
      found.push({ of, point, path, node, value })
      return
    }
    // The points are made anew from the type, since the point on the plan's edge has lost its `Mocked`.
    for (const member of memberPoints(type.shape, point)) {
      const name = member.name as string
      const edge = node.provider.needs.find(each => each.point.name === name)
      if (edge) add(member, [...path, name], edge.node, Reflect.get(value, name))
    }
  }
  for (const [index, edge] of plan.edgesFor(points)?.entries() ?? []) {
    const point = points[index] as Point
    add(point, [point.position ?? index], edge.node, values[index])
  }
  return found
}

export function isMarkedAsMock({ point }: Argument): boolean {
  return isMarker(splitOptional(point.type).present, 'Mocked')
}

/** The `T` of an argument that is declared as `Mocked<T>`. */
export function mockedKeyOf({ point }: Argument): Type {
  const marked = splitOptional(point.type).present
  return marked.kind === 'marker' ? argumentOf(marked, 0) : marked
}

/** Whether an argument is an object that may have real code behind it, whether or not injig built it. */
export function isReal({ point, value }: Argument): boolean {
  return isObject(value) && !isMock(value) && !isMarker(point.type, 'Config', 'ConfigGroup')
}
