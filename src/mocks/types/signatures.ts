/** What `Mocked`, `Spied` and `Stubs` need to know of a member's type. */
import type { Unchecked } from '../../inject/keys/types.js'

export type Callable = (...args: Unchecked[]) => Unchecked

export type Constructor = abstract new (...args: Unchecked[]) => Unchecked

export type IsAny<T> = 0 extends 1 & T ? true : false

export type ObservableLike = { subscribe: unknown; pipe: unknown }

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
  | ObservableLike
  | readonly unknown[]
  | ReadonlySet<unknown>
  | ReadonlyMap<unknown, unknown>

/**
 * The parameters and result of each of a function's last eight overloads, with type parameters erased.
 * Without `strict`, some generic functions do not fit what is inferred from them, so `Callable` lets them through.
 */
export type Signatures<F> = F extends
  | Callable
  | {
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

/** The overloads that start with a callback. An implementation is tried against these first, to give its parameter a type. */
export type CallbackOverload<F> = FunctionOf<Extract<Signatures<F>, [[Callable, ...unknown[]], unknown]>>

export type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never
