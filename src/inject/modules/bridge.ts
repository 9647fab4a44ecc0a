import { printType } from '../../metadata/print.js'
import { takeCallMetadata } from '../../metadata/read.js'
import { InjigError } from '../errors.js'
import { classAtHand, normalise } from '../keys/anatomy.js'
import { keyOfCall, typeOf } from '../keys/keys.js'
import { printValue } from '../keys/print-value.js'
import type { KeyLike, Unchecked } from '../keys/types.js'
import { placeOfCall } from '../place.js'
import type { ModuleDeclaration } from './declarations.js'
import { declare, type Target } from './declarations.js'

type Container = { get(key: Unchecked): unknown } | { resolve(key: Unchecked): unknown }

export interface BridgeBuilder<T> {
  /** Gives the same object as another key. */
  to(source: KeyLike<T>): ModuleDeclaration
  /**
   * Gives what another container has under `key`, which defaults to the bridge's own key. injig never starts or stops
   * that object.
   */
  from(container: Container, key?: unknown): ModuleDeclaration
}

/**
 * Makes a key give the very object that something else gives. Go on with `.to(otherKey)` for another key, or with
 * `.from(container, theirKey)` for an object in another container, such as Nest's or Inversify's.
 *
 * @example
 * ```ts
 * import { bridge } from 'injig'
 * import { BankGateway, type Gateway } from './shop.js'
 *
 * // Whatever needs a Gateway gets the same object as whatever needs a BankGateway.
 * bridge<Gateway>().to(BankGateway)
 * ```
 * @see docs/reference/modules.md#bridges
 */
export function bridge<T = Unchecked>(key?: KeyLike<T>): BridgeBuilder<T>
export function bridge(...args: unknown[]): BridgeBuilder<unknown> {
  const call = takeCallMetadata(args)
  const key = normalise(keyOfCall('bridge', args, call))
  const place = placeOfCall(bridge, call)
  const bound = (target: Target) => declare({ kind: 'binding', key, target, place })
  const refuse = (problem: string, fix: string) =>
    new InjigError({ code: 'invalid-binding', problem: `the bridge of ${printType(key)} ${problem}`, at: place(), fix })

  return {
    to: source => bound({ kind: 'bridge', type: normalise(typeOf(source, 'to()')) }),
    from(container, theirKey = args[0] ?? classAtHand(key)) {
      // Nest has both: its `resolve` is for scoped providers only.
      const method = ['get', 'resolve'].find(name => typeof Object(container)[name] === 'function')
      if (!method) throw refuse(`was given ${printValue(container)}`, 'Pass a container with get() or resolve().')
      if (theirKey === undefined) {
        throw refuse(
          'has a type for its key, which no container knows',
          'Add its key there: .from(container, theirKey)',
        )
      }
      return bound({ kind: 'external', get: () => Object(container)[method](theirKey) })
    },
  }
}
