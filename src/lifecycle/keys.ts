import { builtinKey } from '../inject/keys/keys.js'
import type { Key } from '../inject/keys/types.js'

/**
 * An object that is told when the whole injector has started or stopped. Add a listener with `intoList()`.
 *
 * @example
 * ```ts
 * import { bind, LifecycleListener } from 'injig'
 *
 * bind(LifecycleListener)
 *   .intoList()
 *   .toValue({ onStarted: () => console.log('up'), onStopped: error => console.log('down', error) })
 * ```
 * @see docs/reference/lifecycle.md#listeners-and-signals
 */
export interface LifecycleListener {
  /** Called after all eager objects have started. */
  onStarted?(): unknown
  /**
   * Called after all objects have stopped. `error` is what made the start fail, or else what went wrong in stopping.
   */
  onStopped?(error?: unknown): unknown
}
export const LifecycleListener: Key<LifecycleListener> = builtinKey('LifecycleListener')

/**
 * Lets an object shut down its own injector. Do not await `shutdown()` in a start or stop hook, because the shutdown
 * waits for those hooks.
 *
 * @example
 * ```ts
 * import type { ShutdownSignal } from 'injig'
 *
 * class Watchdog {
 *   constructor(private signal: ShutdownSignal) {}
 *   giveUp() {
 *     return this.signal.shutdown()
 *   }
 * }
 * ```
 * @see docs/reference/lifecycle.md#listeners-and-signals
 */
export interface ShutdownSignal {
  shutdown(): Promise<void>
}
export const ShutdownSignal: Key<ShutdownSignal> = builtinKey('ShutdownSignal')

/**
 * Says whether one part of an application works. Add an indicator with `intoList()`, and ask them all through
 * `HealthCheck`.
 *
 * @example
 * ```ts
 * import { bind, HealthIndicator } from 'injig'
 *
 * bind(HealthIndicator)
 *   .intoList()
 *   .toValue({ name: 'memory', check: () => process.memoryUsage().rss < 1e9 })
 * ```
 * @see docs/reference/lifecycle.md#health
 */
export interface HealthIndicator {
  readonly name: string
  check(): boolean | Promise<boolean>
}
export const HealthIndicator: Key<HealthIndicator> = builtinKey('HealthIndicator')

export interface Health {
  readonly status: 'starting' | 'healthy' | 'unhealthy' | 'out-of-service'
  /** Empty unless the injector is running. `error` is there if a check threw or hung. */
  readonly indicators: readonly { readonly name: string; readonly healthy: boolean; readonly error?: unknown }[]
}

/**
 * Asks every `HealthIndicator`, and gives the overall `status` with each indicator's answer. An indicator is unhealthy
 * if it throws, or takes longer than `timeout` milliseconds, which is 2,000 by default.
 *
 * @example
 * ```ts
 * import type { HealthCheck } from 'injig'
 *
 * class HealthRoute {
 *   constructor(private health: HealthCheck) {}
 *   async statusCode() {
 *     const { status } = await this.health.check()
 *     return status === 'healthy' ? 200 : 503
 *   }
 * }
 * ```
 * @see docs/reference/lifecycle.md#health
 */
export interface HealthCheck {
  check(options?: { readonly timeout?: number }): Promise<Health>
}
export const HealthCheck: Key<HealthCheck> = builtinKey('HealthCheck')
