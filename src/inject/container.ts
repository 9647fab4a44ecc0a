import './dispose-symbols.js'
import type { AnyClass } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { usedAfterShutdown } from './building/build-faults.js'
import { Builder } from './building/builder.js'
import { describePlan } from './describe.js'
import type { Description } from './description.js'
import { type Fault, faultsOf, InjigError, throwIfAny } from './errors.js'
import type { Injector, LifecycleOptions, OwnInjector } from './injector.js'
import { printValue } from './keys/print-value.js'
import type { KeyLike, Unchecked } from './keys/types.js'
import type { Module } from './modules/declarations.js'
import type { Owner } from './modules/level.js'
import { frozen } from './modules/module.js'
import { assignFields, spreadLast } from './plan/construction.js'
import type { Edge, Lifecycle } from './plan/node.js'
import type { Plan } from './plan/plan.js'
import type { Request } from './plan/requests.js'
import { classPoints } from './points/class-points.js'
import { callableOf, functionPoints } from './points/function-points.js'
import { requestFor } from './points/point.js'
import { runTask, type Task } from './task.js'

export interface ContainerOptions extends LifecycleOptions {
  /**
   * The injector that keeps some of this plan's objects: the parent of a child, or the injector of the `shared`
   * modules.
   */
  readonly outer?: Container | undefined
  /** Any value that the creator's providers need at build time. A harness passes the test's `MockKit` here. */
  readonly attachment?: unknown
  /**
   * True if the creator, such as a harness, will call `stop()` and report its faults. They then cause no unhandled
   * rejection.
   */
  readonly isSupervised?: boolean
  /** Called with each child injector that is made, and with the children of those. */
  readonly onChild?: (child: Container) => void
}

/**
 * The `Injector`. It holds a plan, which grows as more keys are asked for, builds that plan's objects, and stops them.
 */
export class Container implements OwnInjector {
  readonly #options: ContainerOptions
  readonly #builder: Builder
  readonly #lifecycle: Lifecycle
  #plan: Plan
  #state: Injector['state'] = 'starting'
  #started: { startup: Plan['startup']; done: Promise<void> | undefined } | undefined
  #children: Set<Container> | undefined
  #stopping: Promise<Fault[]> | undefined
  #terminated: Promise<void> | undefined
  #onStop: ((faults: Promise<Fault[]>) => void) | undefined
  #failure: { error: unknown } | undefined
  #wasShutDownByUser = false

  constructor(plan: Plan, options: ContainerOptions) {
    this.#plan = plan
    this.#options = options
    this.#builder = new Builder(this, plan.source.owner)
    this.#lifecycle = plan.surroundings.extensions.createLifecycle(options, options.outer?.lifecycle)
  }

  get state() {
    return this.#state
  }
  get plan(): Plan {
    return this.#plan
  }
  get lifecycle(): Lifecycle {
    return this.#lifecycle
  }
  get options(): ContainerOptions {
    return this.#options
  }
  get hasBuiltReal(): boolean {
    return this.#builder.hasBuiltReal
  }

  /** The builder that keeps the objects of the nodes with this owner. */
  builderOf(owner: Owner): Builder {
    const { outer } = this.#options
    return owner === this.#builder.owner || !outer ? this.#builder : outer.builderOf(owner)
  }

  afterStop(cleanup: () => void): void {
    this.#lifecycle.afterStop(cleanup)
  }

  async get(key: KeyLike): Promise<Unchecked> {
    return (await this.valuesFor({ points: requestFor(key, 'get()') }))[0]
  }

  getSync(key: KeyLike): Unchecked {
    const points = requestFor(key, 'getSync()')
    const edges = this.edgesFor({ points })
    if (Array.isArray(edges)) return edges[0] && this.#builder.buildSync(edges[0], 'getSync')
    // Any fault in the plan is reported when the user follows the advice below and calls `get`.
    edges.catch(() => {})
    throw new InjigError({
      code: 'async-needed',
      problem: `getSync cannot wait for the class files that ${printType(points[0].type)} needs`,
      fix: 'Use: await injector.get(…)',
    })
  }

  async invoke(...args: unknown[]): Promise<Unchecked> {
    const callable = callableOf(args, 'invoke()')
    const points = functionPoints(callable)
    const values = await this.valuesFor({ points, by: 'invoke()' })
    return callable.run(...(points.at(-1)?.rest ? spreadLast(values) : values))
  }

  async injectMembers<T extends object>(object: T): Promise<T> {
    const owner: AnyClass | undefined =
      Object(object) === object ? Object.getPrototypeOf(object)?.constructor : undefined
    const fields = owner && classPoints(owner, undefined, this.#plan.surroundings.extensions.classes).fields
    if (!fields?.size) {
      throw new InjigError({
        code: 'no-injected-fields',
        problem: `injectMembers() finds no field to fill in ${printValue(object)}`,
        fix: 'Type its fields as Injected<T>, which needs the compile step, or list them in `static injectFields`.',
      })
    }
    const values = await this.valuesFor({ points: [...fields.values()], by: owner?.name, isOfObject: true })
    assignFields(object, fields.keys(), values)
    return object
  }

  async child(...modules: Module[]): Promise<Injector> {
    this.#requireOpen('a child is asked for')
    const plan = await runTask(this.#plan.forChild(frozen(modules)))
    this.#requireOpen('a child is asked for')
    const child = new Container(plan, { ...this.#options, outer: this, isSupervised: false })
    this.#children ??= new Set()
    this.#children.add(child)
    this.#options.onChild?.(child)
    return child.startOrStop()
  }

  describe(): Description {
    return describePlan(this.#plan, ({ storage }) => this.builderOf(storage.owner).kept[storage.slot])
  }

  /**
   * The object of an edge that is planned already. It throws if the object is not built and cannot be built at once.
   */
  valueAt(edge: Edge): unknown {
    return this.#builder.buildSync(edge, 'Provider')
  }

  /** Plans and builds what some points ask for. Gives a promise only if it has to wait. */
  valuesFor(request: Request): unknown[] | Promise<unknown[]> {
    const edges = this.edgesFor(request)
    return Array.isArray(edges) ? this.#builder.build(edges) : edges.then(planned => this.#builder.build(planned))
  }

  /** Plans what some points ask for, and builds nothing. Gives a promise only if it has to wait. */
  edgesFor(request: Request): Edge[] | Promise<Edge[]> {
    if (this.#state === 'stopped') throw usedAfterShutdown('something is asked for')
    return this.#plan.edgesFor(request.points) ?? runTask(this.#extend(plan => plan.withRequest(request), request))
  }

  async addModules(modules: Module): Promise<void> {
    await runTask(this.#extend(plan => plan.withModules(modules), { points: [] }))
  }

  *#extend(next: (plan: Plan) => Task<Plan>, { points }: Request): Task<Edge[]> {
    for (;;) {
      const base = this.#plan
      const plan = yield* next(base)
      // Another request may have extended the plan while this request waited for a file. If so, plan again on top of
      // that.
      if (this.#plan !== base) continue
      this.#plan = plan
      return plan.edgesFor(points) ?? []
    }
  }

  /** Builds listeners and eager objects, once for each set of modules. Gives a promise only if it has to wait. */
  start(): Promise<void> | undefined {
    const { startup } = this.#plan
    if (this.#started?.startup !== startup) {
      const isEmpty = startup.listeners.length + startup.eager.length === 0
      if (isEmpty && this.#state === 'starting') this.#state = 'running'
      this.#started = { startup, done: isEmpty ? undefined : this.#runStartup(startup) }
    }
    return this.#started.done
  }

  async #runStartup({ listeners, eager }: Plan['startup']): Promise<void> {
    try {
      this.#lifecycle.listen(await this.#builder.build(listeners))
      await this.#builder.build(eager)
      this.#requireOpen('the start would end')
      this.#state = 'running'
      await this.#lifecycle.announceStart()
    } catch (error) {
      this.#failure ??= { error }
      throw error
    }
  }

  /** Starts the injector. If that fails, it stops whatever had started, and throws the faults of both. */
  async startOrStop(): Promise<this> {
    try {
      await this.start()
      return this
    } catch (error) {
      const faults = await this.stop()
      throwIfAny(faults.length > 0 ? [...faultsOf(error), ...faults] : [])
      throw error
    }
  }

  get terminated(): Promise<void> {
    this.#terminated ??= new Promise<Fault[]>(resolve => {
      if (this.#stopping) resolve(this.#stopping)
      else this.#onStop = resolve
    }).then(throwIfAny)
    if (this.#options.isSupervised) this.#terminated.catch(() => {})
    return this.#terminated
  }

  shutdown(): Promise<void> {
    this.#wasShutDownByUser = true
    return this.requestShutdown()
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.shutdown()
  }

  requestShutdown(): Promise<void> {
    this.stop()
    return this.terminated
  }

  /** Shuts down, and gives the faults. If the user has called `shutdown()`, that call got them, and this gives none. */
  stop(): Promise<Fault[]> {
    if (this.#stopping) return this.#wasShutDownByUser ? this.#stopping.then(() => []) : this.#stopping
    this.#state = 'stopping'
    this.#stopping = this.#stop()
    this.#onStop?.(this.#stopping)
    return this.#stopping
  }

  async #stop(): Promise<Fault[]> {
    // The caller may be a constructor or a start hook. Wait one tick, so that its build is listed as under way.
    await undefined
    const faults: Fault[] = []
    for (const child of [...(this.#children ?? [])].reverse()) faults.push(...(await child.stop()))
    const { leftovers } = this.#builder
    if (leftovers) faults.push(...(await leftovers.settle(this.#options.stopTimeout, !!this.#options.isSupervised)))
    faults.push(...(await this.#lifecycle.stop(this.#failure, () => this.#close())))
    return faults
  }

  #close(): void {
    this.#state = 'stopped'
    const { outer } = this.#options
    if (outer) outer.#children?.delete(this)
  }

  #requireOpen(what: string): void {
    if (this.#stopping) throw usedAfterShutdown(what)
  }
}
