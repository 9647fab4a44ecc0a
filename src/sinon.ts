import { freeMock, markedKey } from './harness/mock-functions.js'
import type { Key, KeyLike, Unchecked } from './inject/keys/types.js'
import { freeSample } from './mocks/sample.js'
import { sinonDoubles } from './mocks/sinon-doubles.js'
import type { Mocked, Spied } from './mocks/types/sinon.js'
import type { MockKey, Overrides, Stubs } from './mocks/types/stubs.js'

export { type Mocked, type Spied, sinonDoubles }

/** A mock that no injector knows of, to pass by hand. */
export function mock<T>(stubs?: Stubs<T>): Mocked<T>
export function mock<T = Unchecked>(key: MockKey<T>, stubs?: Stubs<NoInfer<T>>): Mocked<T>
export function mock(...args: unknown[]) {
  return freeMock(sinonDoubles, args)
}

/** Plain data of a type: the overrides, and a made-up value for every other required member. */
export function sample<T>(overrides?: Overrides<T>): T
export function sample(...args: unknown[]) {
  return freeSample(sinonDoubles, args)
}

/** Asks for a mock of a key, throughout the test's graph: the explicit `Mocked`. */
export function mocked<T = Unchecked>(key: KeyLike<T>): Key<Mocked<T>>
export function mocked(...args: unknown[]) {
  return markedKey('Mocked', args)
}

/** Asks for a key's real object with its calls recorded: the explicit `Spied`. */
export function spied<T = Unchecked>(key: KeyLike<T>): Key<Spied<T>>
export function spied(...args: unknown[]) {
  return markedKey('Spied', args)
}
