/** What a plan is made of: nodes, each with a provider of its object, and the edges between them. */
import type { Fault } from '../errors.js'
import type { OwnInjector } from '../injector.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import type { Binding, Hook, Scope, Wrapper } from '../modules/declarations.js'
import type { Level, Owner } from '../modules/level.js'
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
  Partial<Pick<Parts, Allowed>> & { readonly kind: K; readonly reason: string; readonly at?: Place | undefined }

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

/** One thing to make. It exists before its provider does, as its dependencies may lead back to it. */
export class Node {
  readonly provider = UNFINISHED
  // What each build needs of the declaration.
  readonly isWrapper: boolean
  readonly onStart: readonly Hook[]
  readonly onStop: readonly Hook[]
  /** What building it has shown, which saves later injectors some work. It holds none of their objects. */
  readonly statistics = { missingHooks: 0, quickBuilds: 0, milliseconds: 0 }

  constructor(
    readonly type: Type,
    readonly identity: string,
    readonly level: Level,
    /** The binding or wrapper that it comes from, if any. */
    readonly declaration: Binding | Wrapper | undefined,
    readonly storage: Storage,
  ) {
    const binding = declaration?.kind === 'binding' ? declaration : undefined
    this.isWrapper = declaration?.kind === 'wrapper'
    this.onStart = binding?.onStart ?? NONE
    this.onStop = binding?.onStop ?? NONE
  }

  provideBy(provider: Provider): void {
    // A plain field, since a getter slows the builder.
    Object.assign(this, { provider: complete(provider) })
  }

  get label(): string {
    return printType(this.type)
  }

  get place(): string | undefined {
    return this.provider.at?.()
  }

  /** What must be built for its object to be ready. */
  get held(): Edge[] {
    return [...this.provider.needs, ...this.provider.fields]
  }

  get edges(): Edge[] {
    return [...this.held, ...this.provider.later]
  }
}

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
  readonly step: string | Node
  readonly before: Trail | undefined
}

export function pathOf(trail: Trail | undefined): string[] {
  const path: string[] = []
  for (let at = trail; at; at = at.before) {
    const label = typeof at.step === 'string' ? at.step : at.step.label
    if (label !== path.at(-1)) path.push(label)
  }
  return path.reverse()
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
