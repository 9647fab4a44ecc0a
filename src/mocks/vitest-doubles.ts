import type { Mock, MockInstance, vi as vitest } from 'vitest'
import type { AnyFunction, Doubles } from './doubles.js'
import { isRunnerSpyProperty, nameSpy } from './runner-spies.js'
import type { AnyOverload, Callable, EachOverload, Intersection, IsAny, PlainValue, Settable } from './signatures.js'

export function createVitestDoubles(vi: Pick<typeof vitest, 'fn'>): Doubles {
  return {
    create(name, fallback) {
      // A reset goes back to the implementation that the spy was made with.
      const spy = vi.fn(fallback)
      nameSpy(spy, name)
      return spy as AnyFunction
    },
    owns: isRunnerSpyProperty,
    forget: spy => void (spy as Mock).mockReset(),
  }
}

type Implementable<F> = F extends Callable
  ? Pick<MockInstance<F>, 'mockImplementation' | 'mockImplementationOnce'>
  : never
type SpyOf<F> = MockInstance<AnyOverload<F>> & Intersection<Implementable<EachOverload<F>>>

type MockedMember<T> = IsAny<T> extends true ? T : T extends PlainValue ? T : T extends object ? Mocked<T> : T
type SpiedMember<T> = IsAny<T> extends true ? T : T extends Callable ? T & SpyOf<T> : T

/** A mock of `T`: its methods, at any depth, are Vitest spies, and its data members can be set. */
export type Mocked<T> = Settable<T> &
  (T extends Callable ? SpyOf<T> : unknown) & { -readonly [K in keyof T]: MockedMember<T[K]> }

/** The real `T`, with its methods as Vitest spies that call through. */
export type Spied<T> = T & (T extends Callable ? SpyOf<T> : { [K in keyof T]: SpiedMember<T[K]> })
