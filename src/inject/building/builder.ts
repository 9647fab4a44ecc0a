import { now } from '../clock.js'
import type { OwnInjector } from '../injector.js'
import type { Owner } from '../modules/level.js'
import type { Edge, Lifecycle, Node, Storage, SyncForm } from '../plan/node.js'
import { isThenable, runTask, type Task } from '../task.js'
import { failedIn, neededWhileBeingBuilt, needsWaiting, usedAfterShutdown } from './build-faults.js'
import { CycleBuild } from './cycle-build.js'
import { Frame, Receiver } from './frame.js'
import { Leftovers } from './leftovers.js'
import { ScopedObjects } from './scoped.js'

const NO_ARGUMENTS: readonly unknown[] = []

/** The state of one call of `values`, which walks the graph depth first. */
interface Walk {
  readonly base: Receiver
  readonly asker: Frame | undefined
  readonly args: readonly unknown[]
  /** The frame of the object that is being built now. Its `before` links are the walk's stack. */
  top: Frame | undefined
}

/**
 * The frame whose constructor, factory or hook is running now. A `Provider` that is called from there uses it to detect
 * a cycle.
 */
let running: Frame | undefined
/** The node that was last waited for. If `getSync` or a `Provider` would have to wait, its error names this node. */
let awaited: Node | undefined

/** Builds and keeps one injector's objects. */
export class Builder {
  /** Singletons, by slot. */
  readonly kept: (Frame | undefined)[]
  /** Undefined until some build has had to wait, which most never do. */
  leftovers: Leftovers | undefined
  hasBuiltReal = false
  #cycles: Map<object, CycleBuild> | undefined
  #scoped: ScopedObjects | undefined

  constructor(
    readonly injector: OwnInjector & { readonly lifecycle: Lifecycle; builderOf(owner: Owner): Builder },
    readonly owner: Owner,
  ) {
    this.kept = new Array(owner.size)
  }

  /** Builds the objects of some edges. Gives a promise only if it has to wait. */
  build(edges: readonly Edge[], asker = running, args = NO_ARGUMENTS): unknown[] | Promise<unknown[]> {
    if (this.injector.state === 'stopped') throw usedAfterShutdown(`${edges[0]?.node.label} is asked for`)
    const values = runTask(this.values(edges, asker, args))
    if (Array.isArray(values)) return values
    this.leftovers ??= new Leftovers()
    this.leftovers.track(values, edges)
    return values
  }

  buildSync(edge: Edge, form: SyncForm, args?: readonly unknown[]): unknown {
    awaited = undefined
    const values = this.build([edge], running, args)
    if (Array.isArray(values)) return values[0]
    // The build cannot be cancelled. It is tracked, so that shutdown waits for it and stops what it started.
    this.leftovers?.abandon(values, edge.node)
    throw needsWaiting(edge.node, awaited ?? edge.node, form)
  }

  *values(edges: readonly Edge[], asker: Frame | undefined, args = NO_ARGUMENTS): Task<unknown[]> {
    const base = new Receiver(edges)
    const walk: Walk = { base, asker, args, top: undefined }
    try {
      for (let task = this.#advance(walk); task; task = this.#advance(walk)) yield task
      return base.needs
    } catch (error) {
      for (let frame = walk.top; frame && frame !== asker; frame = frame.before) this.fail(frame, error)
      throw error
    }
  }

  /**
   * Builds depth first in a plain loop, which is quicker than generators. Gives a task when it meets something that the
   * loop cannot do, such as an async factory. Gives undefined when all is built.
   */
  #advance(walk: Walk): Task<unknown> | undefined {
    for (;;) {
      const { top, base } = walk
      const receiver = top ?? base
      const asker = top ?? walk.asker
      const edge = receiver.nextEdge
      if (edge) {
        const { node } = edge
        const { storage } = node
        const { owner, slot } = storage
        const keeper = owner === this.owner || slot < 0 ? this : this.injector.builderOf(owner)
        const kept = slot < 0 ? undefined : keeper.kept[slot]
        if (kept?.phase === 'built') receiver.take(kept.value, asker)
        else if (keeper === this && !kept && isOrdinary(storage)) walk.top = this.#begin(node, asker, walk.args)
        else return handOver(keeper.#obtain(node, asker, walk.args), receiver, asker)
      } else if (top) {
        const rest = top.phase === 'built' ? undefined : this.#complete(top)
        if (rest) return rest
        walk.top = top.before === walk.asker ? undefined : top.before
        ;(walk.top ?? base).take(top.value, top.before)
      } else {
        return undefined
      }
    }
  }

  #begin(node: Node, asker: Frame | undefined, args: readonly unknown[]): Frame {
    const frame = new Frame(this, node, asker, args)
    if (node.storage.lifetime === 'singleton') this.kept[node.storage.slot] = frame
    return frame
  }

  fail(frame: Frame, error: unknown): void {
    const { slot } = frame.node.storage
    if (this.kept[slot] === frame) this.kept[slot] = undefined
    frame.end('failed', error)
  }

  /**
   * The slow path of `#advance`, for a node that is scoped, on a cycle, kept by another injector, or being built
   * already.
   */
  *#obtain(node: Node, asker: Frame | undefined, args: readonly unknown[]): Task<unknown> {
    const { lifetime, slot, cycle } = node.storage
    if (typeof lifetime === 'object') {
      this.#scoped ??= new ScopedObjects()
      return yield* this.#scoped.obtain(lifetime, slot, () => this.#create(node, asker, NO_ARGUMENTS))
    }
    for (;;) {
      const kept = slot < 0 ? undefined : this.kept[slot]
      if (kept?.phase === 'built') return kept.value
      const lead = kept?.lead ?? (cycle && this.#cycles?.get(cycle)?.lead)
      // If another call is building the object, wait for it. If the asker is itself part of that build, waiting would
      // never end.
      if (!lead || asker?.isWithin(lead)) {
        if (!kept) return yield* this.#create(node, asker, args)
        if (kept.phase === 'made') return kept.value
        throw neededWhileBeingBuilt(node, asker)
      }
      awaited = lead.node
      yield lead.ended()
      if (lead.phase === 'failed') throw lead.error
    }
  }

  *#create(node: Node, asker: Frame | undefined, args: readonly unknown[]): Task<unknown> {
    const frame = this.#begin(node, asker, args)
    if (node.storage.cycle) {
      this.#cycles ??= new Map()
      return yield* CycleBuild.build(this, frame, node.storage.cycle, this.#cycles)
    }
    try {
      for (const value of yield* this.values(node.provider.needs, frame, args)) frame.take(value, frame)
      yield* this.#complete(frame) ?? []
      return frame.value
    } catch (error) {
      this.fail(frame, error)
      throw error
    }
  }

  /** Makes, fills and starts an object whose arguments are built. Gives a task only if that cannot be done at once. */
  #complete(frame: Frame): Task<void> | undefined {
    const making = this.make(frame)
    if (making || frame.node.provider.fields.length > 0) return this.#completeSlowly(frame, making)
    const starting = this.start(frame)
    if (!starting) frame.end('built')
    return starting && endingAfter(starting, frame)
  }

  *#completeSlowly(frame: Frame, making: Task<unknown> | undefined): Task<void> {
    yield* making ?? []
    yield* this.fill(frame)
    yield* endingAfter(this.start(frame), frame)
  }

  /** Runs a node's `make`. Gives a task only if its result has to be waited for. */
  make(frame: Frame): Task<unknown> | undefined {
    const { kind } = frame.node.provider
    if (kind === 'constructor' || kind === 'factory') {
      const { state } = this.injector
      if (state === 'stopping' || state === 'stopped') throw usedAfterShutdown(`${frame.node.label} would be built`)
      this.hasBuiltReal = true
    }
    frame.value = this.#call(frame)
    const isAwaited = kind === 'factory' || kind === 'external'
    if (isAwaited && isThenable(frame.value)) return this.#wait(frame, frame.value)
    frame.phase = 'made'
    return undefined
  }

  *fill(frame: Frame): Task<void> {
    const { fields, fill } = frame.node.provider
    if (fields.length > 0) fill(frame.value as object, yield* this.values(fields, frame))
  }

  /** Runs an object's start hooks. Gives a task only if they have to be waited for. */
  start(frame: Frame): Task<unknown> | undefined {
    const starting = this.#call(frame) as Promise<void> | undefined
    return starting && this.#wait(frame, starting)
  }

  /**
   * Runs the user's code for a frame's current phase: the constructor or factory while `making`, and then the start
   * hooks.
   */
  #call(frame: Frame): unknown {
    const { node, needs, phase } = frame
    const outer = running
    const began = frame.isTimed ? now() : 0
    running = frame
    try {
      return phase === 'making'
        ? node.provider.make(needs, frame)
        : this.injector.lifecycle.start(frame.value, node, needs)
    } catch (error) {
      throw failedIn(frame, error)
    } finally {
      running = outer
      if (frame.isTimed) frame.addTimeSince(began)
    }
  }

  *#wait(frame: Frame, promise: PromiseLike<unknown>): Task<void> {
    const began = now()
    awaited = frame.node
    this.leftovers ??= new Leftovers()
    this.leftovers.waiting.add(frame)
    try {
      const value = yield promise
      if (frame.phase === 'making') frame.value = value
      frame.phase = 'made'
    } catch (error) {
      throw failedIn(frame, error)
    } finally {
      this.leftovers.waiting.delete(frame)
      frame.addTimeSince(began)
    }
  }
}

function isOrdinary({ cycle, lifetime }: Storage): boolean {
  return !cycle && typeof lifetime === 'string'
}

function* handOver(task: Task<unknown>, receiver: Receiver, asker: Frame | undefined): Task<void> {
  receiver.take(yield* task, asker)
}

function* endingAfter(starting: Task<unknown> | undefined, frame: Frame): Task<void> {
  yield* starting ?? []
  frame.end('built')
}
