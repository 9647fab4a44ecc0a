import { bind } from '../inject/modules/bind.js'
import type { Module } from '../inject/modules/declarations.js'
import { LifecycleListener, ShutdownSignal } from './keys.js'

const SIGNALS = ['SIGINT', 'SIGTERM'] as const

// This is a listener because listeners are built before all else and told of the stop last, so signals are handled
// throughout.
const SignalsModule = bind(LifecycleListener)
  .intoList()
  .toFactory([ShutdownSignal], signal => {
    const stopListening = () => {
      for (const name of SIGNALS) process.off(name, shutDown)
    }
    const shutDown = () => {
      stopListening()
      // A failure rejects `terminated`; if nothing awaits that, Node reports it and exits with an error.
      void signal.shutdown()
    }
    for (const name of SIGNALS) process.on(name, shutDown)
    return { onStopped: stopListening }
  })

/**
 * A module that shuts its injector down on SIGINT or SIGTERM. A second signal ends the process as usual.
 *
 * @example
 * ```ts
 * import { createInjector } from 'injig'
 * import { shutdownOnSignals } from 'injig/node'
 *
 * const injector = await createInjector(shutdownOnSignals())
 * await injector.terminated
 * ```
 * @see docs/reference/lifecycle.md#listeners-and-signals
 */
export function shutdownOnSignals(): Module {
  return SignalsModule
}
