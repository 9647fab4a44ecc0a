import type { MockInstance } from 'vitest'
import type { MockedWith, SpiedWith, SpyType } from './mocked.js'
import type { AnyOverload, Callable, CallbackOverload, EachOverload, Intersection } from './signatures.js'

type Implementable<F> = F extends Callable
  ? Pick<MockInstance<F>, 'mockImplementation' | 'mockImplementationOnce'>
  : never

export interface VitestSpy extends SpyType {
  readonly spy: Intersection<Implementable<CallbackOverload<this['of']>>> &
    MockInstance<AnyOverload<this['of']>> &
    Intersection<Implementable<EachOverload<this['of']>>>
}

/** A mock of `T`: its methods, at any depth, are Vitest spies, and its data members can be set. */
export type Mocked<T> = MockedWith<T, VitestSpy>

/** The real `T`, with its methods as Vitest spies that call through. */
export type Spied<T> = SpiedWith<T, VitestSpy>
