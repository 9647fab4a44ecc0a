import type { jest } from '@jest/globals'
import type { MockedWith, SpiedWith, SpyType } from './mocked.js'
import type { AnyOverload, Callable, CallbackOverload, EachOverload, Intersection } from './signatures.js'

/** Jest 29 types these as `never` where only some overloads return a promise. */
type Settling = `mock${'Resolved' | 'Rejected'}Value${'' | 'Once'}`
type Implementable<F> = F extends Callable
  ? Pick<jest.SpiedFunction<F>, 'mockImplementation' | 'mockImplementationOnce' | Settling>
  : never

export interface JestSpy extends SpyType {
  readonly spy: Intersection<Implementable<CallbackOverload<this['of']>>> &
    jest.SpiedFunction<AnyOverload<this['of']>> &
    Intersection<Implementable<EachOverload<this['of']>>>
}

/** A mock of `T`: its methods, at any depth, are Jest spies, and its data members can be set. */
export type Mocked<T> = MockedWith<T, JestSpy>

/** The real `T`, with its methods as Jest spies that call through. */
export type Spied<T> = SpiedWith<T, JestSpy>
