/** Methods that the language and printers call by themselves. Unstubbed, each leaves its mock inert. */
import type { AnyFunction } from './doubles.js'
import { labelOf } from './facade.js'
import type { Behaviour } from './spy.js'

export interface ProtocolOwner {
  readonly proxy: object
  hidesThen: boolean
}

/** Fulfils with the mock itself. A promise would look for `then` on that and start over, so it is hidden meanwhile. */
function fulfilWithItself(owner: ProtocolOwner, onFulfilled: unknown): Promise<unknown> {
  return new Promise(resolve => {
    owner.hidesThen = true
    try {
      resolve(typeof onFulfilled === 'function' ? onFulfilled(owner.proxy) : owner.proxy)
    } finally {
      owner.hidesThen = false
    }
  })
}

export function protocolBehaviour(key: string | symbol, owner: ProtocolOwner): Behaviour | undefined {
  switch (key) {
    case 'then':
      return (_, [onFulfilled]) => fulfilWithItself(owner, onFulfilled)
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
      return undefined
  }
}

/** Where nothing is known, `rpc.call(…)` may be a method or a function's `call`. So it is a spy that acts as the latter. */
export function functionBehaviour(key: string | symbol, owner: ProtocolOwner): Behaviour | undefined {
  if (key !== 'call' && key !== 'apply' && key !== 'bind') return undefined
  return (_, args) => {
    const list = key === 'apply' && !Array.isArray(args[1]) && typeof args[1] !== 'object' ? args.slice(0, 1) : args
    return Reflect.apply(Function.prototype[key] as AnyFunction, owner.proxy, list)
  }
}
