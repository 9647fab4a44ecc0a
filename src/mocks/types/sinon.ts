import type { SinonStub } from 'sinon'
import type { MockedWith, SpiedWith, SpyType } from './mocked.js'
import type { AnyOverload } from './signatures.js'

export interface SinonSpy extends SpyType {
  readonly spy: SinonStub<Parameters<AnyOverload<this['of']>>, ReturnType<AnyOverload<this['of']>>>
}

/** A mock of `T`: its methods, at any depth, are sinon stubs, and its data members can be set. */
export type Mocked<T> = MockedWith<T, SinonSpy>

/** The real `T`, with its methods as sinon stubs that call through. */
export type Spied<T> = SpiedWith<T, SinonSpy>
