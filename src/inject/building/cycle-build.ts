import { forwarding } from '../forwarding.js'
import type { Edge } from '../plan/node.js'
import type { Task } from '../task.js'
import { neededWhileBeingBuilt } from './build-faults.js'
import type { Frame } from './frame.js'

/** The builder's steps for one object. `CycleBuild` runs each step for all objects of a cycle before the next step. */
export interface BuildSteps {
  values(edges: readonly Edge[], asker: Frame, args?: readonly unknown[]): Task<unknown[]>
  make(frame: Frame): Task<unknown> | undefined
  fill(frame: Frame): Task<void>
  start(frame: Frame): Task<unknown> | undefined
  fail(frame: Frame, error: unknown): void
}

interface StandIn {
  readonly edge: Edge
  readonly proxy: object
  real?: object
}

/** Builds the objects of a cycle together: all are constructed, then all are connected, then all are started. */
export class CycleBuild {
  readonly #frames: Frame[] = []
  readonly #made: Frame[] = []
  readonly #standIns = new Map<Frame, StandIn[]>()

  private constructor(
    private readonly builder: BuildSteps,
    readonly lead: Frame,
  ) {}

  /**
   * Constructs one object of a cycle. The first object that is asked for is the lead, whose call also connects and
   * starts them all.
   */
  static *build(builder: BuildSteps, frame: Frame, id: object, underWay: Map<object, CycleBuild>): Task<unknown> {
    const cycle = underWay.get(id) ?? new CycleBuild(builder, frame)
    const isLead = cycle.lead === frame
    underWay.set(id, cycle)
    cycle.#frames.push(frame)
    frame.lead = cycle.lead
    try {
      yield* cycle.#construct(frame)
      if (isLead) yield* cycle.#finish()
      return frame.value
    } catch (error) {
      for (const failed of isLead ? cycle.#frames : [frame]) builder.fail(failed, error)
      throw error
    } finally {
      if (isLead) underWay.delete(id)
    }
  }

  /**
   * Runs one constructor. For a forward reference into the cycle it passes a proxy, which works once the real object
   * exists.
   */
  *#construct(frame: Frame): Task<void> {
    const standIns: StandIn[] = []
    this.#standIns.set(frame, standIns)
    for (const edge of frame.node.provider.needs) {
      if (edge.point.forward && edge.node.storage.cycle === frame.node.storage.cycle) {
        const proxy = forwarding(() => {
          if (!standIn.real) throw neededWhileBeingBuilt(edge.node, frame)
          return standIn.real
        })
        const standIn: StandIn = { edge, proxy }
        standIns.push(standIn)
        frame.take(proxy, frame)
      } else {
        const [value] = yield* this.builder.values([edge], frame, frame.callerArguments)
        frame.take(value, frame)
      }
    }
    yield* this.builder.make(frame) ?? []
    this.#made.push(frame)
  }

  *#finish(): Task<void> {
    // Connecting may construct more objects of the cycle. They are added to `#made`, so this loop reaches them too.
    for (const member of this.#made) yield* this.#connect(member)
    for (const member of this.#made) yield* this.builder.start(member) ?? []
    for (const member of this.#made) member.end('built')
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
