/**
 * The methods that the language, printers and libraries call by themselves, such as `then`. While they are unstubbed,
 * they must not hang or mislead their caller.
 */

import { labelOf } from '../proxy/facade.js'
import type { MockOwner, Protocol } from '../proxy/mock-spec.js'
import type { AnyFunction } from '../spies/doubles.js'
import type { Behaviour } from '../spies/spy.js'
import { Lifted, observableKey, observerOf, pipe } from './observable.js'
import { writableProtocol } from './writable.js'

/**
 * Fulfils with the mock itself. A promise that is resolved with the mock would call its `then` again for ever, so
 * `then` is hidden meanwhile.
 */
function fulfilWithItself(owner: MockOwner, onFulfilled: unknown): Promise<unknown> {
  return new Promise(resolve => {
    owner.hidesThen = true
    try {
      resolve(typeof onFulfilled === 'function' ? onFulfilled(owner.proxy) : owner.proxy)
    } finally {
      owner.hidesThen = false
    }
  })
}

/**
 * A thenable mock that a call returned resolves to its made-up value. An injected thenable mock resolves to itself, or
 * an async factory could not return it.
 */
function then(owner: MockOwner, [onFulfilled, onRejected]: unknown[]): Promise<unknown> {
  const value = owner.resolve ? owner.resolve() : owner.proxy
  if (value === owner.proxy) return fulfilWithItself(owner, onFulfilled)
  return Promise.resolve(value).then(onFulfilled as AnyFunction, onRejected as AnyFunction)
}

function observableProtocol(key: string | symbol, { proxy }: MockOwner): Protocol | undefined {
  switch (key) {
    case 'subscribe':
      return (args, makeUp) => {
        const subscription = makeUp()
        observerOf(args).complete?.()
        return subscription
      }
    case 'pipe':
      return operators => pipe(proxy, operators)
    case 'lift':
      return ([operator]) => new Lifted(proxy as never, operator as never)
    default:
      return key === observableKey() ? () => proxy : undefined
  }
}

export function protocolOf(key: string | symbol, owner: MockOwner): Protocol | undefined {
  switch (key) {
    case 'then':
      return args => then(owner, args)
    case 'catch':
    case 'finally':
      return (args, makeUp) =>
        owner.resolve ? Reflect.apply(Promise.prototype[key], Promise.resolve(owner.proxy), args) : makeUp()
    case 'toJSON':
    case 'valueOf':
      return () => owner.proxy
    case 'toString':
    case Symbol.toPrimitive:
      return () => labelOf(owner.proxy)
    case Symbol.iterator:
      return function* () {}
    case Symbol.asyncIterator:
      return async function* () {}
    default:
      if (owner.layout.isWritableStream) return writableProtocol(key, owner)
      return owner.layout.isObservable ? observableProtocol(key, owner) : undefined
  }
}

/**
 * On an open mock, `rpc.call(…)` may be the type's own method or `Function.prototype.call`. So `call`, `apply` and
 * `bind` are spies that act as a function's do.
 */
export function functionBehaviour(key: string | symbol, owner: MockOwner): Behaviour | undefined {
  if (key !== 'call' && key !== 'apply' && key !== 'bind') return undefined
  return (_, args) => {
    const list = key === 'apply' && !Array.isArray(args[1]) && typeof args[1] !== 'object' ? args.slice(0, 1) : args
    return Reflect.apply(Function.prototype[key] as AnyFunction, owner.proxy, list)
  }
}
