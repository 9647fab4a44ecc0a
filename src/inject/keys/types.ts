/**
 * A value that names a dependency of type `T`, for places where a type cannot be written. `token`, `key`, `named` and
 * the other key functions give a `Key`.
 *
 * @example
 * ```ts
 * import { bind, type Key, token } from 'injig'
 *
 * const Port: Key<number> = token('Port')
 *
 * bind(Port).toValue(8080)
 * ```
 * @see docs/reference/modules.md#keys
 */
export interface Key<T = unknown> {
  readonly '~injig': 'key'
  /** Never set at run time. It only lets TypeScript know the type of the key's value. */
  readonly '~type'?: [T]
}

/** A class, abstract or not, whatever its constructor. */
// biome-ignore lint/complexity/noBannedTypes: only `Function` admits a private constructor
export type Class<T = unknown> = Function & { readonly prototype: T }

/**
 * Anything that can name a dependency at run time: a `Key`, a class, a string or a symbol. Use it to write a helper
 * that takes a key.
 *
 * @example
 * ```ts
 * import type { Injector, KeyLike } from 'injig'
 *
 * function getAll(injector: Injector, keys: KeyLike[]) {
 *   return Promise.all(keys.map(each => injector.get(each)))
 * }
 * ```
 * @see docs/reference/modules.md#keys
 */
export type KeyLike<T = unknown> = Key<T> | Class<T> | string | symbol

// biome-ignore lint/suspicious/noExplicitAny: a string or symbol says nothing of its value, and typed callbacks take anything
export type Unchecked = any

export type ValueOf<K> = K extends Key<infer T> ? T : K extends Class<infer T> ? T : Unchecked
export type ValuesOf<L extends readonly unknown[]> = { -readonly [I in keyof L]: ValueOf<L[I]> }

/** Makes it a compile error if a class's `static inject` does not fit its constructor. Otherwise it is `unknown`. */
export type CheckedClass<C> = C extends { readonly inject: infer L extends readonly unknown[] }
  ? number extends L['length']
    ? unknown
    : C extends abstract new (
          ...args: ValuesOf<L>
        ) => unknown
      ? unknown
      : { 'static inject does not fit the constructor': never }
  : unknown

export type CheckedList<L extends readonly unknown[]> = L & { readonly [I in keyof L]: CheckedClass<L[I]> }

/** A callback whose parameters the compile step reads. */
export type TypedCallback<R = unknown> = (...injected: Unchecked[]) => R

/**
 * Asks for one of several objects of type `T`, by name. To TypeScript it is just `T`. In a test, the name can also be a
 * token's text or the name of a parameter or member.
 *
 * @example
 * ```ts
 * import { bind, type Named } from 'injig'
 * import { BankGateway, type Gateway } from './shop.js'
 *
 * class Payouts {
 *   constructor(private gateway: Named<'euro', Gateway>) {}
 * }
 *
 * bind<Gateway>().named('euro').to(BankGateway)
 * ```
 * @see docs/guide/recipes.md#two-objects-of-one-class-with-different-dependencies
 */
export type Named<_Name extends string, T> = T
/**
 * Asks for a function that gives a `T` when it is called. Use it to put off building `T`, to break a cycle, or to get a
 * new transient object on each call. The call throws if `T` has an async factory or start hook that has not run yet;
 * take an `AsyncProvider` then.
 *
 * @example
 * ```ts
 * import type { Provider } from 'injig'
 * import type { Gateway } from './shop.js'
 *
 * class Refunds {
 *   constructor(private gateway: Provider<Gateway>) {}
 *   refund(receipt: string) {
 *     return this.gateway().refund(receipt)
 *   }
 * }
 * ```
 */
export type Provider<T> = () => T
/**
 * Asks for a function that promises a `T` when it is called. Unlike a `Provider`, it can wait for an async factory or
 * start hook.
 *
 * @example
 * ```ts
 * import type { AsyncProvider } from 'injig'
 * import type { Gateway } from './shop.js'
 *
 * class Refunds {
 *   constructor(private gateway: AsyncProvider<Gateway>) {}
 *   async refund(receipt: string) {
 *     await (await this.gateway()).refund(receipt)
 *   }
 * }
 * ```
 */
export type AsyncProvider<T> = () => Promise<T>
/**
 * Asks for a function that builds a new `T` on each call. The arguments of the call, `Args`, fill the last parameters
 * of `T`'s constructor, and the parameters before those are injected.
 *
 * @example
 * ```ts
 * import type { Factory } from 'injig'
 * import type { Gateway } from './shop.js'
 *
 * class Payment {
 *   constructor(gateway: Gateway, cents: number) {}
 * }
 *
 * class Till {
 *   constructor(private newPayment: Factory<Payment, [cents: number]>) {}
 *   open() {
 *     return this.newPayment(350)
 *   }
 * }
 * ```
 * @see docs/guide/recipes.md#the-callers-arguments-beside-injected-ones
 */
export type Factory<T, Args extends readonly unknown[] = []> = (...args: Args) => T
/**
 * Marks a field for injection. The field is filled after the constructor has run, and before `postConstruct()`. To
 * TypeScript it is just `T`.
 *
 * @example
 * ```ts
 * import type { Injected } from 'injig'
 * import type { Gateway } from './shop.js'
 *
 * class Refunds {
 *   private gateway!: Injected<Gateway>
 * }
 * ```
 */
export type Injected<T> = T
