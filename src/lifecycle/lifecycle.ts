import type { ClassReader } from '../inject/class-reader.js'
import { TIMED_OUT, within } from '../inject/clock.js'
import { type Fault, InjigError, messageOf, throwIfAny } from '../inject/errors.js'
import type { Lifecycle, LifecycleOptions } from '../inject/extensions.js'
import type { Hook } from '../inject/modules/declarations.js'
import type { Node } from '../inject/plan/node.js'
import { isThenable, runTask, type Task } from '../inject/task.js'
import { UNMANAGED } from '../inject/unmanaged.js'
import { borrowsHooks, type HookName, startHooksOf, stopHooksOf } from './hooks.js'
import { Listeners } from './listeners.js'

interface Started {
  readonly value: unknown
  readonly node: Node
  /** Whether its own stop methods count: the injector made it, and they are not another object's. */
  readonly hasOwnHooks: boolean
  onStart: readonly Hook[]
  onStop: readonly Hook[]
}

const NONE: readonly never[] = []

/** Starts each object once, and stops them in reverse order. */
export class ObjectLifecycle implements Lifecycle {
  /** In order of start; by the object, so that one under several keys is here once. */
  readonly #started = new Map<unknown, Started>()
  /** Objects that a factory giving them again must not cause to start: not ours, still starting, or not recorded. */
  #seen: WeakSet<object> | undefined
  #listeners: Listeners | undefined
  #cleanups: (() => void)[] | undefined
  #isClosed = false

  constructor(
    private readonly options: LifecycleOptions,
    private readonly frameworks: ClassReader,
    private readonly parent: ObjectLifecycle | undefined,
  ) {}

  start(value: unknown, node: Node, wrapped: unknown): Promise<void> | undefined {
    if (value === undefined || value === null) return undefined
    const object = typeof value === 'object' || typeof value === 'function' ? value : undefined
    const isMade = object && (node.origin === 'constructor' || node.origin === 'factory') && !this.#knows(object)
    if (!isMade && node.onStart.length + node.onStop.length === 0) return void (object && this.#see(object))
    if (object && Reflect.get(object, UNMANAGED) === true) return undefined

    let hasOwnHooks = !!isMade && this.options.objectHooks
    let methods = object && hasOwnHooks ? startHooksOf(object, this.frameworks) : NONE
    if (object && hasOwnHooks && (node.isWrapper || node.lifetime !== 'singleton')) {
      const all = [...methods, ...stopHooksOf(object, this.frameworks)]
      hasOwnHooks = all.length > 0 && !(node.isWrapper && borrowsHooks(object, wrapped, all))
      if (!hasOwnHooks) methods = NONE
    }

    const earlier = isMade ? undefined : this.#started.get(value)
    const started = (object && earlier) || { value, node, hasOwnHooks, onStart: NONE, onStop: NONE }
    const onStart = node.onStart.length > 0 ? node.onStart.filter(hook => !started.onStart.includes(hook)) : NONE
    if (methods.length + onStart.length === 0 && !this.#isClosed) return void this.#record(started, node)
    if (object) this.#see(object)
    return runTask(this.#runStart(started, node, methods, onStart)) as Promise<void> | undefined
  }

  *#runStart(started: Started, node: Node, methods: readonly HookName[], onStart: readonly Hook[]): Task<void> {
    const { value } = started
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
      // If one hook ran and a later one failed, there is something to stop.
      if (done > 0 || steps.length === 0) this.#record(started, node)
      // Shutdown gave up waiting for this one. Its errors can only surface as unhandled.
      if (this.#isClosed) void this.#stopObjects().then(throwIfAny)
    }
  }

  #record(started: Started, node: Node): void {
    if (node.onStop.length > 0) started.onStop = [...new Set([...started.onStop, ...node.onStop])]
    const { value, hasOwnHooks, onStop } = started
    const isObject = typeof value === 'object' || typeof value === 'function'
    // A singleton keeps its place in the order in any case: another of its keys may yet bring a stop hook.
    if (hasOwnHooks || onStop.length > 0 || node.lifetime === 'singleton')
      this.#started.set(isObject ? value : started, started)
  }

  #knows(object: object): boolean {
    return this.#started.has(object) || !!this.#seen?.has(object) || (!!this.parent && this.parent.#knows(object))
  }

  #see(object: object): void {
    this.#seen ??= new WeakSet()
    this.#seen.add(object)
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
    // An object whose build outlasted the wait for it may arrive while the others stop.
    while (this.#started.size > 0) {
      const all = [...this.#started.values()].reverse()
      this.#started.clear()
      for (const started of all) {
        for (const step of this.#stopSteps(started, faults))
          await this.#attempt(step, started.node.label, started.node, faults)
      }
    }
    return faults
  }

  #stopSteps({ value, node, hasOwnHooks, onStop }: Started, faults: Fault[]): readonly (() => unknown)[] {
    if (onStop.length > 0) return onStop.map(hook => () => hook(value))
    try {
      const methods = hasOwnHooks ? stopHooksOf(value as object, this.frameworks) : NONE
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
        at: node?.place?.(),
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
  return { code: 'stop-failed', problem: `${name} failed to stop: ${messageOf(cause)}`, at: node?.place?.(), cause }
}
