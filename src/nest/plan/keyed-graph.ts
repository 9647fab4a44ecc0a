/** An application's graph in injig's terms: keys and injection points. All plans of one `nestModule` share it. */

import { ModulesContainer } from '@nestjs/core'
import type { Fault } from '../../inject/errors.js'
import { keyId } from '../../inject/keys/key-id.js'
import type { Binding } from '../../inject/modules/declarations.js'
import { firstOfEach, groupBy } from '../../inject/plan/graph.js'
import type { Node } from '../../inject/plan/node.js'
import type { Planner } from '../../inject/plan/planner.js'
import { namesOf } from '../../inject/points/names.js'
import type { Point } from '../../inject/points/point.js'
import type { Task } from '../../inject/task.js'
import type { AnyClass, Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { isDerived } from '../graph/derived.js'
import { untypedConstructor, untypedRoute } from '../graph/emitted-types.js'
import type { Component, Dependency, Graph } from '../graph/graph.js'
import { isResolverOrGateway } from '../graph/marks.js'
import { enhancerInstancesOf } from '../graph/routes.js'
import type { NestToken } from '../graph/wrappers.js'
import { clientFieldsOf, hasMoreNames, plainPoint, pointOf } from './points.js'

export type KeysByName = ReadonlyMap<string, readonly NestToken[]>

/** A field that is marked with `@Client()`. */
export interface ClientField {
  readonly owner: AnyClass
  readonly field: string
  readonly point: Point
}

/** What matters about a component only once a server collects its routes or other handlers. */
interface HandlerFacts {
  readonly fault: Fault | undefined
  /** The enhancers that its decorators were given as objects, as in `@UseGuards(new Guard())`. */
  readonly enhancers: readonly object[]
}

export class KeyedGraph {
  /** The default binding of each key, which gives Nest's object. */
  readonly keyOfBinding = new Map<Binding, NestToken>()
  readonly points = new Map<Dependency, Point>()
  /** The dependencies that no module provides, each with its consumer. */
  readonly missing = new Map<Dependency, Component>()
  /** The keys that become mocks if all their dependencies are mocks, as a repository does with its `DataSource`. */
  readonly derived = new Set<NestToken>()
  /** The keys with a missing dependency, which a plan has to supply even if it does not name them. */
  readonly incomplete: NestToken[] = []
  /** For each component that lacks decorator metadata, the error to raise if Nest is to build that component. */
  readonly untyped = new Map<Component, Fault>()
  readonly clients: readonly ClientField[]
  readonly hasResolverOrGateway: boolean
  /** Whether some provider takes `ModulesContainer`, through which it can search all others. `DiscoveryService` does. */
  readonly hasExplorers: boolean
  #handlers: Map<Component, HandlerFacts> | undefined
  readonly #pointsByKey = new Map<NestToken, [Point, ...Point[]]>()
  readonly #declaredTypes: readonly Type[]
  /** A class may go by different ids in different plans, so there is an index for each `ClassIdentities.signature`. */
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
    const classes = new Set(graph.components.flatMap(each => (each.source === 'class' && each.class) || []))
    this.clients = [...classes].flatMap(owner => clientFieldsOf(owner).map(each => ({ owner, ...each })))
    this.hasResolverOrGateway = [...graph.byKey.keys()].some(
      key => typeof key === 'function' && !!key.prototype && isResolverOrGateway(key),
    )
    this.hasExplorers = !!graph.byKey.get(ModulesContainer)?.some(each => graph.consumers.has(each))
    const typed = [...this.points].filter(([, point]) => hasMoreNames(point))
    for (const [{ token }, point] of typed) {
      const present = { ...point, optional: false }
      if (!this.#pointsByKey.get(token)?.push(present)) this.#pointsByKey.set(token, [present])
    }
    const declared = typed.flatMap(([, { type }]) => (type.kind === 'value' && type.declared) || [])
    this.#declaredTypes = firstOfEach(declared, type => keyId(type))
  }

  /** Read on first use, as a test with no server does not need it. Most components have no entry. */
  get handlers(): ReadonlyMap<Component, HandlerFacts> {
    this.#handlers ??= new Map(
      this.graph.components.flatMap(component => {
        const fault = untypedRoute(component)
        const enhancers = component.source === 'class' && component.class ? enhancerInstancesOf(component.class) : []
        return fault || enhancers.length > 0 ? [[component, { fault, enhancers }] as const] : []
      }),
    )
    return this.#handlers
  }

  dependenciesOf(key: NestToken): Dependency[] {
    return (this.graph.byKey.get(key) ?? []).flatMap(each => each.dependencies)
  }

  /** The points at which the application receives a key under a declared type, or else one point for the bare token. */
  pointsOf(key: NestToken): readonly [Point, ...Point[]] {
    return remembered(this.#pointsByKey, key, () => [plainPoint(key)])
  }

  /** For the id of each name in this plan, the keys that answer to the name. `Queue` may mean the token 'jobs'. */
  *keysByName({ classes, id }: Planner): Task<KeysByName> {
    yield* classes.meet(this.#declaredTypes)
    const idsOf = (point: Point) => namesOf(point.type, point, id).names.map(name => name.id)
    return remembered(this.#indexes, classes.signature, () =>
      groupBy(this.graph.byKey.keys(), key => new Set(this.pointsOf(key).flatMap(idsOf))),
    )
  }

  /** If a node gives one of Nest's own objects, the key of that object. */
  keyOf({ declaration, provider }: Node): NestToken | undefined {
    return provider.kind === 'link' ? undefined : this.keyOfBinding.get(declaration as Binding)
  }
}
