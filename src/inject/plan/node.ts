/** What a plan is made of: nodes, each with a provider of its object, and the edges between them. */

import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import type { Fault } from '../errors.js'
import type { OwnInjector } from '../injector.js'
import type { Binding, Hook, Scope, Wrapper } from '../modules/declarations.js'
import { Entry, type Level, type Owner } from '../modules/level.js'
import type { Place } from '../place.js'
import type { Point } from '../points/point.js'

/** Says which node supplies an injection point. */
export interface Edge {
  readonly node: Node
  readonly point: Point
  /** True if the point cannot take null or undefined, so that a factory which gives either is an error. */
  readonly isRequired: boolean
}

/** The ways to ask for an object that cannot wait for an async factory or hook. */
export type SyncForm = 'getSync' | 'Provider' | 'Factory'

/** What a provider's `make` may use. */
export interface Making {
  readonly injector: OwnInjector
  readonly callerArguments: readonly unknown[]
  obtain(edge: Edge): Promise<unknown>
  obtainSync(edge: Edge, form: SyncForm, callerArguments?: readonly unknown[]): unknown
}

interface Parts {
  /** The dependencies that are built first, and passed to `make`. */
  readonly needs: readonly Edge[]
  readonly make: (needs: unknown[], making: Making) => unknown
  /** The dependencies that are built after `make`, and passed to `fill`. */
  readonly fields: readonly Edge[]
  readonly fill: (object: object, fields: unknown[]) => void
  /** The dependencies that are built only on demand, such as the `T` of a `Provider<T>`. */
  readonly later: readonly Edge[]
}

/** A provider of kind `K`, which must have the parts in `Needed` and may have those in `Allowed`. */
type Kind<K, Needed extends keyof Parts, Allowed extends keyof Parts = never> = Pick<Parts, Needed> &
  Partial<Pick<Parts, Allowed>> & {
    readonly kind: K
    readonly reason: string
    readonly at?: string | Place | undefined
  }

/** How a node gets its object. */
export type Provider =
  /** Calls a class's constructor. The object is started and stopped. */
  | Kind<'constructor', 'needs' | 'make', 'fields' | 'fill'>
  /**
   * Calls a factory or asks another container, and awaits the result. Only a factory's result is started and stopped.
   */
  | Kind<'factory' | 'external', 'make', 'needs' | 'later'>
  /** A `value` is a user's object, given as it is. A `structure` is made by injig, such as a list or a `Provider`. */
  | Kind<'value' | 'structure', 'make', 'needs' | 'later'>
  /** Gives the object of its only dependency, as `bind(a).to(B)` and `bridge(a).to(b)` do. */
  | Kind<'link' | 'bridge', 'needs'>
  | Kind<'mock', 'make', 'needs' | 'fields' | 'fill' | 'later'>
  | Kind<'spy', 'needs' | 'make'>
  | Kind<'absent', 'make'>
  | Kind<'failed', never>

export const FAILED: Provider = { kind: 'failed', reason: '' }

const NONE: readonly never[] = []
const fillNothing = () => {}
const passOn = ([first]: unknown[]) => first

/**
 * Fills in a provider's missing parts. All providers then have the same hidden class in V8, which keeps the builder
 * quick.
 */
function complete(provider: Provider & Partial<Parts>) {
  const { kind, reason, at, needs = NONE, make = passOn, fields = NONE, fill = fillNothing, later = NONE } = provider
  return { kind, reason, at, needs, make, fields, fill, later } as const
}

const UNFINISHED = complete({ kind: 'structure', reason: '', make: passOn })

export type Lifetime = 'singleton' | 'transient' | Scope

/** Where a node's object is kept. That depends on the whole graph, so finish.ts fills it in last. */
export interface Storage {
  lifetime: Lifetime
  /** The depth of the level that keeps the object. For an unbound class, it is that of the deepest dependency. */
  depth: number
  /** For a binding, the depth of the outermost level that sees the binding. Undefined for an unbound class. */
  readonly visibleAt: number | undefined
  /**
   * Nodes with the same owner and slot share one object. A transient node has the slot -1, as nothing keeps its
   * objects.
   */
  owner: Owner
  slot: number
  /**
   * A marker that all nodes of one cycle share. Only a cycle that a field or a forward reference breaks gets this far.
   */
  cycle: object | undefined
  /** This node if it has a custom scope. For a transient node, a scoped node that it holds, at any depth. */
  scoped: Node | undefined
}

export interface NodeOptions {
  /**
   * Sites that give the same identity at the same level share a node. With no identity, the node serves only its site.
   */
  readonly identity?: string
  readonly lifetime?: Lifetime
  /** The binding or wrapper that the node comes from. */
  readonly origin?: Entry | Wrapper
  readonly depth?: number
  readonly visibleAt?: number | undefined
}

/**
 * One object to make. A node is created before its provider is planned, because its dependencies may lead back to it.
 */
export class Node implements Trail {
  readonly provider = UNFINISHED
  readonly type: Type
  readonly level: Level
  /** The point that first needed this node. `before` is the path that led there, for error messages. */
  readonly point: Point
  readonly before: Trail | undefined
  readonly storage: Storage
  readonly declaration: Binding | Wrapper | undefined
  // Copied from the declaration, because every build reads them.
  readonly isWrapper: boolean
  readonly onStart: readonly Hook[]
  readonly onStop: readonly Hook[]
  readonly #origin: NodeOptions['origin']
  /**
   * What earlier builds of this node found, so that later injectors can skip searching for hooks and reading the clock.
   * It refers to no built object, since the plan outlives its injectors.
   */
  readonly statistics = { missingHooks: 0, quickBuilds: 0, milliseconds: 0 }

  constructor(
    site: Pick<Node, 'type' | 'level' | 'point'> & { readonly trail: Trail | undefined },
    readonly identity: string,
    { lifetime = 'transient', origin, depth = 0, visibleAt }: NodeOptions,
  ) {
    this.type = site.type
    this.level = site.level
    this.point = site.point
    this.before = site.trail
    this.storage = {
      lifetime,
      depth,
      visibleAt,
      owner: site.level.owner,
      slot: -1,
      cycle: undefined,
      scoped: undefined,
    }
    const [binding, wrapper] = origin instanceof Entry ? [origin.binding] : [undefined, origin]
    this.declaration = binding ?? wrapper
    this.isWrapper = !!wrapper
    this.onStart = binding?.onStart ?? NONE
    this.onStop = binding?.onStop ?? NONE
    this.#origin = origin
  }

  provideBy(provider: Provider): this {
    // `provider` is a plain field that is overwritten here, because a getter would slow the builder.
    return Object.assign(this, { provider: complete(provider) })
  }

  get isFinished(): boolean {
    return this.provider !== UNFINISHED
  }

  get label(): string {
    return printType(this.type)
  }

  get place(): string | undefined {
    const { at } = this.provider
    return this.#origin ? this.#origin.place() : typeof at === 'function' ? at() : at
  }

  /** The dependencies that must be built before the object is ready: its arguments and its injected fields. */
  get held(): readonly Edge[] {
    return joined(this.provider.needs, this.provider.fields)
  }

  get edges(): readonly Edge[] {
    return joined(this.held, this.provider.later)
  }
}

const joined = (first: readonly Edge[], more: readonly Edge[]) => (more.length > 0 ? [...first, ...more] : first)

export function isLink({ provider }: Node): boolean {
  return provider.kind === 'link' || provider.kind === 'bridge'
}

/** A node, then its first dependency, then that node's first dependency, and so on for as long as `passesOn` holds. */
export function chainOf(node: Node, passesOn: (node: Node) => boolean): Node[] {
  const chain = new Set([node])
  for (const each of chain) if (passesOn(each) && each.provider.needs[0]) chain.add(each.provider.needs[0].node)
  return [...chain]
}

/** The node that a chain of links ends in. */
export function sourceOf(node: Node): Node {
  return isLink(node) ? (chainOf(node, isLink).at(-1) as Node) : node
}

export function roleOf(node: Node): 'real' | 'mock' | 'spy' | 'absent' {
  const { kind } = sourceOf(node).provider
  return kind === 'mock' || kind === 'spy' ? kind : kind === 'absent' || kind === 'failed' ? 'absent' : 'real'
}

/** The path from a test's parameter down to a node, as a list that is linked backwards. Error messages print it. */
export interface Trail {
  readonly label: string
  readonly before?: Trail | undefined
}

/** The steps of a trail, from the last to the first. */
export function* stepsOf(trail: Trail | undefined): Generator<Trail> {
  for (let step = trail; step; step = step.before) yield step
}

export function pathOf(trail: Trail | undefined): string[] {
  const labels = Array.from(stepsOf(trail), step => step.label).reverse()
  return labels.filter((label, index) => label !== labels[index - 1])
}

/** Starts and stops the objects of one injector's nodes. */
export interface Lifecycle {
  /**
   * Runs an object's start hooks, unless it has started already or belongs to someone else. Gives a promise only if a
   * hook is async.
   */
  start(value: unknown, node: Node, needs: readonly unknown[]): Promise<void> | undefined
  afterStop(cleanup: () => void): void
  /** Adds listeners. They are told of the stop even if the start fails. */
  listen(listeners: readonly unknown[]): void
  announceStart(): Promise<void> | undefined
  /**
   * Stops every object, calls `close`, tells the listeners, and gives the faults. `failure` is set if the start had
   * failed.
   */
  stop(failure: { readonly error: unknown } | undefined, close: () => void): Promise<Fault[]>
}
