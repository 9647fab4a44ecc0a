/// <reference lib="esnext.disposable" preserve="true" />
import type { Description } from './description.js'
import { builtinKey } from './keys/keys.js'
import type { CheckedList, Class, Key, KeyLike, TypedCallback, Unchecked, ValuesOf } from './keys/types.js'
import type { Module } from './modules/declarations.js'

/**
 * Builds objects from modules, and stops them again. `createInjector` gives an injector, and a test or a class can take
 * its own injector as a parameter.
 *
 * @example
 * ```ts
 * import { bind, createInjector, type Injector } from 'injig'
 * import { BankGateway, type Gateway, PriceList } from './shop.js'
 *
 * await using injector: Injector = await createInjector(bind<Gateway>().to(BankGateway))
 *
 * const prices = await injector.get(PriceList)
 * const receipt = await injector.invoke((gateway: Gateway) => gateway.charge(350))
 * ```
 * @see docs/reference/lifecycle.md#the-injector
 */
export interface Injector extends AsyncDisposable {
  /** How far the injector is in its life. */
  readonly state: 'starting' | 'running' | 'stopping' | 'stopped'
  /** A promise that settles as `shutdown()` does, whoever calls that. */
  readonly terminated: Promise<void>
  /** Promises a key's object, which is built and started if need be. */
  get<T = Unchecked>(key: KeyLike<T>): Promise<T>
  /** Gives a key's object at once. It throws if it would have to wait for a file, a factory or a start hook. */
  getSync<T = Unchecked>(key: KeyLike<T>): T
  /** Calls a function with its parameters injected. */
  invoke<R>(callback: TypedCallback<R>): Promise<Awaited<R>>
  invoke<const L extends readonly KeyLike[], R>(
    keys: CheckedList<L>,
    callback: (...injected: ValuesOf<L>) => R,
  ): Promise<Awaited<R>>
  /** Fills the injected fields of an object that was made elsewhere. The object is neither started nor stopped. */
  injectMembers<T extends object>(object: T): Promise<T>
  /**
   * Makes an injector that sees this injector's keys, and may bind them otherwise. It stops no later than its parent.
   */
  child(...modules: Module[]): Promise<Injector>
  /** Gives the graph of the objects that are planned so far, as data, as a tree or as a Mermaid diagram. */
  describe(): Description
  /** Stops every started object, in reverse order. It rejects with all the errors from stopping. */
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

/**
 * Tells a factory where its object is going. A factory that takes an `InjectionPoint` runs once for each parameter or
 * field that it serves.
 *
 * @example
 * ```ts
 * import { bind, type InjectionPoint } from 'injig'
 * import type { Audit } from './shop.js'
 *
 * bind<Audit>().toFactory((at: InjectionPoint) => ({
 *   record: event => console.log(at.consumer?.name, event),
 * }))
 * ```
 * @see docs/guide/recipes.md#a-factory-that-sees-where-it-is-injected
 */
export interface InjectionPoint {
  /** The name that was asked for with `Named`, if any. */
  readonly name: string | undefined
  /** The class that receives the object. Undefined for a test or a function. */
  readonly consumer: Class | undefined
  /** The name of the parameter or field. For a parameter with no name, its position. */
  readonly parameter: string | number | undefined
}
export const InjectionPoint: Key<InjectionPoint> = builtinKey('InjectionPoint')
