import { now } from '../clock.js'
import type { OwnInjector } from '../injector.js'
import type { Edge, Making, Node, SyncForm, Trail } from '../plan/node.js'
import { checkEmpty } from './build-faults.js'

/** The part of the builder that a `Provider` or `Factory` calls, after its own frame has ended. */
export interface LaterBuilder {
  readonly injector: OwnInjector
  build(edges: readonly Edge[], asker: Frame | undefined): unknown[] | Promise<unknown[]>
  buildSync(edge: Edge, form: SyncForm, args?: readonly unknown[]): unknown
}

const QUICK_MILLISECONDS = 0.005
const ENOUGH_QUICK_BUILDS = 20

/** Collects the values of some edges. */
export class Receiver {
  readonly needs: unknown[]
  #count = 0

  constructor(private readonly edges: readonly Edge[]) {
    this.needs = new Array(edges.length)
  }

  get nextEdge(): Edge | undefined {
    return this.#count < this.edges.length ? this.edges[this.#count] : undefined
  }

  take(value: unknown, asker: Frame | undefined): void {
    if (value === undefined || value === null) checkEmpty(this.nextEdge as Edge, value, asker)
    this.needs[this.#count++] = value
  }
}

/** One object being built. */
export class Frame extends Receiver implements Making, Trail {
  value: unknown
  /** The object is `made` from the end of its constructor until the end of its start hooks, and `built` after that. */
  phase: 'making' | 'made' | 'built' | 'failed' = 'making'
  /** `declare` keeps this field, like `startedAt`, off the many frames that never set it. */
  declare error?: unknown
  /**
   * The frame whose end means that this object is ready: this frame itself or, on a cycle, the first frame of the
   * cycle.
   */
  lead: Frame = this
  /** The time spent in the constructor or factory and the start hooks. It stays 0 unless `isTimed`. */
  milliseconds = 0
  /** When the constructor or factory was called. It is set only if `isTimed`. */
  declare startedAt?: number
  readonly isTimed: boolean
  #ended: Promise<void> | undefined
  #onEnd: (() => void) | undefined

  constructor(
    readonly builder: LaterBuilder,
    readonly node: Node,
    readonly before: Frame | undefined,
    readonly callerArguments: readonly unknown[],
  ) {
    super(node.provider.needs)
    // Reading the clock costs more than a trivial constructor does. So a node that has been quick many times in a row
    // is no longer timed, and reports its last measured time.
    this.isTimed = node.statistics.quickBuilds < ENOUGH_QUICK_BUILDS
  }

  addTimeSince(began: number): void {
    this.startedAt ??= began
    this.milliseconds += now() - began
  }

  get buildMilliseconds(): number {
    return this.milliseconds + (this.isTimed ? 0 : this.node.statistics.milliseconds)
  }

  get label(): string {
    return this.node.label
  }

  get injector(): OwnInjector {
    return this.builder.injector
  }

  obtain(edge: Edge): Promise<unknown> {
    // Wait one tick. A constructor may call an `AsyncProvider` without awaiting it, and what that builds may need the
    // constructor's own object.
    return Promise.resolve().then(async () => (await this.builder.build([edge], this.#unfinishedAsker()))[0])
  }

  obtainSync(edge: Edge, form: SyncForm, callerArguments?: readonly unknown[]): unknown {
    return this.builder.buildSync(edge, form, callerArguments)
  }

  /**
   * The frame of the object that holds this provider, if that object is still being built and so may be awaiting the
   * call.
   */
  #unfinishedAsker(): Frame | undefined {
    let asker = this.before
    while (asker && asker.node.provider.kind === 'structure') asker = asker.before
    return asker?.phase === 'making' || asker?.phase === 'made' ? asker : undefined
  }

  isWithin(other: Frame): boolean {
    for (let frame: Frame | undefined = this; frame; frame = frame.before) if (frame === other) return true
    return false
  }

  ended(): Promise<void> {
    this.#ended ??= new Promise(resolve => {
      this.#onEnd = resolve
    })
    return this.#ended
  }

  end(phase: 'built' | 'failed', error?: unknown): void {
    this.phase = phase
    if (phase === 'failed') this.error = error
    if (this.isTimed && ['constructor', 'mock'].includes(this.node.provider.kind)) {
      const { statistics } = this.node
      statistics.quickBuilds = this.milliseconds < QUICK_MILLISECONDS ? statistics.quickBuilds + 1 : 0
      statistics.milliseconds = this.milliseconds
    }
    this.#onEnd?.()
  }
}
