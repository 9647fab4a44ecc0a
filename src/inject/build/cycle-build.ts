import type { Edge } from '../plan/node.js'
import type { Task } from '../task.js'
import { neededWhileBeingBuilt } from './build-faults.js'
import type { Builder } from './builder.js'
import { forwarding } from './forwarding.js'
import type { Frame } from './frame.js'

interface StandIn {
  readonly edge: Edge
  readonly proxy: object
  real?: object
}

/** Builds the objects of a cycle together: all are constructed, then all are connected, then all are started. */
export class CycleBuild {
  readonly frames: Frame[] = []
  readonly #made: Frame[] = []
  readonly #standIns = new Map<Frame, StandIn[]>()

  constructor(
    private readonly builder: Builder,
    readonly lead: Frame,
  ) {}

  /** A forward reference into the cycle gets a stand-in, which works once the real object exists. */
  *needsOf(frame: Frame): Task<unknown[]> {
    const standIns: StandIn[] = []
    const values: unknown[] = []
    this.#standIns.set(frame, standIns)
    for (const edge of frame.step.needs) {
      if (edge.point.forward && edge.node.cycle === frame.step.cycle) {
        const proxy = forwarding(() => {
          if (!standIn.real) throw neededWhileBeingBuilt(edge.node, frame)
          return standIn.real
        })
        const standIn: StandIn = { edge, proxy }
        standIns.push(standIn)
        values.push(proxy)
      } else {
        values.push(...(yield* this.builder.values([edge], frame)))
      }
    }
    return values
  }

  *made(frame: Frame): Task<unknown> {
    this.#made.push(frame)
    if (frame !== this.lead) return frame.value
    // Connecting may construct more of the cycle, which joins this list.
    for (const member of this.#made) yield* this.#connect(member)
    for (const member of this.#made) {
      const starting = this.builder.start(member)
      if (starting) yield* starting
    }
    for (const member of this.#made) member.end('built')
    return frame.value
  }

  *#connect(frame: Frame): Task<void> {
    for (const standIn of this.#standIns.get(frame) ?? []) {
      const [real] = yield* this.builder.values([standIn.edge], frame)
      standIn.real = real as object
      // Where the constructor merely stored the stand-in, the real object takes its place.
      for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(frame.value))) {
        if (value === standIn.proxy) Reflect.set(frame.value as object, name, real)
      }
    }
    yield* this.builder.fill(frame)
  }
}
