import { InjigError } from './errors.js'
import { forwarding } from './forwarding.js'
import { printValue } from './keys/print-value.js'
import type { Unchecked } from './keys/types.js'

/** A method call on its way to an intercepted object. */
export interface MethodCall {
  readonly target: Unchecked
  readonly method: string
  /** Changing the array changes what `proceed()` passes on. */
  readonly args: Unchecked[]
  /**
   * Calls the next interceptor, or the method itself. It needs no `this` and ignores arguments, so it can be passed as
   * a callback.
   */
  readonly proceed: () => Unchecked
}

export function intercepted(
  target: unknown,
  matches: (name: string) => boolean,
  interceptor: (call: MethodCall) => unknown,
): unknown {
  if (target === null || target === undefined) return target
  if (typeof target !== 'object' && typeof target !== 'function') {
    throw new InjigError({ code: 'invalid-binding', problem: `${printValue(target)} has no methods to intercept` })
  }
  return forwarding(
    () => target,
    (method, original) => {
      if (typeof method !== 'string' || original === Reflect.get(Object.prototype, method) || !matches(method))
        return undefined
      return (...args) => interceptor({ target, method, args, proceed: () => Reflect.apply(original, target, args) })
    },
    typeof target === 'function',
  )
}
