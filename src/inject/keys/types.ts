/** Names something to inject. Made by `token`, `key`, `named` and their kin. */
export interface Key<T = unknown> {
  readonly '~injig': 'key'
  /** Never set at run time. It only lets TypeScript know the type of the key's value. */
  readonly '~type'?: [T]
}

/** A class, abstract or not, whatever its constructor. */
// biome-ignore lint/complexity/noBannedTypes: only `Function` admits a private constructor
export type Class<T = unknown> = Function & { readonly prototype: T }

/** Whatever can stand for a key. */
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

/** One of several bindings of `T`. */
export type Named<_Name extends string, T> = T
/** Gives a `T` when called. */
export type Provider<T> = () => T
/** Gives a `T` when called, even if it takes time to build. */
export type AsyncProvider<T> = () => Promise<T>
/** Makes a new `T`: `Args` fill its last constructor parameters and the rest are injected. */
export type Factory<T, Args extends readonly unknown[] = []> = (...args: Args) => T
/** Marks a field to be filled after construction. */
export type Injected<T> = T
