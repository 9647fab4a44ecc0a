/** An application's graph in injig's terms, with all that its plans have in common. */

import type { Fault } from '../../inject/errors.js'
import { keyId } from '../../inject/keys/key-id.js'
import type { Binding } from '../../inject/modules/declarations.js'
import { firstOfEach, groupBy } from '../../inject/plan/graph.js'
import type { Node } from '../../inject/plan/node.js'
import type { Planner } from '../../inject/plan/planner.js'
import { namesOf } from '../../inject/points/names.js'
import type { Point } from '../../inject/points/point.js'
import type { Task } from '../../inject/task.js'
import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { isDerived } from '../graph/derived.js'
import { untypedConstructor, untypedRoute } from '../graph/emitted-types.js'
import type { Component, Dependency, Graph } from '../graph/graph.js'
import { enhancerInstancesOf } from '../graph/routes.js'
import type { NestToken } from '../graph/scan.js'
import { hasMoreNames, plainPoint, pointOf } from './points.js'

export type KeysByName = ReadonlyMap<string, readonly NestToken[]>

interface HttpParts {
  readonly fault: Fault | undefined
  /** Those that its decorators were given as objects. */
  readonly enhancers: readonly object[]
}

export class KeyedGraph {
  /** The default binding of each key, which gives Nest's object. */
  readonly keyOfBinding = new Map<Binding, NestToken>()
  readonly points = new Map<Dependency, Point>()
  /** The dependencies that no module provides, each with its consumer. */
  readonly missing = new Map<Dependency, Component>()
  /** The keys that are mocks if all their dependencies are. */
  readonly derived = new Set<NestToken>()
  /** The keys with a missing dependency, which a plan has to supply even if it does not name them. */
  readonly incomplete: NestToken[] = []
  /** What would be wrong with a component if Nest built it. */
  readonly untyped = new Map<Component, Fault>()
  #http: Map<Component, HttpParts> | undefined
  readonly #pointsByKey = new Map<NestToken, [Point, ...Point[]]>()
  readonly #declaredTypes: readonly Type[]
  /** By how the plans identify the classes that have two ids. */
  readonly #indexes = new Map<string, KeysByName>()

  constructor(readonly graph: Graph) {
    for (const component of graph.components) {
      const fault = untypedConstructor(component)
      if (fault) this.untyped.set(component, fault)
      for (const each of component.dependencies) {
        this.points.set(each, pointOf(component.source === 'class' ? component.class : undefined, each, graph))
        if (!each.provider && !graph.provided.has(each.token)) this.missing.set(each, component)
      }
    }
    for (const [key, components] of graph.byKey) {
      if (components.every(each => isDerived(each, graph))) this.derived.add(key)
      if (this.dependenciesOf(key).some(each => this.missing.has(each))) this.incomplete.push(key)
    }
    const typed = [...this.points].filter(([, point]) => hasMoreNames(point))
    for (const [{ token }, point] of typed) {
      const present = { ...point, optional: false }
      if (!this.#pointsByKey.get(token)?.push(present)) this.#pointsByKey.set(token, [present])
    }
    const declared = typed.flatMap(([, { type }]) => (type.kind === 'value' && type.declared) || [])
    this.#declaredTypes = firstOfEach(declared, type => keyId(type))
  }

  /** What only an HTTP application needs, for the components that have any of it. */
  get http(): ReadonlyMap<Component, HttpParts> {
    this.#http ??= new Map(
      this.graph.components.flatMap(component => {
        const fault = untypedRoute(component)
        const enhancers = component.source === 'class' && component.class ? enhancerInstancesOf(component.class) : []
        return fault || enhancers.length > 0 ? [[component, { fault, enhancers }] as const] : []
      }),
    )
    return this.#http
  }

  dependenciesOf(key: NestToken): Dependency[] {
    return (this.graph.byKey.get(key) ?? []).flatMap(each => each.dependencies)
  }

  /** A point for each way in which the application itself names a key. */
  pointsOf(key: NestToken): readonly [Point, ...Point[]] {
    return remembered(this.#pointsByKey, key, () => [plainPoint(key)])
  }

  /** The keys that answer to each name, by its id in this plan. */
  *keysByName({ classes, id }: Planner): Task<KeysByName> {
    yield* classes.meet(this.#declaredTypes)
    const idsOf = (point: Point) => namesOf(point.type, point, id).names.map(name => name.id)
    return remembered(this.#indexes, classes.signature, () =>
      groupBy(this.graph.byKey.keys(), key => new Set(this.pointsOf(key).flatMap(idsOf))),
    )
  }

  /** The key whose object Nest makes for this node, if it does. */
  keyOf({ declaration, provider }: Node): NestToken | undefined {
    return provider.kind === 'link' ? undefined : this.keyOfBinding.get(declaration as Binding)
  }
}
