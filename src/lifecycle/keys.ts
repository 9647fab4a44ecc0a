import { builtinKey } from '../inject/keys/keys.js'
import type { Key } from '../inject/keys/types.js'

/** Hears of an injector's start and stop. Contribute one with `bind(LifecycleListener).intoList()`. */
export interface LifecycleListener {
  /** After all eager objects have started. */
  onStarted?(): unknown
  /** After all objects have stopped. `error` is what ended the start, or else what went wrong in stopping. */
  onStopped?(error?: unknown): unknown
}
export const LifecycleListener: Key<LifecycleListener> = builtinKey('LifecycleListener')

/** Stops the injector from inside. Do not await it in a start or stop hook: the shutdown waits for those. */
export interface ShutdownSignal {
  shutdown(): Promise<void>
}
export const ShutdownSignal: Key<ShutdownSignal> = builtinKey('ShutdownSignal')

/** One part of an injector's health. Contribute one with `bind(HealthIndicator).intoList()`. */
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

/** Asks every `HealthIndicator`. One that throws, or takes longer than `timeout` (2,000 ms), is unhealthy. */
export interface HealthCheck {
  check(options?: { readonly timeout?: number }): Promise<Health>
}
export const HealthCheck: Key<HealthCheck> = builtinKey('HealthCheck')
