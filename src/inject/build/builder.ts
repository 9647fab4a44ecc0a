import { now } from '../clock.js'
import type { Container } from '../container.js'
import type { Scope } from '../modules/module.js'
import type { Edge, Node } from '../plan/node.js'
import { isThenable, nested, runTask, type Task } from '../task.js'
import { checkEmpty, failedIn, neededWhileBeingBuilt, needsWaiting, usedAfterShutdown } from './build-faults.js'
import { CycleBuild } from './cycle-build.js'
import { Frame, type SyncForm } from './frame.js'

const NO_ARGUMENTS: readonly unknown[] = []

/** The frame whose constructor, factory or hook is on the call stack, so that a provider called there knows it. */
let running: Frame | undefined
/** The node most recently waited for, to name it if the caller cannot wait. */
let awaited: Node | undefined

/** Builds and keeps one injector's objects. */
export class Builder {
  /** Singletons, by slot. */
  readonly kept = new Map<string, Frame>()
  /** Builds that have had to wait and are not over. */
  readonly underWay = new Set<Promise<unknown>>()
  /** The frames whose factory or start hook is being awaited. */
  readonly waiting = new Set<Frame>()
  /** Errors of builds that a caller who could not wait set off. */
  readonly unheard = new Map<Node, unknown>()
  hasBuiltReal = false
  #cycles: Map<object, CycleBuild> | undefined
  #scopeIds: Map<string, object> | undefined
  #scoped: WeakMap<object, unknown[]> | undefined

  constructor(
    readonly injector: Container,
    readonly owner: string,
  ) {}

  /** The values of some edges: at once if nothing has to be waited for. */
  build(edges: readonly Edge[], asker = running, args = NO_ARGUMENTS): unknown[] | Promise<unknown[]> {
    if (this.injector.state === 'stopped') throw usedAfterShutdown(`${edges[0]?.node.label} is asked for`)
    const values = runTask(this.#values(edges, asker, args))
    if (Array.isArray(values)) return values
    const forget = () => this.underWay.delete(values)
    this.underWay.add(values)
    values.then(forget, forget)
    for (const { node } of edges) this.unheard.delete(node)
    return values
  }

  buildSync(edge: Edge, form: SyncForm, args?: readonly unknown[]): unknown {
    const values = this.build([edge], running, args)
    if (Array.isArray(values)) return values[0]
    // The build goes on, so that what it starts is stopped.
    values.catch(error => this.unheard.set(edge.node, error))
    throw needsWaiting(edge.node, awaited ?? edge.node, form)
  }

  *#values(edges: readonly Edge[], asker: Frame | undefined, args: readonly unknown[]): Task<unknown[]> {
    const values: unknown[] = []
    for (const edge of edges) {
      const { node } = edge
      const kept = node.lifetime === 'singleton' ? this.#keeperOf(node).kept.get(node.slot) : undefined
      const value = kept?.phase === 'built' ? kept.value : yield this.obtain(node, asker, args)
      if (value === undefined || value === null) checkEmpty(edge, value, asker)
      values.push(value)
    }
    return values
  }

  #keeperOf(node: Node): Builder {
    return node.owner === this.owner ? this : this.injector.builderOf(node.owner)
  }

  obtain(node: Node, asker: Frame | undefined, args = NO_ARGUMENTS): Task<unknown> {
    const { lifetime } = node
    if (typeof lifetime === 'object') return this.#keeperOf(node).#inScope(lifetime, node, asker)
    const builder = lifetime === 'singleton' ? this.#keeperOf(node) : this
    const isTaken = node.cycle || (lifetime === 'singleton' && builder.kept.has(node.slot))
    return isTaken ? builder.#join(node, asker, args) : builder.#create(new Frame(builder, node, asker, args))
  }

  /** For a node that someone may be building already: waits for them, unless they are waiting for us. */
  *#join(node: Node, asker: Frame | undefined, args: readonly unknown[]): Task<unknown> {
    for (;;) {
      const kept = node.lifetime === 'singleton' ? this.kept.get(node.slot) : undefined
      if (kept?.phase === 'built') return kept.value
      const lead = kept?.lead ?? (node.cycle && this.#cycles?.get(node.cycle)?.lead)
      if (!lead || asker?.isWithin(lead)) {
        if (!kept) return yield* this.#create(new Frame(this, node, asker, args))
        if (kept.phase === 'made') return kept.value
        throw neededWhileBeingBuilt(node, asker)
      }
      awaited = lead.step
      yield lead.ended()
      if (lead.phase === 'failed') throw lead.error
    }
  }

  *#inScope(scope: Scope, node: Node, asker: Frame | undefined): Task<unknown> {
    this.#scopeIds ??= new Map()
    this.#scoped ??= new WeakMap()
    const id = this.#scopeIds.get(node.slot) ?? {}
    const settled = this.#scoped
    this.#scopeIds.set(node.slot, id)
    const create = this.#create(new Frame(this, node, asker, NO_ARGUMENTS))
    const stored = scope.get(id, () => {
      const boxed = runTask(inBox(create))
      if (Array.isArray(boxed)) return boxed[0]
      // The scope keeps the promise, but once it is settled a provider must get the value without waiting.
      const promise: Promise<unknown> = boxed.then(box => {
        settled.set(promise, box)
        return box[0]
      })
      settled.set(promise, [])
      return promise
    })
    const box = stored instanceof Promise ? settled.get(stored) : [stored]
    if (box?.length === 0) awaited = node
    return box?.length === 0 ? yield stored as Promise<unknown> : (box ?? [stored])[0]
  }

  *#create(frame: Frame): Task<unknown> {
    const node = frame.step
    const cycle = node.cycle && this.#enterCycle(node.cycle, frame)
    if (node.lifetime === 'singleton') this.kept.set(node.slot, frame)
    try {
      const needs = cycle ? yield* cycle.needsOf(frame) : yield* this.#values(node.needs, frame, frame.callerArguments)
      const { state } = this.injector
      if (state === 'stopping' || state === 'stopped') {
        if (node.origin === 'constructor' || node.origin === 'factory')
          throw usedAfterShutdown(`${node.label} would be built`)
      }
      let value = this.#call(frame, needs)
      if ((node.origin === 'factory' || node.origin === 'external') && isThenable(value))
        value = yield* this.#wait(frame, value)
      frame.value = value
      if (node.isWrapper) frame.wrapped = needs[0]
      frame.phase = 'made'
      if (node.origin === 'constructor' || node.origin === 'factory') this.hasBuiltReal = true

      if (cycle) return yield* cycle.made(frame)
      if (node.fields.length > 0) yield* this.fill(frame)
      const starting = this.start(frame)
      if (starting) yield* starting
      frame.end('built')
      return value
    } catch (error) {
      for (const failed of cycle?.lead === frame ? cycle.frames : [frame]) {
        if (this.kept.get(failed.step.slot) === failed) this.kept.delete(failed.step.slot)
        failed.end('failed', error)
      }
      throw error
    } finally {
      if (node.cycle && cycle?.lead === frame) this.#cycles?.delete(node.cycle)
    }
  }

  #enterCycle(id: object, frame: Frame): CycleBuild {
    this.#cycles ??= new Map()
    const cycle = this.#cycles.get(id) ?? new CycleBuild(this, frame)
    this.#cycles.set(id, cycle)
    cycle.frames.push(frame)
    frame.lead = cycle.lead
    return cycle
  }

  *fill(frame: Frame): Task<void> {
    const { fields } = frame.step
    assignFields(frame.value as object, fields, yield* this.#values(fields, frame, NO_ARGUMENTS))
  }

  values(edges: readonly Edge[], asker: Frame): Task<unknown[]> {
    return this.#values(edges, asker, asker.callerArguments)
  }

  /** Runs an object's start hooks. Gives a task only if they have to be waited for. */
  start(frame: Frame): Task<unknown> | undefined {
    const { origin, onStart, onStop } = frame.step
    if ((origin === 'wiring' || origin === 'link') && onStart.length + onStop.length === 0) return undefined
    const starting = this.#call(frame, undefined) as Promise<void> | undefined
    return starting && this.#wait(frame, starting)
  }

  /** Runs a user's code: a node's `make` with its needs, or without them its start hooks. */
  #call(frame: Frame, needs: unknown[] | undefined): unknown {
    const outer = running
    const began = now()
    running = frame
    try {
      return needs
        ? frame.step.make(needs, frame)
        : this.injector.lifecycle.start(frame.value, frame.step, frame.wrapped)
    } catch (error) {
      throw failedIn(frame, error)
    } finally {
      running = outer
      frame.milliseconds += now() - began
    }
  }

  *#wait(frame: Frame, promise: PromiseLike<unknown>): Task<unknown> {
    const began = now()
    awaited = frame.step
    this.waiting.add(frame)
    try {
      return yield promise
    } catch (error) {
      throw failedIn(frame, error)
    } finally {
      this.waiting.delete(frame)
      frame.milliseconds += now() - began
    }
  }
}

/** A field that nothing is injected into keeps its initial value. */
export function assignFields(
  object: object,
  fields: readonly { readonly field: string | symbol }[],
  values: readonly unknown[],
): void {
  for (const [index, { field }] of fields.entries()) {
    if (values[index] !== undefined) (object as Record<string | symbol, unknown>)[field] = values[index]
  }
}

function* inBox(task: Task<unknown>): Task<unknown[]> {
  return [yield* nested(task)]
}
