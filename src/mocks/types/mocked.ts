/**
 * `Mocked` and `Spied` for any spy library. TypeScript looks at every member of a mock as soon as any member is used,
 * and it is an error to take some generic signatures apart, such as that of Prisma's `groupBy`. So these types take a
 * signature apart only when a property of its spy is used.
 */
import type { Unchecked } from '../../inject/keys/types.js'
import type { AsProperties, Redeclared } from './methods-as-properties.js'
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

type IsChainable<Result> = IsAny<Result> extends true ? false : HasMethods<Result>

type AlwaysChainsTo<F, Result> = IsChainable<Result> extends true ? ((() => Result) extends F ? true : false) : false

type ChainedWithoutArguments<Each, S extends SpyType> = Each extends [infer Args, infer Result]
  ? [] extends Args
    ? [IsChainable<Result> extends true ? () => MockedWith<Result, S> : unknown]
    : never
  : never

/**
 * Says that a result with methods is a mock, so that `repo.createQueryBuilder().getMany` can be stubbed. It does so only
 * for a function that can be called with no argument, which TypeScript can tell without taking the function apart.
 *
 * A call with arguments keeps its declared result if that result depends on them, as a generic or overloaded function's
 * may. To find that out, only results are compared: comparing a generic query method's parameters may never end.
 */
type Chained<F, S extends SpyType> = F extends () => unknown
  ? F extends (...args: infer Args) => infer Result
    ? AlwaysChainsTo<F, Result> extends true
      ? (...args: Args | []) => MockedWith<Result, S>
      : Intersection<ChainedWithoutArguments<Signatures<F>, S>> extends [infer All]
        ? All
        : unknown
    : unknown
  : unknown

type Writable<T> = { -readonly [K in keyof T]: T[K] }

/**
 * A function or a union of objects is left as it is, because TypeScript can take seconds to compare a copy of such a
 * type with the original.
 */
type SettableMember<T, Whole = NonNullable<T>> =
  IsAny<T> extends true
    ? T
    : T extends Callable | Exclude<PlainValue, ObservableLike>
      ? T
      : T extends object
        ? [Whole] extends [T]
          ? Redeclared<T, Writable<T>>
          : T
        : T

/**
 * `T` without `readonly`, and with methods declared as properties. It goes two levels deep, as in `prisma.user.find`. To
 * go on would make TypeScript walk a library's whole web of types whenever a mock is assigned to `T`. A model class's
 * members stay as they are, or its mock could no longer be assigned to the same class with `any` for a type argument.
 */
type Settable<T> =
  IsAny<T> extends true
    ? T
    : T extends Callable | Constructor
      ? HasMethods<T> extends true
        ? Redeclared<T, Writable<T>>
        : T
      : Redeclared<T, { -readonly [K in keyof T]: SettableMember<T[K]> }>

/**
 * To assign a mock to `T`, TypeScript tries each part of `MockedWith` in turn, and comparing this part would walk all the
 * types that `T` leads to. With optional members it is rejected at once. `Settable` makes them required again.
 */
type MockedMembers<T, S extends SpyType> = T extends readonly unknown[]
  ? { -readonly [K in keyof T]: MockedMember<T[K], S, K, T> }
  : { -readonly [K in keyof T]?: MockedMember<T[K], S, K, T> }

/**
 * A test may assign a real Observable to the member, so the spy properties of its methods must be optional. They are
 * typed `any`, so that a test can use them without a check.
 */
type MockedObservable<T, S extends SpyType> = SettableMember<T> & {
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

// `Chained` is first in the intersection, because TypeScript resolves a call to the first signature that fits.
export type MockedWith<T, S extends SpyType, Key = never, Owner = never> = Chained<T, S> &
  MockedMembers<T, S> &
  Settable<T> &
  SpyPart<T, S, Key, Owner>

type SpiedMember<T, S extends SpyType> = IsAny<T> extends true ? T : T extends Callable ? T & SpyPart<T, S> : T

type Spies<T, S extends SpyType> = T extends Callable ? SpyPart<T, S> : { [K in keyof T]: SpiedMember<T[K], S> }

// The members are taken from `T & Spies`, so that a method that returns `this` leads to the spies again.
type Real<T, S extends SpyType> =
  IsAny<T> extends true ? T : T extends object ? Redeclared<T, AsProperties<T & Spies<T, S>>> : T

export type SpiedWith<T, S extends SpyType> = Real<T, S> & Spies<T, S>
