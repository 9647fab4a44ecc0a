/**
 * Some classes show only while the application runs: middleware, enhancers made with `new`, the providers of a lazy
 * module, and what `ModuleRef.create` builds. No plan could foresee them, so the test's injector is asked as each appears.
 */
import { REQUEST } from '@nestjs/core'
import type { Container } from '../../inject/container.js'
import { type Edge, type Node, roleOf } from '../../inject/plan/node.js'
import type { Point } from '../../inject/points/point.js'
import { nested, type Task } from '../../inject/task.js'
import type { AnyClass } from '../../metadata/model.js'
import type { Dependency, Graph } from '../graph/graph.js'
import { type NestToken, withMixinBase } from '../graph/wrappers.js'
import { fallbackOf, lookupPoint } from '../plan/adopted.js'
import { isDecorated, layersOf, spyIn } from '../plan/layers.js'
import { plainPoint, pointOf } from '../plan/points.js'
import type { Supplies } from '../plan/supplies.js'
import type { Observer } from './spies.js'
import type { Values } from './values.js'

/**
 * What the test gives for a middleware or enhancer class: spies for Nest's instances, or an object to use in their
 * place.
 */
export type StandIn =
  /** Spies, to put on the instances that Nest builds. */
  | { readonly observe: Observer }
  /** An object to use instead. `isReplacement` is false for a real or decorated one that the test merely holds. */
  | { readonly value: unknown; readonly isReplacement: boolean }

export class LateSupplies {
  /** How many objects are being built for the application. Its start may be waiting for them. */
  pending = 0

  constructor(
    private readonly graph: Graph,
    private readonly supplies: Supplies,
    private readonly values: Values,
    private readonly injector: Container,
    /**
     * Called before the start waits for a node's object. If a hook is waiting for something that the node takes, the
     * hook gets that object now, since otherwise the hook and the start would wait for each other.
     */
    private readonly handOutWhatItTakes: (node: Node) => Promise<void> | undefined,
  ) {}

  *standInFor(built: AnyClass): Task<StandIn | undefined> {
    if (this.injector.state === 'stopped') return undefined
    for (const key of withMixinBase(built)) {
      const found = yield* this.graph.byKey.has(key) ? this.#ofProvided(key) : this.#ofUnlisted(key)
      if (found) return found
    }
    return undefined
  }

  /** The mock or binding that the test has for one of the application's own tokens. */
  *replacementOf(token: NestToken): Task<StandIn | undefined> {
    return this.supplies.of(token)?.kind === 'replacement' ? yield* this.#ofProvided(token) : undefined
  }

  *#ofProvided(key: NestToken): Task<StandIn | undefined> {
    const supply = this.supplies.of(key)
    if (!supply) return undefined
    if (supply.kind === 'spied') return { observe: this.values.observerOf(spyIn(supply.edge.node) as Node) }
    const [value] = yield* settled(this.values.of(supply))
    return { value, isReplacement: supply.kind === 'replacement' }
  }

  *#ofUnlisted(key: AnyClass): Task<StandIn | undefined> {
    const edge = yield* this.#edgeTo(lookupPoint(key))
    if (roleOf(edge.node) === 'absent') return undefined
    const layers = layersOf(edge.node)
    const spy = spyIn(edge.node)
    const observe = spy && this.values.observerOf(spy)
    const fallback = fallbackOf(layers.at(-1) as Node)
    if (fallback) {
      const handing = this.handOutWhatItTakes(fallback.node)
      if (handing) yield handing
      return observe && { observe }
    }
    const value = yield* this.#build(edge)
    const isReplacement = layers.some(each => each.provider.kind === 'mock' || each.declaration?.kind === 'binding')
    if (!observe || isReplacement || isDecorated(edge.node)) return { value, isReplacement }
    observe(value)
    return { observe }
  }

  /** What a middleware class gets for a dependency that no module provides. Undefined if Nest is to deal with it. */
  *missing(consumer: AnyClass, dependency: Omit<Dependency, 'provider'>): Task<unknown[]> {
    if (this.graph.provided.has(dependency.token)) return []
    return [yield* this.#build(yield* this.#edgeTo(pointOf(consumer, dependency, this.graph)))]
  }

  /** The point at which a middleware class, or something that it needs, receives `REQUEST`. */
  requestPointAmong(consumer: AnyClass, dependencies: readonly Omit<Dependency, 'provider'>[]): Point | undefined {
    const pointFor = (each: Omit<Dependency, 'provider'>) =>
      each.token === REQUEST ? pointOf(consumer, each, this.graph) : this.supplies.requestPointOf(each.token)
    return dependencies.map(pointFor).find(Boolean)
  }

  /** A mock with any members, in a list. The list is empty where there can be no mocks, as in a shared application. */
  *openMock(name: string): Task<unknown[]> {
    if (!this.injector.options.attachment) return []
    return [yield* this.#build(yield* this.#edgeTo({ ...plainPoint(Symbol.for(name)), optional: false }))]
  }

  *#edgeTo(point: Point): Task<Edge> {
    const [edge] = yield* settled(this.injector.edgesFor({ points: [point], isOfObject: true }))
    return edge as Edge
  }

  *#build(edge: Edge): Task<unknown> {
    this.pending++
    try {
      const handing = this.handOutWhatItTakes(edge.node)
      if (handing) yield handing
      return (yield* settled(this.values.build(edge)))[0]
    } finally {
      this.pending--
    }
  }
}

function* settled<T>(list: T[] | Promise<T[]>): Task<T[]> {
  return Array.isArray(list) ? list : yield* nested(list)
}
