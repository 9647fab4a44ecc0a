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
  /** A test, hook or caller asks for it; an object depends on it; a binding leads `to` it; or a mock has it. */
  readonly origin: 'request' | 'dependency' | 'target' | 'member'
  /** What it gets if nothing supplies it. */
  readonly fallback: 'undefined' | 'null' | 'default' | undefined
  readonly level: Level
  readonly trail: Trail | undefined
  /** The node that receives it, if any. */
  readonly receiver: Node | undefined
}

/** An edge that was looked up by its names. link.ts may look it up again with more of them. */
export interface Resolution extends Edge {
  readonly isRequest: boolean
  site: Site
  node: Node
  /** The node inside any spy, decorator and interceptor. */
  source: Node
}

/** A key that a test, hook or caller has named, and how. */
export interface Requested {
  readonly type: Type
  readonly as: 'plain' | 'mock' | 'spy'
}

/** All that a plan knows. Unless said otherwise, each map is keyed by the id of a name. */
export function emptyState() {
  return {
    /** By level and identity. */
    nodes: new LayeredMap<string, Node>(),
    /** By level and signature. */
    roots: new LayeredMap<string, Edge>(),
    requested: new LayeredMap<string, Requested>(),
    /** The aliases and parts of a type under which something is supplied. */
    spellings: new LayeredMap<string, readonly Name[]>(),
    /** Of the edges that answer to a name, one for each different outcome. */
    resolutions: new LayeredMap<string, readonly Resolution[]>(),
    /** The members that mocks make themselves. Where a mock has several of one type, the names that pick them. */
    unplanned: new LayeredMap<string, readonly string[]>(),
    /** The nodes that something in the graph receives. */
    received: new LayeredMap<Node, true>(),
    used: new LayeredMap<Binding | Wrapper, true>(),
    /** Each class that was met, as a type or as a value without metadata; and by its own id, the one that it goes by. */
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
