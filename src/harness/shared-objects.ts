import { extensions } from '../extensions.js'
import { Container } from '../inject/container.js'
import { faultsOf, throwIfAny } from '../inject/errors.js'
import type { LifecycleOptions } from '../inject/injector.js'
import type { Module } from '../inject/modules/declarations.js'
import { Owner } from '../inject/modules/level.js'
import { Plan } from '../inject/plan/plan.js'
import type { Task } from '../inject/task.js'
import type { Runner, RunningTest } from './runner.js'

/** The injector of a harness's `shared` modules, which outlives each test. Nothing in it is ever a mock. */
export class SharedObjects {
  /** The suites in which the harness was made or used. The shared objects stop when such a suite ends. */
  readonly #owners = new WeakSet<object>()
  /** The running suites whose tests have used the shared objects. There are several only if suites run concurrently. */
  readonly #users = new Set<object>()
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

  /**
   * Makes the suite that is being collected or set up an owner of the shared objects, unless a suite around it is one.
   */
  stopAfterSuite(runner: Runner): void {
    const suite = runner.collecting().some(each => this.#owners.has(each)) ? undefined : runner.suiteWithTeardown()
    if (suite) this.#owners.add(suite)
  }

  /**
   * Keeps the shared objects until the end of the outermost owner around this test, or else of its file. This is
   * decided as each test runs, because without isolation a harness outlives the file that made it.
   */
  keepFor({ suites, afterSuite }: RunningTest): void {
    const suite = suites.find(each => this.#owners.has(each)) ?? suites[0]
    if (!suite || this.#users.has(suite)) return
    this.#users.add(suite)
    afterSuite(suite, async () => {
      this.#users.delete(suite)
      if (this.#users.size > 0) return
      const container = this.#container
      this.#container = this.#starting = undefined
      throwIfAny((await container?.stop()) ?? [])
    })
  }
}
