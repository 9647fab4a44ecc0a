/** The seams through which lifecycle, configuration, frameworks and the harness plug in. */
import type { ClassReader } from './class-reader.js'
import type { Fault } from './errors.js'
import type { BuiltinName, MarkerName, Type } from './metadata/model.js'
import type { Wrapper } from './modules/declarations.js'
import type { Entry, Level } from './modules/level.js'
import type { Node } from './plan/node.js'
import type { Planner, Site } from './plan/planner.js'
import type { Task } from './task.js'

export type Resolver = (planner: Planner, site: Site) => Task<Node>

export interface Extensions {
  readonly classes: ClassReader
  /** A marker with a resolver here is its resolver's business alone: nothing is looked up for it first. */
  readonly markers: Partial<Record<MarkerName, Resolver>>
  readonly builtins: Partial<Record<BuiltinName, Resolver>>
  /** Answers `env.config(name)` in a condition. */
  readonly readProperty: (name: string, bindings: BindingView) => string | undefined
  readonly createLifecycle: (options: LifecycleOptions, parent: Lifecycle | undefined) => Lifecycle
  /** A harness's rules. Without them, whatever is unbound is a real class or an error. */
  readonly policy?: Policy
}

/** Bindings as seen from one level. */
export interface BindingView {
  id(key: Type): string
  /**
   * The level to look `key` up in: this view's own, or the one that corresponds to `at`. While conditions are being
   * decided, it is complete for that key alone.
   */
  levelFor(key: Type, at?: Level): Level
  /** Notes that a binding had a say. */
  use(entry: Entry): void
}

export interface Policy {
  /** What a requested type demands of its key throughout the graph, if anything. */
  claimOf(type: Type): { readonly key: Type; readonly claim: Claim } | undefined
  /** Whether a parameter of this type is injected although it has a default and nothing binds it. */
  overridesDefault(type: Type): boolean
  /** Plans a key that nothing binds, or leaves it to be a real class or an error. */
  unbound(planner: Planner, site: Site): Task<Node | undefined>
}

export type Claim =
  | { readonly kind: 'replace'; readonly plan: (planner: Planner, site: Site, bound: Entry | undefined) => Task<Node> }
  | { readonly kind: 'observe'; readonly wrapper: Wrapper }

export interface LifecycleOptions {
  readonly stopTimeout: number
  /** False leaves only the hooks on bindings. */
  readonly objectHooks: boolean
}

/** Starts and stops one injector's objects. */
export interface Lifecycle {
  /** Starts an object if it is this injector's to start. Gives a promise only if it has to wait. */
  start(value: unknown, node: Node, needs: readonly unknown[]): Promise<void> | undefined
  /** Runs once every object is stopped. */
  afterStop(cleanup: () => void): void
  /** Adds listeners, who hear of the stop even if the start fails. */
  listen(listeners: readonly unknown[]): void
  announceStart(): Promise<void> | undefined
  /**
   * Stops every object, calls `close`, tells the listeners, and gives what went wrong. `failure` holds the error that
   * ended the start.
   */
  stop(failure: { readonly error: unknown } | undefined, close: () => void): Promise<Fault[]>
}
