/** What a plan is made of: nodes, each with a provider of its object, and the edges between them. */

import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import type { Fault } from '../errors.js'
import type { OwnInjector } from '../injector.js'
import type { Binding, Hook, Scope, Wrapper } from '../modules/declarations.js'
import { Entry, type Level, type Owner } from '../modules/level.js'
import type { Place } from '../place.js'
import type { Point } from '../points/point.js'

export interface Edge {
  readonly node: Node
  readonly point: Point
  /** A factory's null or undefined is an error here. */
  readonly isRequired: boolean
}

export type SyncForm = 'getSync' | 'Provider' | 'Factory'

/** What a provider's `make` may use. */
export interface Making {
  readonly injector: OwnInjector
  readonly callerArguments: readonly unknown[]
  obtain(edge: Edge): Promise<unknown>
  obtainSync(edge: Edge, form: SyncForm, callerArguments?: readonly unknown[]): unknown
}

interface Parts {
  /** Built first, and passed to `make`. */
  readonly needs: readonly Edge[]
  readonly make: (needs: unknown[], making: Making) => unknown
  /** Built after `make`, and passed to `fill`. */
  readonly fields: readonly Edge[]
  readonly fill: (object: object, fields: unknown[]) => void
  /** Built only if `make`, or what it made, asks. */
  readonly later: readonly Edge[]
}

type Kind<K, Needed extends keyof Parts, Allowed extends keyof Parts = never> = Pick<Parts, Needed> &
  Partial<Pick<Parts, Allowed>> & {
    readonly kind: K
    readonly reason: string
    readonly at?: string | Place | undefined
  }

/** How a node gets its object. */
export type Provider =
  /** Its object is started and stopped. */
  | Kind<'constructor', 'needs' | 'make', 'fields' | 'fill'>
  /** Both are awaited. A factory's result is started and stopped; another container's object never is. */
  | Kind<'factory' | 'external', 'make', 'needs' | 'later'>
  /** An object that injig leaves as it is; or one of its own, such as a list or a `Provider`. */
  | Kind<'value' | 'structure', 'make', 'needs' | 'later'>
  /** Passes on its one need. */
  | Kind<'link' | 'bridge', 'needs'>
  | Kind<'mock', 'make', 'needs' | 'fields' | 'fill' | 'later'>
  | Kind<'spy', 'needs' | 'make'>
  | Kind<'absent', 'make'>
  | Kind<'failed', never>

export const FAILED: Provider = { kind: 'failed', reason: '' }

const NONE: readonly never[] = []
const fillNothing = () => {}
const passOn = ([first]: unknown[]) => first

/** With every part, in one order: the builder is quick only while it sees objects of one shape. */
function complete(provider: Provider & Partial<Parts>) {
  const { kind, reason, at, needs = NONE, make = passOn, fields = NONE, fill = fillNothing, later = NONE } = provider
  return { kind, reason, at, needs, make, fields, fill, later } as const
}

const UNFINISHED = complete({ kind: 'structure', reason: '', make: passOn })

export type Lifetime = 'singleton' | 'transient' | Scope

/** Where a node's object is kept. finish.ts settles it, since it depends on the whole graph. */
export interface Storage {
  lifetime: Lifetime
  /** The depth of the level that keeps the object. It rises with its dependencies unless `visibleAt` pins it. */
  depth: number
  /** For a binding: the depth of the outermost level that sees it. */
  readonly visibleAt: number | undefined
  /** Nodes with one owner and slot share one object. A transient one has the slot -1. */
  owner: Owner
  slot: number
  /** Shared by the nodes of one cycle that fields or forward references break. */
  cycle: object | undefined
  /** The scoped node that it is, or reaches through transient ones. */
  scoped: Node | undefined
}

export interface NodeOptions {
  /** Sites that give the same identity at one level get the same node. Without one, a node serves its site alone. */
  readonly identity?: string
  readonly lifetime?: Lifetime
  /** The binding or wrapper that it comes from. */
  readonly origin?: Entry | Wrapper
  readonly depth?: number
  readonly visibleAt?: number | undefined
}

/** One thing to make. It exists before its provider does, as its dependencies may lead back to it. */
export class Node implements Trail {
  readonly provider = UNFINISHED
  readonly type: Type
  readonly level: Level
  /** The point that first needed it, and the way there. */
  readonly point: Point
  readonly before: Trail | undefined
  readonly storage: Storage
  readonly declaration: Binding | Wrapper | undefined
  // What each build needs of the declaration.
  readonly isWrapper: boolean
  readonly onStart: readonly Hook[]
  readonly onStop: readonly Hook[]
  readonly #origin: NodeOptions['origin']
  /** What building it has shown, which saves later injectors some work. It holds none of their objects. */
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
    // A plain field, since a getter slows the builder.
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

  /** What must be built for its object to be ready. */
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

/** A node, and those whose object it passes on. */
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

/** The way from what was asked for to a node. */
export interface Trail {
  readonly label: string
  readonly before?: Trail | undefined
}

/** From the end of a trail back to its start. */
export function* stepsOf(trail: Trail | undefined): Generator<Trail> {
  for (let step = trail; step; step = step.before) yield step
}

export function pathOf(trail: Trail | undefined): string[] {
  const labels = Array.from(stepsOf(trail), step => step.label).reverse()
  return labels.filter((label, index) => label !== labels[index - 1])
}

/** Starts and stops the objects of one injector's nodes. */
export interface Lifecycle {
  /** Starts an object if it is this injector's to start. Gives a promise only if it has to wait. */
  start(value: unknown, node: Node, needs: readonly unknown[]): Promise<void> | undefined
  afterStop(cleanup: () => void): void
  /** Adds listeners, who hear of the stop even if the start fails. */
  listen(listeners: readonly unknown[]): void
  announceStart(): Promise<void> | undefined
  /** Stops every object, calls `close`, tells the listeners, and gives what went wrong. `failure` ended the start. */
  stop(failure: { readonly error: unknown } | undefined, close: () => void): Promise<Fault[]>
}
