import { TIMED_OUT, within } from '../inject/clock.js'
import { type Fault, InjigError, messageOf, throwIfAny } from '../inject/errors.js'
import type { LifecycleOptions } from '../inject/injector.js'
import type { Lifecycle, Node } from '../inject/plan/node.js'
import { isThenable, runTask, type Task } from '../inject/task.js'
import { UNMANAGED } from '../inject/unmanaged.js'
import { borrowsHooks, type HookFinder, type HookName } from './hooks.js'
import { Listeners } from './listeners.js'
import { type Started, StartedObjects } from './started.js'

const NONE: readonly never[] = []

/** Starts each object once, and stops them in reverse order. */
export class ObjectLifecycle implements Lifecycle {
  readonly #started: StartedObjects
  #listeners: Listeners | undefined
  #cleanups: (() => void)[] | undefined
  #isClosed = false

  constructor(
    private readonly options: LifecycleOptions,
    private readonly finders: { readonly start: HookFinder; readonly stop: HookFinder },
    parent: ObjectLifecycle | undefined,
  ) {
    this.#started = new StartedObjects(parent ? parent.#started : undefined)
  }

  start(value: unknown, node: Node, needs: readonly unknown[]): Promise<void> | undefined {
    if (value === undefined || value === null) return undefined
    const object = typeof value === 'object' || typeof value === 'function' ? value : undefined
    const { kind } = node.provider
    const { onStart, onStop } = node
    const hasBindingHooks = onStart.length + onStop.length > 0
    const isMade = object && (kind === 'constructor' || (kind === 'factory' && !this.#started.knows(object)))
    if (!isMade && !hasBindingHooks) {
      if (object && (kind === 'value' || kind === 'spy' || kind === 'external')) this.#started.see(object)
      return undefined
    }
    if (object && kind !== 'constructor' && Reflect.get(object, UNMANAGED) === true) return undefined

    const hasOwnHooks = !!isMade && this.options.objectHooks && this.#ownsItsHooks(object, node, needs[0])
    const methods = object && hasOwnHooks ? this.finders.start.hooksOf(object, node) : NONE
    const earlier = object && !isMade ? this.#started.find(object) : undefined
    const started = earlier ?? { value, node, hasOwnHooks, onStart: NONE, onStop: NONE }
    if (methods.length + onStart.length === 0 && !this.#isClosed) return void this.#record(started, node, !earlier)
    if (object) this.#started.see(object)
    return runTask(this.#runStart(started, node, methods, !earlier)) as Promise<void> | undefined
  }

  /**
   * Whether to run an object's own start and stop methods. False for a decorator's result that only passes on the hooks
   * of what it wraps. False also for a transient or scoped object with no hooks, so that it is not kept in memory.
   */
  #ownsItsHooks(object: object, node: Node, wrapped: unknown): boolean {
    const { isWrapper } = node
    if (!isWrapper && node.storage.lifetime === 'singleton') return true
    const hooks = [...this.finders.start.hooksOf(object, node), ...this.finders.stop.hooksOf(object, node)]
    return hooks.length > 0 && !(isWrapper && borrowsHooks(object, wrapped, hooks))
  }

  *#runStart(started: Started, node: Node, methods: readonly HookName[], isNew: boolean): Task<void> {
    const { value } = started
    const onStart = node.onStart.filter(hook => !started.onStart.includes(hook))
    const steps = [...methods.map(name => () => callMethod(value, name)), ...onStart.map(hook => () => hook(value))]
    started.onStart = [...started.onStart, ...onStart]
    let done = 0
    try {
      for (const step of steps) {
        const result = step()
        if (isThenable(result)) yield result
        done++
      }
    } finally {
      // If one start hook succeeded and a later hook failed, the object must still be stopped.
      if (done > 0 || steps.length === 0) this.#record(started, node, isNew)
      // Shutdown has ended without this object, so stop it now. No caller is left, so a fault becomes an unhandled
      // rejection.
      if (this.#isClosed) void this.#stopObjects().then(throwIfAny)
    }
  }

  #record(started: Started, node: Node, isNew: boolean): void {
    const { onStop } = node
    if (onStop.length > 0) started.onStop = [...new Set([...started.onStop, ...onStop])]
    // A singleton is recorded even with no stop hook, because a binding of another key may give it one later.
    if (isNew && (started.hasOwnHooks || started.onStop.length > 0 || node.storage.lifetime === 'singleton'))
      this.#started.add(started)
  }

  afterStop(cleanup: () => void): void {
    this.#cleanups ??= []
    if (this.#isClosed) cleanup()
    else this.#cleanups.push(cleanup)
  }

  listen(listeners: readonly unknown[]): void {
    this.#listeners ??= new Listeners()
    this.#listeners.add(listeners)
  }

  announceStart(): Promise<void> | undefined {
    return this.#listeners?.announceStart()
  }

  async stop(failure: { readonly error: unknown } | undefined, close: () => void): Promise<Fault[]> {
    const faults = await this.#stopObjects()
    this.#isClosed = true
    close()
    const [first, ...more] = faults
    const error = failure ? failure.error : first && this.#listeners && new InjigError(first, ...more)
    for (const { name, tell } of this.#listeners?.toStop(error) ?? NONE)
      await this.#attempt(tell, name, undefined, faults)
    for (const cleanup of this.#cleanups ?? NONE) await this.#attempt(cleanup, 'a spy', undefined, faults)
    return faults
  }

  async #stopObjects(): Promise<Fault[]> {
    const faults: Fault[] = []
    // The outer loop catches an object whose build was too slow to wait for, and that started while the others were
    // stopping.
    for (let all = this.#started.takeAll(); all.length > 0; all = this.#started.takeAll()) {
      for (let next = this.#nextToStop(all, faults); next; next = this.#nextToStop(all, faults)) {
        for (const step of next.steps) await this.#attempt(step, next.node.label, next.node, faults)
      }
    }
    return faults
  }

  /** Takes objects off the end of a list until it finds one with a stop hook, and gives that object's steps. */
  #nextToStop(all: Started[], faults: Fault[]) {
    for (let started = all.pop(); started; started = all.pop()) {
      const steps = this.#stopSteps(started, faults)
      if (steps.length > 0) return { steps, node: started.node }
    }
    return undefined
  }

  #stopSteps({ value, node, hasOwnHooks, onStop }: Started, faults: Fault[]): readonly (() => unknown)[] {
    if (onStop.length > 0) return onStop.map(hook => () => hook(value))
    try {
      const methods = hasOwnHooks ? this.finders.stop.hooksOf(value as object, node) : NONE
      return methods.length > 0 ? methods.map(name => () => callMethod(value, name)) : NONE
    } catch (cause) {
      faults.push(stopFailed(node.label, node, cause))
      return NONE
    }
  }

  async #attempt(step: () => unknown, name: string, node: Node | undefined, faults: Fault[]): Promise<void> {
    const { stopTimeout } = this.options
    try {
      const result = step()
      if (!isThenable(result) || (await within(stopTimeout, result)) !== TIMED_OUT) return
      faults.push({
        code: 'stop-timeout',
        problem: `${name} did not stop within ${stopTimeout} ms`,
        at: node?.place,
        fix: 'Let its stop hook end, or raise stopTimeout. If it waits for a fake timer, switch back to real ones first.',
      })
    } catch (cause) {
      faults.push(stopFailed(name, node, cause))
    }
  }
}

function callMethod(object: unknown, name: HookName): unknown {
  return Reflect.apply(Reflect.get(object as object, name), object, [])
}

function stopFailed(name: string, node: Node | undefined, cause: unknown): Fault {
  return { code: 'stop-failed', problem: `${name} failed to stop: ${messageOf(cause)}`, at: node?.place, cause }
}
