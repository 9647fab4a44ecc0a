/// <reference lib="esnext.disposable" preserve="true" />
import type { Description } from './description.js'
import { builtinKey } from './keys/keys.js'
import type { CheckedList, Class, Key, KeyLike, TypedCallback, Unchecked, ValuesOf } from './keys/types.js'
import type { Module } from './modules/declarations.js'

/** Builds objects from modules, and stops them again. It can be injected. */
export interface Injector extends AsyncDisposable {
  readonly state: 'starting' | 'running' | 'stopping' | 'stopped'
  /** Settles as `shutdown()` does, whoever calls that. */
  readonly terminated: Promise<void>
  get<T = Unchecked>(key: KeyLike<T>): Promise<T>
  /** Throws if it would have to wait for a file, a factory or a start hook. */
  getSync<T = Unchecked>(key: KeyLike<T>): T
  /** Calls a function with its parameters injected. */
  invoke<R>(callback: TypedCallback<R>): Promise<Awaited<R>>
  invoke<const L extends readonly KeyLike[], R>(
    keys: CheckedList<L>,
    callback: (...injected: ValuesOf<L>) => R,
  ): Promise<Awaited<R>>
  /** Fills the injected fields of an object made elsewhere. It is neither started nor stopped. */
  injectMembers<T extends object>(object: T): Promise<T>
  /** An injector that sees this one's keys and may shadow them. It is stopped no later than this one. */
  child(...modules: Module[]): Promise<Injector>
  /** The graph planned so far. */
  describe(): Description
  /** Stops all that was started, in reverse order, and rejects with everything that went wrong. */
  shutdown(): Promise<void>
}
export const Injector: Key<Injector> = builtinKey('Injector')

export interface LifecycleOptions {
  readonly stopTimeout: number
  /** False skips an object's own hooks, such as `postConstruct()`. A binding's `onStart` and `onStop` still run. */
  readonly objectHooks: boolean
}

/** An injector as injig's own providers see it. */
export interface OwnInjector extends Injector {
  readonly options: LifecycleOptions & { readonly attachment?: unknown }
  /** Shuts down for a `ShutdownSignal`. Unlike after `shutdown()`, the harness still reports any fault in stopping. */
  requestShutdown(): Promise<void>
  /** Adds a function to run once every object has stopped. */
  afterStop(cleanup: () => void): void
}

/** Tells a factory where its object is going. */
export interface InjectionPoint {
  /** The name in `Named`, if there is one. */
  readonly name: string | undefined
  /** The class that receives the object. Undefined for a test or a function. */
  readonly consumer: Class | undefined
  /** The parameter's or field's name, or failing that its position. */
  readonly parameter: string | number | undefined
}
export const InjectionPoint: Key<InjectionPoint> = builtinKey('InjectionPoint')
