import { extensions } from '../extensions.js'
import { Container } from '../inject/container.js'
import { faultsOf, throwIfAny } from '../inject/errors.js'
import type { LifecycleOptions } from '../inject/extensions.js'
import { Owner } from '../inject/modules/level.js'
import type { Module } from '../inject/modules/module.js'
import { Plan } from '../inject/plan/plan.js'
import type { Task } from '../inject/task.js'
import type { Runner } from './runner.js'

/** The injector of a harness's `shared` modules, which outlives each test. Nothing in it is ever a mock. */
export class SharedObjects {
  readonly #stoppedAfter = new WeakSet<object>()
  #plan: Plan | undefined
  #container: Container | undefined
  #starting: Promise<Container> | undefined

  constructor(
    readonly modules: Module,
    private readonly profiles: ReadonlySet<string>,
    private readonly options: LifecycleOptions,
  ) {}

  *plan(): Task<Plan> {
    if (this.#plan) return this.#plan
    try {
      const source = { modules: this.modules, owner: new Owner(true), checksAll: true }
      const plan = yield* Plan.create({ extensions, profiles: this.profiles }, source, [])
      this.#plan ??= plan
      return this.#plan
    } catch (error) {
      const note = 'Shared objects see only the `shared` modules, and never hold a mock.'
      throwIfAny(
        faultsOf(error).map(fault => (/missing/.test(fault.code) ? { ...fault, fix: `${fault.fix}\n${note}` } : fault)),
      )
      throw error
    }
  }

  start(plan: Plan): Promise<Container> {
    this.#container ??= new Container(plan, { ...this.options, isSupervised: true })
    this.#starting ??= this.#container.startOrStop()
    return this.#starting
  }

  /** Has them stopped after the suite being collected, unless one around it does that. */
  stopAfterSuite(runner: Runner): void {
    const suites = runner.collecting()
    const innermost = suites.at(-1)
    if (!innermost || suites.some(suite => this.#stoppedAfter.has(suite))) return
    this.#stoppedAfter.add(innermost)
    runner.afterAll(async () => {
      const container = this.#container
      this.#container = this.#starting = undefined
      throwIfAny((await container?.stop()) ?? [])
    })
  }
}
