/**
 * `mock`, `mocked`, `bindMock` and the related public functions. Each entry point makes its own set, with its spy
 * library.
 */
import { normalise, valueTypeOf } from '../inject/keys/anatomy.js'
import { isKeyLike, keyOfCall, makeKey, marker, typeOf } from '../inject/keys/keys.js'
import type { Key, KeyLike, Unchecked } from '../inject/keys/types.js'
import type { ModuleDeclaration } from '../inject/modules/declarations.js'
import { declare } from '../inject/modules/declarations.js'
import { placeOfCall } from '../inject/place.js'
import type { Provide } from '../inject/plan/planner.js'
import type { Type } from '../metadata/model.js'
import { takeCallMetadata } from '../metadata/read.js'
import { MockKit, specOf } from '../mocks/mock-kit.js'
import type { Doubles } from '../mocks/spies/doubles.js'
import type { MockKey, Overrides, Stubs } from '../mocks/types/stubs.js'
import { freeSample } from '../mocks/values/sample.js'
import { provideMock, spying } from './mock-nodes.js'

const UNNAMED: Type = { kind: 'value', value: { description: 'mock' } }

/**
 * Reads `(stubs?)` or `(key, stubs?)`. A lone function is taken for a class, and so for the key. The exception is
 * `mock<Handler>(() => 1)`, where a type argument is the key and the function is the stub.
 */
function readArguments(args: unknown[]) {
  const call = takeCallMetadata(args)
  const isStub =
    typeof args[0] === 'function' &&
    args.length === 1 &&
    call?.typeArgument &&
    !call.classArgument &&
    !/^class\b/.test(String(args[0]))
  const given = args.length > 1 || (isKeyLike(args[0]) && !isStub) ? args.splice(0, 1) : []
  return { call, given, stubs: args[0] as object | undefined }
}

function freeMock(doubles: Doubles, args: unknown[]): Unchecked {
  const { call, given, stubs } = readArguments(args)
  // A mock needs no key, so it works without the compile step; it then knows no members.
  const type = given.length > 0 || call?.typeArgument ? valueTypeOf(normalise(keyOfCall('mock', given, call))) : UNNAMED
  return new MockKit(doubles, { strict: false }).mock(specOf(type, { stubs }))
}

function markedKey(name: 'Mocked' | 'Spied', args: unknown[]): Key<Unchecked> {
  const call = takeCallMetadata(args)
  return makeKey(marker(name, keyOfCall(name.toLowerCase(), args, call)))
}

/**
 * In a test's list of keys, runs the test once for each object that `intoList()` or `intoMap()` adds to a key. It is
 * `All<T>` as a value.
 *
 * @example
 * ```ts
 * import { all, bind, harness } from 'injig/vitest'
 * import { expect } from 'vitest'
 *
 * const { it } = harness({ modules: [bind('size').intoList().toValue(1), bind('size').intoList().toValue(2)] })
 *
 * it('is positive', [all('size')], size => {
 *   expect(size).toBeGreaterThan(0)
 * })
 * ```
 * @see docs/reference/harness.md#one-run-for-each-implementation
 */
export function all<T = Unchecked>(of: KeyLike<T>): Key<T> {
  return makeKey(marker('All', typeOf(of, 'all()')))
}

export interface BindMock {
  <T>(stubs?: Stubs<T>): ModuleDeclaration
  <T = Unchecked>(key: MockKey<T>, stubs?: Stubs<NoInfer<T>>): ModuleDeclaration
  // Repeated for the sake of error messages, as in `MockSignatures`.
  <T>(stubs: Stubs<T>): ModuleDeclaration
}

/**
 * An entry point's own `Mocked<T>` and `Spied<T>`. TypeScript cannot pass a generic type as an argument, so each entry
 * extends this interface and declares `mocked` and `spied` in terms of `this['of']`, which `Applied` then sets to `T`.
 */
export interface MockTypes {
  readonly of: unknown
  readonly mocked: unknown
  readonly spied: unknown
}

type Applied<Types extends MockTypes, T> = Types & { readonly of: T }

export interface MockSignatures<Types extends MockTypes> {
  <T>(stubs?: Stubs<T>): Applied<Types, T>['mocked']
  <T = Unchecked>(key: MockKey<T>, stubs?: Stubs<NoInfer<T>>): Applied<Types, T>['mocked']
  // TypeScript 7 explains only why the last overload failed, and the usual mistake is a mistyped stub. The first overload
  // cannot move here instead: a stub's literal results are widened under the first overload that is tried.
  <T>(stubs: Stubs<T>): Applied<Types, T>['mocked']
}

export type SampleFunction = <T>(overrides?: Overrides<T>) => T

interface MockFunctions<Types extends MockTypes> {
  readonly mock: MockSignatures<Types>
  readonly sample: SampleFunction
  readonly mocked: <T = Unchecked>(key: KeyLike<T>) => Key<Applied<Types, T>['mocked']>
  readonly spied: <T = Unchecked>(key: KeyLike<T>) => Key<Applied<Types, T>['spied']>
  readonly bindMock: BindMock
  readonly bindSpy: <T>(key?: KeyLike<T>) => ModuleDeclaration
}

export function mockFunctions<Types extends MockTypes>(doubles: Doubles): MockFunctions<Types> {
  return {
    mock: (...args: unknown[]) => freeMock(doubles, args),
    sample: (...args: unknown[]): Unchecked => freeSample(doubles, args),
    mocked: (...args: unknown[]) => markedKey('Mocked', args),
    spied: (...args: unknown[]) => markedKey('Spied', args),
    bindMock: function bindMock(...args: unknown[]) {
      const { call, given, stubs } = readArguments(args)
      const key = normalise(keyOfCall('bindMock', given, call))
      const plan: Provide = (planner, site) => provideMock(planner, site, 'bound', { stubs, doubles })
      const place = placeOfCall(bindMock, call)
      return declare({ kind: 'binding', key, place, target: { kind: 'custom', isMock: true, plan } })
    },
    bindSpy: function bindSpy(...args: unknown[]) {
      const call = takeCallMetadata(args)
      const key = normalise(keyOfCall('bindSpy', args, call))
      return declare({ kind: 'wrapper', layer: 'spy', key, place: placeOfCall(bindSpy, call), plan: spying(doubles) })
    },
  }
}
