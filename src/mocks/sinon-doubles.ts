import sinon, { type SinonStub } from 'sinon'
import type { Doubles } from './doubles.js'
import type { AnyOverload, Callable, IsAny, PlainValue, Settable } from './signatures.js'

let sample: SinonStub | undefined

/** Made in the default sandbox, as call order is counted by sandbox, and taken out again so that it does not grow. */
function looseStub(): SinonStub {
  const fakes = (sinon as unknown as { getFakes(): unknown[] }).getFakes()
  const count = fakes.length
  const stub = sinon.stub()
  fakes.length = count
  return stub
}

/** Makes a harness's mocks and spies from sinon stubs: `harness({ doubles: sinonDoubles })`. */
export const sinonDoubles: Doubles = {
  create(name, fallback) {
    // A stub with no behaviour takes its parent's. `callsFake` would be lost in a reset, and can outrank `resolves`.
    const invoke = (self: unknown, args: unknown[]) => Reflect.apply(fallback, self, args)
    const parent = { behaviors: [], defaultBehavior: { invoke }, wrappedMethod: fallback }
    return Object.defineProperty(looseStub().named(name), 'parent', { value: parent })
  },
  owns(property) {
    sample ??= looseStub()
    return property in sample && !(property in Function.prototype)
  },
  // Sinon's insides, and its means of stubbing a property.
  yields: new Set(['get', 'set', 'value', 'id', 'invoke', 'create', 'func', 'stub']),
}

type SpyOf<F> = SinonStub<Parameters<AnyOverload<F>>, ReturnType<AnyOverload<F>>>

type MockedMember<T> = IsAny<T> extends true ? T : T extends PlainValue ? T : T extends object ? Mocked<T> : T
type SpiedMember<T> = IsAny<T> extends true ? T : T extends Callable ? T & SpyOf<T> : T

/** A mock of `T`: its methods, at any depth, are sinon stubs, and its data members can be set. */
export type Mocked<T> = Settable<T> &
  (T extends Callable ? SpyOf<T> : unknown) & { -readonly [K in keyof T]: MockedMember<T[K]> }

/** The real `T`, with its methods as sinon stubs that call through. */
export type Spied<T> = T & (T extends Callable ? SpyOf<T> : { [K in keyof T]: SpiedMember<T[K]> })
