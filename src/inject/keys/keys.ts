import type { AnyClass, BuiltinName, CallMetadata, MarkerName, Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { takeCallMetadata } from '../../metadata/read.js'
import { InjigError } from '../errors.js'
import { setupHint } from '../setup-hint.js'
import { printValue } from './print-value.js'
import type { AsyncProvider, Factory, Key, KeyLike, Provider, Unchecked } from './types.js'

const TYPE = Symbol.for('injig.key')

export function makeKey<T>(type: Type): Key<T> {
  return Object.freeze({ '~injig': 'key', [TYPE]: type, toString: () => printType(type) }) as Key<T>
}

export function isKeyLike(value: unknown): value is KeyLike {
  if (typeof value === 'object') return value !== null && Object.hasOwn(value, TYPE)
  return typeof value === 'string' || typeof value === 'symbol' || (typeof value === 'function' && !!value.prototype)
}

/**
 * The type that an explicit key stands for. `user` names the function that was given the key, for the error message.
 */
export function typeOf(key: unknown, user: string): Type {
  if (!isKeyLike(key)) throw new InjigError(notAKey(key, user))
  return typeof key === 'object' ? Reflect.get(key, TYPE) : { kind: 'value', value: key as AnyClass | string | symbol }
}

export function notAKey(value: unknown, user: string) {
  return {
    code: 'invalid-key',
    problem: `${user} was given ${printValue(value)}, which is not a key`,
    fix:
      value === undefined
        ? 'An interface has no value: write it as a type argument, as in bind<MyType>() or key<MyType>()\nAn import cycle may have left it undefined, if it is a class. Break the cycle, or name it in the same way.'
        : 'Pass a class, a token(…), a string, a symbol or key<T>()',
  }
}

/** The key of a call such as `bind(Pool)` or `bind<Clock>()`. `given` is empty, or holds the key argument. */
export function keyOfCall(user: string, given: readonly unknown[], call: CallMetadata | undefined): Type {
  if (given.length > 0) {
    const [value] = given
    const type = typeOf(value, `${user}()`)
    if (typeof value !== 'function' || !call?.classArgument) {
      return type.kind === 'value' && call?.typeArgument ? { ...type, declared: call.typeArgument } : type
    }
    return { kind: 'declared', declaration: { ...call.classArgument, value: () => value }, args: [] }
  }
  if (call?.typeArgument) return call.typeArgument
  throw new InjigError(
    call
      ? {
          code: 'invalid-key',
          problem: `${user}() has no key, and one that is only inferred cannot be read`,
          at: call.at,
          fix: `Write it out: ${user}<MyType>()`,
        }
      : {
          code: 'missing-metadata',
          problem: `${user}<T>() needs the compile step, which has not seen this call`,
          fix: `${setupHint()}\nOr use an explicit key, such as token<T>('name').`,
        },
  )
}

export function marker(name: MarkerName, ...args: Type[]): Type {
  return { kind: 'marker', marker: name, args }
}

export function literal(value: string | number): Type {
  return { kind: 'literal', value }
}

export function builtinKey<T>(name: BuiltinName): Key<T> {
  return makeKey({ kind: 'builtin', name })
}

export function requireText(value: unknown, what: string): string {
  if (typeof value === 'string') return value
  throw new InjigError({ code: 'invalid-argument', problem: `${what} must be a string, not ${printValue(value)}` })
}

/** A type's key as a value: `key<PaymentGateway>()`. Needs the compile step. */
export function key<T>(): Key<T>
export function key(...args: unknown[]): Key {
  const call = takeCallMetadata(args)
  return makeKey(keyOfCall('key', args, call))
}

/** A new key, equal to no other. */
export function token<T>(description: string): Key<T> {
  return makeKey({ kind: 'value', value: { description: requireText(description, "a token's description") } })
}

/** One of several bindings of a key: the explicit `Named`. */
export function named<T = Unchecked>(name: string, of: KeyLike<T>): Key<T> {
  return makeKey(marker('Named', literal(requireText(name, 'a name')), typeOf(of, 'named()')))
}

/** A function that gives the key's value: the explicit `Provider`. */
export function provider<T = Unchecked>(of: KeyLike<T>): Key<Provider<T>> {
  return makeKey(marker('Provider', typeOf(of, 'provider()')))
}

/** A function that promises the key's value: the explicit `AsyncProvider`. */
export function asyncProvider<T = Unchecked>(of: KeyLike<T>): Key<AsyncProvider<T>> {
  return makeKey(marker('AsyncProvider', typeOf(of, 'asyncProvider()')))
}

/** The key's value if it is bound, else undefined. */
export function optional<T = Unchecked>(of: KeyLike<T>): Key<T | undefined> {
  return makeKey({ kind: 'union', of: [typeOf(of, 'optional()'), { kind: 'primitive', name: 'undefined' }] })
}

/** All `intoList()` contributions to a key, in order. */
export function listOf<T = Unchecked>(of: KeyLike<T>): Key<T[]> {
  return makeKey({ kind: 'array', of: typeOf(of, 'listOf()') })
}

/** All `intoMap(name)` contributions to a key. */
export function mapOf<T = Unchecked>(of: KeyLike<T>): Key<ReadonlyMap<string, T>> {
  return makeKey({ kind: 'map', key: { kind: 'primitive', name: 'string' }, of: typeOf(of, 'mapOf()') })
}

/** A function that makes a new object from `count` arguments of the caller's: the explicit `Factory`. */
export function factoryOf<T = Unchecked>(of: KeyLike<T>, count: number): Key<Factory<T, Unchecked[]>> {
  if (!Number.isInteger(count) || count < 0 || count > 1000) {
    throw new InjigError({
      code: 'invalid-argument',
      problem: `factoryOf() needs the number of the caller's arguments, not ${printValue(count)}`,
    })
  }
  const args = Array.from({ length: count }, (): Type => ({ kind: 'primitive', name: 'unknown' }))
  return makeKey(marker('Factory', typeOf(of, 'factoryOf()'), { kind: 'tuple', of: args }))
}
