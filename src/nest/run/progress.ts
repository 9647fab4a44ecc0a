/** How far an application's start has come, and which of its work is still under way. */
import { afterRealTime } from '../../inject/clock.js'
import { isThenable } from '../../inject/task.js'

export class Progress {
  #phase: 'starting' | 'started' | 'abandoned' = 'starting'
  #failure: { readonly error: unknown } | undefined
  /** The factories and start hooks that have begun and not ended. */
  readonly #running = new Set<PromiseLike<unknown>>()

  get hasStarted(): boolean {
    return this.#phase === 'started'
  }

  get isBusy(): boolean {
    return this.#running.size > 0
  }

  markStarted(): void {
    if (this.#phase === 'starting') this.#phase = 'started'
  }

  /** Gives up a start that has not ended, so that no more factories or start hooks begin. */
  abandon(): void {
    if (this.#phase === 'starting') this.#phase = 'abandoned'
  }

  /** Runs one step of the start. Once a step has failed, every later step throws the same error. */
  async step<T>(run: () => Promise<T>): Promise<T> {
    if (this.#failure) throw this.#failure.error
    try {
      return await run()
    } catch (error) {
      this.#failure ??= { error }
      this.abandon()
      throw error
    }
  }

  /**
   * Runs a factory or a start hook, and notes it until it ends. Nest builds modules side by side, and a failure in one
   * does not stop the others, so closing has to wait for whatever they are still opening.
   */
  track(start: () => unknown): unknown {
    // A promise that never settles raises no second error, so the first failure is the one that is reported.
    if (this.#phase === 'abandoned') return new Promise(() => {})
    const result = start()
    if (this.#phase === 'started' || !isThenable(result)) return result
    const forget = () => this.#running.delete(result)
    this.#running.add(result)
    result.then(forget, forget)
    return result
  }

  /** Waits for the tracked work, and then for Nest to construct what was waiting for that work. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.#running)
    await new Promise<void>(resolve => afterRealTime(0, resolve))
  }
}
