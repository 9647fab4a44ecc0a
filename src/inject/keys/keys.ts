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

/**
 * Turns a type into a key that you can pass as a value, such as to `injector.get`. It needs the compile step.
 *
 * @example
 * ```ts
 * import { bind, createInjector, key } from 'injig'
 * import { BankGateway, type Gateway } from './shop.js'
 *
 * const injector = await createInjector(bind<Gateway>().to(BankGateway))
 * const gateway = await injector.get(key<Gateway>())
 * ```
 * @see docs/reference/modules.md#keys
 */
export function key<T>(): Key<T>
export function key(...args: unknown[]): Key {
  const call = takeCallMetadata(args)
  return makeKey(keyOfCall('key', args, call))
}

/**
 * Makes a new key for values of type `T`. It works without the compile step. The description is for error messages: two
 * tokens with the same description are still different keys.
 *
 * @example
 * ```ts
 * import { bind, token } from 'injig'
 *
 * const Port = token<number>('Port')
 *
 * class Server {
 *   static inject = [Port] as const
 *   constructor(port: number) {}
 * }
 *
 * bind(Port).toValue(8080)
 * ```
 * @see docs/guide/no-compile-step.md
 */
export function token<T>(description: string): Key<T> {
  return makeKey({ kind: 'value', value: { description: requireText(description, "a token's description") } })
}

/**
 * The key of one of several bindings of a key, by name. It is `Named<'name', T>` as a value.
 *
 * @example
 * ```ts
 * import { named } from 'injig'
 * import { PriceList } from './shop.js'
 *
 * class Reports {
 *   static inject = [named('euro', PriceList)] as const
 *   constructor(prices: PriceList) {}
 * }
 * ```
 * @see docs/reference/modules.md#keys
 */
export function named<T = Unchecked>(name: string, of: KeyLike<T>): Key<T> {
  return makeKey(marker('Named', literal(requireText(name, 'a name')), typeOf(of, 'named()')))
}

/**
 * The key of a function that gives a key's object when it is called. It is `Provider<T>` as a value.
 *
 * @example
 * ```ts
 * import { provider } from 'injig'
 * import { PriceList } from './shop.js'
 *
 * class Reports {
 *   static inject = [provider(PriceList)] as const
 *   constructor(getPrices: () => PriceList) {}
 * }
 * ```
 * @see docs/reference/modules.md#keys
 */
export function provider<T = Unchecked>(of: KeyLike<T>): Key<Provider<T>> {
  return makeKey(marker('Provider', typeOf(of, 'provider()')))
}

/**
 * The key of a function that promises a key's object when it is called. It is `AsyncProvider<T>` as a value.
 *
 * @example
 * ```ts
 * import { asyncProvider } from 'injig'
 * import { PriceList } from './shop.js'
 *
 * class Reports {
 *   static inject = [asyncProvider(PriceList)] as const
 *   constructor(getPrices: () => Promise<PriceList>) {}
 * }
 * ```
 * @see docs/reference/modules.md#keys
 */
export function asyncProvider<T = Unchecked>(of: KeyLike<T>): Key<AsyncProvider<T>> {
  return makeKey(marker('AsyncProvider', typeOf(of, 'asyncProvider()')))
}

/**
 * A key that gives another key's object if that key is bound, and otherwise `undefined`. It is `T | undefined` as a
 * value.
 *
 * @example
 * ```ts
 * import { optional } from 'injig'
 * import { PriceList } from './shop.js'
 *
 * class Reports {
 *   static inject = [optional(PriceList)] as const
 *   constructor(prices?: PriceList) {}
 * }
 * ```
 * @see docs/reference/modules.md#keys
 */
export function optional<T = Unchecked>(of: KeyLike<T>): Key<T | undefined> {
  return makeKey({ kind: 'union', of: [typeOf(of, 'optional()'), { kind: 'primitive', name: 'undefined' }] })
}

/**
 * The key of an array with every `intoList()` binding of a key, in order. It is `T[]` as a value.
 *
 * @example
 * ```ts
 * import { listOf } from 'injig'
 * import { PriceList } from './shop.js'
 *
 * class Reports {
 *   static inject = [listOf(PriceList)] as const
 *   constructor(lists: PriceList[]) {}
 * }
 * ```
 * @see docs/reference/modules.md#keys
 */
export function listOf<T = Unchecked>(of: KeyLike<T>): Key<T[]> {
  return makeKey({ kind: 'array', of: typeOf(of, 'listOf()') })
}

/**
 * The key of a map with every `intoMap(name)` binding of a key. It is `ReadonlyMap<string, T>` as a value.
 *
 * @example
 * ```ts
 * import { mapOf } from 'injig'
 * import { PriceList } from './shop.js'
 *
 * class Reports {
 *   static inject = [mapOf(PriceList)] as const
 *   constructor(byCountry: ReadonlyMap<string, PriceList>) {}
 * }
 * ```
 * @see docs/reference/modules.md#keys
 */
export function mapOf<T = Unchecked>(of: KeyLike<T>): Key<ReadonlyMap<string, T>> {
  return makeKey({ kind: 'map', key: { kind: 'primitive', name: 'string' }, of: typeOf(of, 'mapOf()') })
}

/**
 * The key of a function that builds a new object on each call. The caller gives the last `count` arguments of the
 * constructor, and the others are injected. It is `Factory<T, Args>` as a value.
 *
 * @example
 * ```ts
 * import { factoryOf } from 'injig'
 * import { PriceList } from './shop.js'
 *
 * class Payment {
 *   static inject = [PriceList] as const
 *   constructor(prices: PriceList, cents?: number) {}
 * }
 *
 * class Till {
 *   static inject = [factoryOf(Payment, 1)] as const
 *   constructor(newPayment: (cents: number) => Payment) {}
 * }
 * ```
 * @see docs/reference/modules.md#keys
 */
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
