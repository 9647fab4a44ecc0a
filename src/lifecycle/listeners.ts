import { InjigError, messageOf } from '../inject/errors.js'
import type { LifecycleListener } from './keys.js'

/** One injector's listeners. Each is told of the start once. They are told of the stop in reverse order. */
export class Listeners {
  readonly #hasHeardStart = new Map<LifecycleListener, boolean>()

  add(listeners: readonly unknown[]): void {
    for (const listener of listeners as LifecycleListener[]) {
      if (!this.#hasHeardStart.has(listener)) this.#hasHeardStart.set(listener, false)
    }
  }

  async announceStart(): Promise<void> {
    for (const [listener, hasHeard] of this.#hasHeardStart) {
      if (hasHeard) continue
      this.#hasHeardStart.set(listener, true)
      try {
        await listener.onStarted?.()
      } catch (cause) {
        const problem = `onStarted() of ${nameOf(listener)} failed: ${messageOf(cause)}`
        throw new InjigError({ code: 'start-failed', problem, cause })
      }
    }
  }

  toStop(error: unknown): { name: string; tell: () => unknown }[] {
    return [...this.#hasHeardStart.keys()].reverse().map(listener => ({
      name: nameOf(listener),
      tell: () => (error === undefined ? listener.onStopped?.() : listener.onStopped?.(error)),
    }))
  }
}

function nameOf(listener: object): string {
  const name = Object.getPrototypeOf(listener)?.constructor?.name
  return name && name !== 'Object' ? `the listener ${name}` : 'a listener'
}
