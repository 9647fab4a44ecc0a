/** The parts of `Mocked`, `Spied` and `Stubs` that are the same for every spy library. */
import type { KeyLike, Unchecked } from '../inject/keys/types.js'

export type Callable = (...args: Unchecked[]) => Unchecked

export type IsAny<T> = 0 extends 1 & T ? true : false

type Writable<T> = { -readonly [K in keyof T]: T[K] }

/** `T` without `readonly`, unless that would lose its private members or its call signature. */
export type Settable<T> = IsAny<T> extends true ? T : Writable<T> extends T ? Writable<T> : T

/** Data that a test sets whole, and does not stub member by member. */
export type PlainValue =
  | string
  | number
  | boolean
  | bigint
  | symbol
  | Date
  | RegExp
  | ArrayBufferView
  | Promise<unknown>
  | readonly unknown[]
  | ReadonlySet<unknown>
  | ReadonlyMap<unknown, unknown>

/** The parameters and result of each of a function's last eight overloads, with type parameters erased. */
type Signatures<F> = F extends {
  (...args: infer A1): infer R1
  (...args: infer A2): infer R2
  (...args: infer A3): infer R3
  (...args: infer A4): infer R4
  (...args: infer A5): infer R5
  (...args: infer A6): infer R6
  (...args: infer A7): infer R7
  (...args: infer A8): infer R8
}
  ? [A1, R1] | [A2, R2] | [A3, R3] | [A4, R4] | [A5, R5] | [A6, R6] | [A7, R7] | [A8, R8]
  : never

type FunctionOf<S> = S extends [infer Args extends unknown[], infer Result] ? (...args: Args) => Result : never

/** A union with one function for each overload. */
export type EachOverload<F> = FunctionOf<Signatures<F>>

/** One function that takes the arguments, and gives the result, of any overload. */
export type AnyOverload<F> = (...args: Signatures<F>[0]) => Signatures<F>[1]

export type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never

/** A plain promise will do for a library's own kind, so that an `async` function can be the stub. */
type StubResult<Result> = Result extends PromiseLike<infer Value> ? Result | Promise<Value> : Result

// A method, whose parameters are compared both ways, so that a stub may serve just one overload.
type StubFunction<F> = { stub(...args: Signatures<F>[0]): StubResult<Signatures<F>[1]> }['stub']

type StubMembers<T> = { readonly [K in keyof T]?: StubsOf<T[K]> }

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

/** Any function passes for a class, so a wrong stub of a function type would otherwise compile as a key. */
export type MockKey<T> = KeyLike<T> & NoInfer<T extends Callable ? { readonly call?: never } : unknown>
