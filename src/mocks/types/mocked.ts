/** `Mocked` and `Spied` for any spy library. */
import type { Callable, IsAny, PlainValue } from './signatures.js'

/** A library's spy type, as a function of types: an extension declares `spy` in terms of `this['of']`. */
export interface SpyType {
  readonly of: unknown
  readonly spy: unknown
}

type SpyOf<F, S extends SpyType> = (S & { readonly of: F })['spy']

type Writable<T> = { -readonly [K in keyof T]: T[K] }

/** `T` without `readonly`, unless that would lose its private members or its call signature. */
type Settable<T> = IsAny<T> extends true ? T : Writable<T> extends T ? Writable<T> : T

type MockedMember<T, S extends SpyType> =
  IsAny<T> extends true ? T : T extends PlainValue ? T : T extends object ? MockedWith<T, S> : T

export type MockedWith<T, S extends SpyType> = Settable<T> &
  (T extends Callable ? SpyOf<T, S> : unknown) & { -readonly [K in keyof T]: MockedMember<T[K], S> }

type SpiedMember<T, S extends SpyType> = IsAny<T> extends true ? T : T extends Callable ? T & SpyOf<T, S> : T

export type SpiedWith<T, S extends SpyType> = T &
  (T extends Callable ? SpyOf<T, S> : { [K in keyof T]: SpiedMember<T[K], S> })
