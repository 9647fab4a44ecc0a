import type { Type } from '../../metadata/model.js'
import { takeCallMetadata } from '../../metadata/read.js'
import { InjigError } from '../errors.js'
import type { MethodCall } from '../intercepted.js'
import { normalise } from '../keys/anatomy.js'
import { keyOfCall, typeOf } from '../keys/keys.js'
import type { CheckedList, KeyLike, Unchecked, ValuesOf } from '../keys/types.js'
import { placeOfCall } from '../place.js'
import { callableOf } from '../points/function-points.js'
import type { Module, ModuleDeclaration } from './declarations.js'
import { declare } from './declarations.js'

type Decorator<T, Injected extends readonly unknown[]> = (inner: T, ...injected: Injected) => T | PromiseLike<T>

/**
 * Replaces a key's object with a wrapper. Your function gets the object that the key would give, and returns the object
 * to use. Its further parameters are injected. Of several decorators, the first that is declared is innermost.
 *
 * @example
 * ```ts
 * import { decorate } from 'injig'
 * import type { Audit, Gateway } from './shop.js'
 *
 * decorate<Gateway>((inner, audit: Audit) => ({
 *   charge: cents => inner.charge(cents),
 *   refund(receipt) {
 *     audit.record('refund')
 *     return inner.refund(receipt)
 *   },
 * }))
 * ```
 * @see docs/reference/modules.md#wrappers
 */
export function decorate<T>(decorator: Decorator<T, Unchecked[]>): ModuleDeclaration
export function decorate<T = Unchecked>(
  key: KeyLike<T>,
  decorator: Decorator<NoInfer<T>, Unchecked[]>,
): ModuleDeclaration
export function decorate<T = Unchecked, const L extends readonly KeyLike[] = readonly string[]>(
  key: KeyLike<T>,
  keys: CheckedList<L>,
  decorator: Decorator<NoInfer<T>, ValuesOf<L>>,
): ModuleDeclaration
export function decorate(...args: unknown[]): ModuleDeclaration {
  const call = takeCallMetadata(args)
  const keyArgument = args.length > 1 && !Array.isArray(args[0]) ? args.splice(0, 1) : []
  const key = normalise(keyOfCall('decorate', keyArgument, call))
  const callable = callableOf(args, 'decorate()')
  const place = placeOfCall(decorate, call)
  return declare({ kind: 'wrapper', layer: 'decorator', key, place, callable })
}

interface Interception {
  readonly key: KeyLike | readonly KeyLike[]
  /** Which methods to intercept: a name, a pattern or a test of the name. By default, all of them. */
  readonly method?: string | RegExp | ((name: string) => boolean)
}

/**
 * Runs a function around the method calls of a key's object. The function gets the `call`, and goes on with
 * `call.proceed()`. Its further parameters are injected. Of several interceptors, the first that is declared is
 * outermost.
 *
 * @example
 * ```ts
 * import { intercept } from 'injig'
 * import { type Audit, Checkout } from './shop.js'
 *
 * intercept({ key: Checkout, method: 'pay' }, (call, audit: Audit) => {
 *   audit.record(`${call.method}(${call.args})`)
 *   return call.proceed()
 * })
 * ```
 * @see docs/reference/modules.md#wrappers
 */
export function intercept(
  which: Interception,
  interceptor: (call: MethodCall, ...injected: Unchecked[]) => unknown,
): Module
export function intercept<const L extends readonly KeyLike[]>(
  which: Interception,
  keys: CheckedList<L>,
  interceptor: (call: MethodCall, ...injected: ValuesOf<L>) => unknown,
): Module
export function intercept(...args: unknown[]): Module {
  const place = placeOfCall(intercept, takeCallMetadata(args))
  const [which, ...rest] = args as [Interception | undefined, ...unknown[]]
  const keys: Type[] = [which?.key].flat().map(key => normalise(typeOf(key, 'the key of intercept()')))
  const callable = callableOf(rest, 'intercept()')
  const matches = methodMatcher(which?.method)
  return Object.freeze(
    keys.map(key => declare({ kind: 'wrapper', layer: 'interceptor', key, place, callable, matches })),
  )
}

function methodMatcher(method: Interception['method']): (name: string) => boolean {
  if (method === undefined) return () => true
  if (typeof method === 'string') return name => name === method
  if (typeof method === 'function') return method
  // `pattern.test` would remember its position between calls if the pattern has the `g` flag. `search` does not.
  if (typeof method?.exec === 'function') return name => name.search(method) >= 0
  throw new InjigError({
    code: 'invalid-argument',
    problem: 'the method of intercept() must be a name, a pattern or a function',
  })
}
