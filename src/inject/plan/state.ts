import type { Claim } from '../extensions.js'
import type { AnyClass, Declaration, Type } from '../metadata/model.js'
import type { Binding, Wrapper } from '../modules/declarations.js'
import { LayeredMap } from './layered-map.js'
import type { Reception } from './meetings.js'
import type { Edge, Node } from './node.js'

/** All that a plan knows. Unless said otherwise, each map is keyed by a key's id. */
export function emptyState() {
  return {
    /** By level and identity. */
    nodes: new LayeredMap<string, Node>(),
    /** By level and signature. */
    roots: new LayeredMap<string, Edge>(),
    /** What tests, hooks and callers have named. */
    asked: new LayeredMap<string, Type>(),
    claims: new LayeredMap<string, Claim>(),
    /** The keys that something in the graph receives. */
    injected: new LayeredMap<string, Type>(),
    /** The nodes that something in the graph receives, before any wrapper. */
    received: new LayeredMap<Node, true>(),
    /** What each key came to, before any wrapper. */
    outcomes: new LayeredMap<string, Node>(),
    used: new LayeredMap<Binding | Wrapper, true>(),
    /** By a looser name: the keys under which the graph receives it. */
    receptions: new LayeredMap<string, readonly Reception[]>(),
    /** By a looser name: the key that it stands for. */
    meanings: new LayeredMap<string, Type>(),
    /** By a key: the looser name whose bindings serve it. */
    redirects: new LayeredMap<string, Type>(),
    /** Between the two ids that a class without metadata has, as a value and as a type. */
    aliases: new LayeredMap<string, string>(),
    uncompiledClasses: new LayeredMap<string, AnyClass>(),
    declaredClasses: new LayeredMap<string, Declaration>(),
  }
}

export type PlanState = ReturnType<typeof emptyState>

export function extendState(state: PlanState): PlanState {
  return Object.fromEntries(Object.entries(state).map(([name, map]) => [name, map.extend()])) as PlanState
}

/** What one attempt at a plan found out too late, and the next starts from. */
export class Lessons {
  readonly meanings = new Map<string, Type>()
  readonly redirects = new Map<string, Type>()
  readonly aliases = new Map<string, string>()
  /** Bindings that a `Factory` completes, which cannot be checked alone. */
  readonly assisted = new Set<Binding>()

  get size(): number {
    return this.meanings.size + this.redirects.size + this.aliases.size + this.assisted.size
  }
}
