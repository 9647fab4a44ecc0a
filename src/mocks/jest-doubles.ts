import type { jest as jestObject } from '@jest/globals'
import type { Doubles } from './doubles.js'
import { isRunnerSpyProperty, nameSpy } from './runner-spies.js'
import type { AnyOverload, Callable, EachOverload, Intersection, IsAny, PlainValue, Settable } from './signatures.js'

export function createJestDoubles(jest: Pick<typeof jestObject, 'fn'>): Doubles {
  return {
    create(name, fallback) {
      const spy = jest.fn(fallback)
      // What Jest runs once a reset has taken the implementation away.
      spy._protoImpl = fallback
      nameSpy(spy, name)
      return spy
    },
    owns: isRunnerSpyProperty,
  }
}

/** Jest 29 types these as `never` where only some overloads return a promise. */
type Settling = `mock${'Resolved' | 'Rejected'}Value${'' | 'Once'}`
type Implementable<F> = F extends Callable
  ? Pick<jestObject.SpiedFunction<F>, 'mockImplementation' | 'mockImplementationOnce' | Settling>
  : never
type SpyOf<F> = jestObject.SpiedFunction<AnyOverload<F>> & Intersection<Implementable<EachOverload<F>>>

type MockedMember<T> = IsAny<T> extends true ? T : T extends PlainValue ? T : T extends object ? Mocked<T> : T
type SpiedMember<T> = IsAny<T> extends true ? T : T extends Callable ? T & SpyOf<T> : T

/** A mock of `T`: its methods, at any depth, are Jest spies, and its data members can be set. */
export type Mocked<T> = Settable<T> &
  (T extends Callable ? SpyOf<T> : unknown) & { -readonly [K in keyof T]: MockedMember<T[K]> }

/** The real `T`, with its methods as Jest spies that call through. */
export type Spied<T> = T & (T extends Callable ? SpyOf<T> : { [K in keyof T]: SpiedMember<T[K]> })
