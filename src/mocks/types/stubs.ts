import type { KeyLike } from '../../inject/keys/types.js'
import type { Callable, IsAny, PlainValue, Signatures } from './signatures.js'

/**
 * Where a method returns a library's own kind of promise, its stub may return a plain promise, so that the stub can be
 * an `async` function.
 */
type StubResult<Result> = Result extends PromiseLike<infer Value> ? Result | Promise<Value> : Result

// The stub is declared as a method, because TypeScript compares a method's parameters both ways. That lets a stub serve
// just one overload.
type StubFunction<F> = { stub(...args: Signatures<F>[0]): StubResult<Signatures<F>[1]> }['stub']

/**
 * Lets the stub of a chaining method return `this`. Inside an object of stubs, TypeScript types `this` as that object.
 */
type ReturningThis<F, Key, Owner> = F extends Callable
  ? Key extends keyof Signatures<F>[1]
    ? unknown extends Signatures<F>[1]
      ? never
      : { stub(...args: Signatures<F>[0]): StubMembers<Owner> }['stub']
    : never
  : never

type StubMembers<T> = { readonly [K in keyof T]?: StubsOf<T[K]> | ReturningThis<T[K], K, T> }

type StubsOf<T> = unknown extends T
  ? T
  : T extends PlainValue
    ? T
    : T extends Callable
      ? StubFunction<T> | ([keyof T] extends [never] ? never : StubMembers<T> & { readonly call?: never })
      : T extends abstract new (
            ...args: never[]
          ) => unknown
        ? T
        : T extends object
          ? StubMembers<T>
          : T

/** Some of the members of `T`, at any depth. Nothing is inferred from them, so a key is never taken for stubs. */
export type Stubs<T> = NoInfer<IsAny<T> extends true ? T : unknown extends T ? Record<string, unknown> : StubsOf<T>>

/**
 * A key for `mock`. Any function is assignable to a class key, so for a function type a mistyped stub would otherwise
 * compile as a key.
 */
export type MockKey<T> = KeyLike<T> & NoInfer<T extends Callable ? { readonly call?: never } : unknown>

type DeepPartial<T> = unknown extends T
  ? T
  : T extends readonly unknown[]
    ? { readonly [K in keyof T]: DeepPartial<T[K]> }
    : T extends PlainValue | Callable
      ? T
      : { readonly [K in keyof T]?: DeepPartial<T[K]> }

/** Some of the data of `T`, at any depth. */
export type Overrides<T> = NoInfer<DeepPartial<T>>
