/**
 * `Mocked` and `Spied` for any spy library. TypeScript looks at every member of a mock as soon as one is used, and some
 * generic signatures, such as Prisma's `groupBy`, are an error to take apart. So that waits until the member is used.
 */
import type { Unchecked } from '../../inject/keys/types.js'
import type {
  Callable,
  Constructor,
  Intersection,
  IsAny,
  ObservableLike,
  PlainValue,
  Signatures,
} from './signatures.js'

/** A library's spy type, as a function of types: an extension declares `spy` in terms of `this['of']`. */
export interface SpyType {
  readonly of: unknown
  readonly spy: unknown
}

type SpyOf<F, S extends SpyType> = (S & { readonly of: F })['spy']

/** A constructor is stubbed with a function that gives the instance. */
type AsFunction<F> = F extends Callable
  ? F
  : F extends Constructor
    ? (...args: ConstructorParameters<F>) => Partial<InstanceType<F>>
    : never

/** A generic method that returns its own type, such as a logger's `child`, may be stubbed to return its mock. */
type ReturningOwner<F, Key, Owner, S extends SpyType> = [Key] extends [never]
  ? unknown
  : Signatures<F> extends [infer Args extends unknown[], infer Result]
    ? unknown extends Result
      ? unknown
      : Key extends keyof Result
        ? SpyOf<(...args: Args) => Owner, S>
        : unknown
    : unknown

type At<T, Key> = T[Key & keyof T]

type Spy<F, Key, Owner, S extends SpyType> = {
  [K in keyof SpyOf<Callable, S>]: K extends 'mockReturnValue' | 'mockReturnValueOnce' | 'returns'
    ? At<SpyOf<F, S> & ReturningOwner<F, Key, Owner, S>, K>
    : At<SpyOf<F, S>, K>
}

type SpyPart<T, S extends SpyType, Key = never, Owner = never> = T extends Callable | Constructor
  ? Spy<AsFunction<T>, Key, Owner, S>
  : unknown

type HasMethods<T> = [T] extends [PlainValue] ? false : [Extract<T[keyof T], Callable>] extends [never] ? false : true

type ChainedCall<Args extends unknown[], Result, S extends SpyType> =
  IsAny<Result> extends true
    ? unknown
    : HasMethods<Result> extends true
      ? (...args: Args) => MockedWith<Result, S>
      : unknown

type ChainedWithoutArguments<Each, S extends SpyType> = Each extends [infer Args, infer Result]
  ? [] extends Args
    ? [ChainedCall<[], Result, S>]
    : never
  : never

/**
 * Says that a result with methods is a mock, so that `repo.createQueryBuilder().getMany` can be stubbed. Only for a
 * function that needs no argument, which can be told without taking it apart. A generic or overloaded one keeps its own
 * results where it is given arguments, as they depend on those.
 */
type Chained<F, S extends SpyType> = F extends () => unknown
  ? F extends (...args: infer Args) => infer Result
    ? ((...args: Args) => Result) extends F
      ? ChainedCall<Args, Result, S>
      : Intersection<ChainedWithoutArguments<Signatures<F>, S>> extends [infer All]
        ? All
        : unknown
    : unknown
  : unknown

type Writable<T> = { -readonly [K in keyof T]: T[K] }

/** `T` without `readonly`, unless that would lose its private members or its call signature. */
type Settable<T> = IsAny<T> extends true ? T : Writable<T> extends T ? Writable<T> : T

type MockedMembers<T, S extends SpyType> = { -readonly [K in keyof T]: MockedMember<T[K], S, K, T> }

/** A real Observable may take its place, so a spy's members must be optional. Only as `any` can they still be used. */
type MockedObservable<T, S extends SpyType> = T & {
  [K in keyof T]: T[K] extends Callable ? T[K] & { [Name in keyof SpyOf<Callable, S>]?: Unchecked } : T[K]
}

type MockedMember<T, S extends SpyType, Key, Owner> =
  IsAny<T> extends true
    ? T
    : T extends ObservableLike
      ? MockedObservable<T, S>
      : T extends PlainValue
        ? T
        : T extends object
          ? MockedWith<T, S, Key, Owner>
          : T

// The mocked signatures come first, as a call takes the first that fits.
export type MockedWith<T, S extends SpyType, Key = never, Owner = never> = Chained<T, S> &
  MockedMembers<T, S> &
  Settable<T> &
  SpyPart<T, S, Key, Owner>

type SpiedMember<T, S extends SpyType> = IsAny<T> extends true ? T : T extends Callable ? T & SpyPart<T, S> : T

export type SpiedWith<T, S extends SpyType> = T &
  (T extends Callable ? SpyPart<T, S> : { [K in keyof T]: SpiedMember<T[K], S> })
