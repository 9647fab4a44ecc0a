import type { AnyClass, Declaration, Type } from '../../metadata/model.js'
import type { Binding, Wrapper } from '../modules/declarations.js'
import type { Level } from '../modules/level.js'
import type { Name, Names } from '../points/names.js'
import type { Point } from '../points/point.js'
import { LayeredMap } from './layered-map.js'
import type { Edge, Node, Trail } from './node.js'

/** An injection point in its place in the graph, with the names that it answers to there. */
export interface Site extends Names {
  /** The point's type, without `undefined` and `null`. */
  readonly type: Type
  readonly point: Point
  /**
   * Why the site is planned:
   * - `request`: a test, a hook or a caller of `get()` asks for it.
   * - `dependency`: an object takes it.
   * - `target`: it is the class in a binding's `.to(…)`.
   * - `member`: it is a member of a mock.
   */
  readonly origin: 'request' | 'dependency' | 'target' | 'member'
  /** What the point gets if nothing supplies it. Undefined if the point needs a value. */
  readonly fallback: 'undefined' | 'null' | 'default' | undefined
  readonly level: Level
  readonly trail: Trail | undefined
  /** The node whose object takes this point. Undefined for a test's parameter. */
  readonly receiver: Node | undefined
}

/** An edge, with the site that it was looked up for. link.ts may look it up again under more names. */
export interface Resolution extends Edge {
  readonly isRequest: boolean
  site: Site
  node: Node
  /** The node of the bare object. `node` is the same with any spy, decorators and interceptors around it. */
  source: Node
}

/** A key that a test, hook or caller has named, and how. */
export interface Requested {
  readonly type: Type
  readonly as: 'plain' | 'mock' | 'spy'
}

/** A factory's result that a test or a module names, where the factory is declared to return a named type. */
export interface NamedResult {
  readonly type: Type
  readonly id: string
  /** The id of the `ReturnType<typeof f>` that `type` is or stands for. */
  readonly factoryId: string
  /** How the test asks for the result. `bindSpy` counts as `Spied`. Undefined if the result is only bound. */
  readonly as: Requested['as'] | undefined
  /**
   * True if the result is made from a `Store`, as in `makeCached(inner: Store): Store`, or if the binding of `Store` is
   * made from the result. Either way there are two objects.
   */
  readonly isLayered: boolean
}

/** All that a plan knows. Unless said otherwise, each map is keyed by the id of a name. */
export function emptyState() {
  return {
    /** Every node that can be shared, keyed by its level and identity. */
    nodes: new LayeredMap<string, Node>(),
    /** The edge of each point that was asked for from outside, keyed by its level and `signatureOf`. */
    roots: new LayeredMap<string, Edge>(),
    requested: new LayeredMap<string, Requested>(),
    /** For a type, those of its aliases and `Pick`s that the test or a binding uses. */
    spellings: new LayeredMap<string, readonly Name[]>(),
    /** For a type, the named results of the factories that are declared to return it. */
    results: new LayeredMap<string, readonly NamedResult[]>(),
    /** The edges that answer to a name. Of several edges with the same key and role, only the first is kept. */
    resolutions: new LayeredMap<string, readonly Resolution[]>(),
    /**
     * The types of the members that mocks make themselves. The value lists the member names, where a mock has several
     * of the type.
     */
    unplanned: new LayeredMap<string, readonly string[]>(),
    /** The nodes that something in the graph receives. */
    received: new LayeredMap<Node, true>(),
    used: new LayeredMap<Binding | Wrapper, true>(),
    /** For class-identities.ts: the classes met as types, those met as values, and the common id of each pair. */
    declaredClasses: new LayeredMap<string, Declaration>(),
    uncompiledClasses: new LayeredMap<AnyClass, true>(),
    classIds: new LayeredMap<string, string>(),
  }
}

export type PlanState = ReturnType<typeof emptyState>

export function extendState(state: PlanState): PlanState {
  const extended: Record<string, unknown> = { ...state }
  for (const name in state) extended[name] = state[name as keyof PlanState].extend()
  return extended as PlanState
}
