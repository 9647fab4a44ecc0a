import type { Container } from '../container.js'
import type { Edge, Node, Trail } from '../plan/node.js'
import type { Builder } from './builder.js'

export type SyncForm = 'getSync' | 'Provider' | 'Factory'

/** What a node's `make` may use. */
export interface Making {
  readonly injector: Container
  readonly callerArguments: readonly unknown[]
  obtain(edge: Edge): Promise<unknown>
  obtainSync(edge: Edge, form: SyncForm, callerArguments?: readonly unknown[]): unknown
}

/** One object being built. */
export class Frame implements Making, Trail {
  value: unknown
  /** What a wrapper's value wraps. */
  wrapped: unknown
  /** `made` is the time between its constructor and the end of its start hooks. */
  phase: 'making' | 'made' | 'built' | 'failed' = 'making'
  error: unknown
  /** The frame that finishes this one: itself, or the first of its cycle. */
  lead: Frame = this
  /** The time in its constructor or factory and its start hooks. */
  milliseconds = 0
  #ended: { promise: Promise<void>; resolve: () => void } | undefined

  constructor(
    readonly builder: Builder,
    readonly step: Node,
    public before: Frame | undefined,
    readonly callerArguments: readonly unknown[],
  ) {}

  get injector(): Container {
    return this.builder.injector
  }

  obtain(edge: Edge): Promise<unknown> {
    // Not at once: a constructor that only starts the call must be over before its own class is needed.
    return Promise.resolve().then(async () => (await this.builder.build([edge], this.#unfinishedAsker()))[0])
  }

  obtainSync(edge: Edge, form: SyncForm, callerArguments?: readonly unknown[]): unknown {
    return this.builder.buildSync(edge, form, callerArguments)
  }

  /** Whoever holds this provider, if it is still being built and so may be waiting for the call. */
  #unfinishedAsker(): Frame | undefined {
    let asker = this.before
    while (asker && asker.step.origin === 'wiring') asker = asker.before
    return asker?.phase === 'making' || asker?.phase === 'made' ? asker : undefined
  }

  isWithin(other: Frame): boolean {
    for (let frame: Frame | undefined = this; frame; frame = frame.before) if (frame === other) return true
    return false
  }

  ended(): Promise<void> {
    if (!this.#ended) {
      let resolve = () => {}
      const promise = new Promise<void>(given => {
        resolve = given
      })
      this.#ended = { promise, resolve }
    }
    return this.#ended.promise
  }

  end(phase: 'built' | 'failed', error?: unknown): void {
    this.phase = phase
    this.error = error
    this.#ended?.resolve()
  }
}
