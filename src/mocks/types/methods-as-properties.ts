/**
 * The lint rule `unbound-method` flags `expect(gateway.charge)` if any part of the type of `gateway` declares `charge` as
 * a method. A mapped type declares properties, but it drops private members and call signatures, so it cannot always be
 * assigned to the original. An interface that extends both keeps those, and takes each public member from its first base.
 */

// biome-ignore lint/suspicious/noTsIgnore: the directive has to reach the declaration file, for every TypeScript version
/** @ts-ignore TypeScript cannot prove that the two bases agree, so `Redeclared` checks each use. */
interface Inheriting<First extends object, Second extends object> extends First, Second {}

/** `T` with its public members declared as in the mapped type `Members`. If that would no longer be a `T`, just `T`. */
export type Redeclared<T, Members> = [keyof T] extends [never]
  ? T
  : Members extends infer Alone extends T
    ? Alone
    : Inheriting<Members & object, T & object> extends infer Both extends T
      ? Both
      : T

export type AsProperties<T> = { [K in keyof T]: T[K] }
