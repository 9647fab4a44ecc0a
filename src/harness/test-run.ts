import type { Body } from '../guards/body.js'
import { TestGuards } from '../guards/test-guards.js'
import { usedAfterShutdown } from '../inject/building/build-faults.js'
import { now } from '../inject/clock.js'
import { Container } from '../inject/container.js'
import { type Fault, faultsOf, InjigError } from '../inject/errors.js'
import type { Module } from '../inject/modules/declarations.js'
import type { Plan } from '../inject/plan/plan.js'
import type { Request } from '../inject/plan/requests.js'
import { isThenable, nested, runTask, type Task } from '../inject/task.js'
import { waitUntilHealthy } from '../lifecycle/health.js'
import { HealthCheck } from '../lifecycle/keys.js'
import { functionMetadata } from '../metadata/read.js'
import { MockKit } from '../mocks/mock-kit.js'
import type { Blueprint } from './blueprint.js'
import { type Callback, injectionOf, invoke } from './callback.js'
import { faultsWithGraph, loadGraphWriter, reportWithGraph } from './graphs.js'
import { RequestedMocks } from './mock-suppliers.js'
import type { CallUser, RunningTest } from './runner.js'
import type { Variable } from './variables.js'

export interface InjectedTest {
  readonly blueprint: Blueprint
  readonly callback: Callback
  /** The modules that `it.with` gave this test. */
  readonly own: readonly Module[]
}

/** The result of finishing a test. */
export interface Outcome {
  /** What went wrong in the shutdown. These fail the test even if it skipped itself or was expected to fail. */
  readonly faults: readonly Fault[]
  /** The guards' faults. These count as the test's own failure, so they satisfy `it.fails`. */
  readonly findings: readonly Fault[]
  /** Lets go of the spies and their calls, and empties the variables of `inject()`. */
  readonly release: () => void
}

/** The share of a test's timeout spent waiting for health, so that giving up is reported before the timeout is. */
const PATIENCE = 0.8

/** One attempt at one test: its injector and its mocks. */
export class TestRun {
  readonly #kit: MockKit
  readonly #guards: TestGuards
  readonly #variables: Variable[] = []
  #blueprint: Blueprint
  #container: Container | undefined
  #opening: Container | Promise<Container> | undefined
  #openingFaults: readonly Fault[] = []
  #isFinished = false
  #isReported = false

  constructor(
    private readonly test: RunningTest,
    blueprint: Blueprint,
    private readonly requests: readonly Request[],
  ) {
    this.#blueprint = blueprint
    this.#kit = new MockKit(blueprint.settings.doubles, { strict: blueprint.settings.options.strictMocks ?? false })
    this.#guards = new TestGuards(test, blueprint.settings.options, this.#kit)
  }

  get blueprint(): Blueprint {
    return this.#blueprint
  }

  get isOpen(): boolean {
    return this.#container !== undefined
  }

  *#open(): Task<Container> {
    if (this.#container) return this.#container
    const loading = loadGraphWriter()
    if (loading) yield loading
    const plan = this.#blueprint.settings.shared ? undefined : this.#blueprint.cachedPlan(this.requests)
    this.#opening ??= plan ? this.#contain(plan, undefined) : runTask(this.#planAndContain())
    return this.#opening instanceof Container ? this.#opening : yield* nested(this.#opening)
  }

  *#planAndContain(): Task<Container> {
    const { shared } = this.#blueprint.settings
    try {
      const plan = yield* this.#blueprint.plan(this.requests)
      return this.#contain(plan, shared && (yield* nested(shared.start(yield* shared.plan()))))
    } catch (error) {
      this.#openingFaults = faultsOf(error)
      throw error
    }
  }

  #contain(plan: Plan, outer: Container | undefined): Container {
    if (this.#isFinished) throw usedAfterShutdown('the test would start')
    const { stopTimeout, objectHooks } = this.#blueprint.settings.lifecycle
    this.#container = new Container(plan, {
      stopTimeout,
      objectHooks,
      outer,
      attachment: this.#kit,
      isSupervised: true,
      onChild: child => this.#guards.injectors.push(child),
    })
    this.#guards.injectors.push(this.#container)
    this.#kit.namedMocks = new RequestedMocks(this.#container)
    return this.#container
  }

  /** Runs a hook. Its result is wrapped in an array, because a task's result must not be thenable. */
  *hook(callback: Callback, by: string, callUser: CallUser): Task<unknown[]> {
    const container = yield* this.#open()
    const values = yield* settled(container.valuesFor({ points: callback.points, by }))
    this.#guards.noteHook(injectionOf(callback, values))
    const result = invoke(callback, [], values, callUser)
    return [isThenable(result) ? yield result : result]
  }

  /** Gives a variable of `inject()` this test's object. */
  *fill(variable: Variable, request: Request, hasWholeBlock: boolean): Task<void> {
    const container = yield* this.#open()
    const [value] = yield* settled(container.valuesFor(request))
    // If the test is over, this hook has timed out, and the variable may belong to the next test by now.
    if (this.#isFinished) return
    this.#guards.noteVariable({ variable: variable.facts, value, hasWholeBlock })
    this.#variables.push(variable)
    variable.fill(this, value)
  }

  /** Runs the function of one of the runner's own tests, and gives what the runner is to get from it. */
  plainBody({ facts, at }: Pick<Body, 'facts' | 'at'>, invoke: () => unknown, mayTakeDone: boolean): unknown {
    if (!this.#guards.awaitsPlainBody) return invoke()
    const body = { points: [], values: [], own: [], facts, at, declarationOf: () => undefined }
    return mayTakeDone ? this.#guards.watchUntilDone(body, invoke) : runTask(this.#guards.watch(body, invoke))
  }

  *body({ callback, own }: InjectedTest, row: readonly unknown[], callUser: CallUser): Task<void> {
    const container = yield* this.start()
    const values = yield* settled(container.valuesFor({ points: callback.points }))
    const body = { ...injectionOf(callback, values), own, at: functionMetadata(callback.callable.run)?.at }
    yield* this.#guards.watch(body, () => invoke(callback, row, values, callUser))
  }

  /** Starts the eager objects and listeners, having added the layers of `blueprint` that are new. */
  *start(blueprint?: Blueprint): Task<Container> {
    const began = now()
    const container = yield* this.#open()
    if (blueprint) yield* this.#addLayers(container, blueprint)
    const starting = container.start()
    if (starting) yield starting
    if (this.#blueprint.settings.options.waitUntilHealthy) {
      const healthCheck: HealthCheck = yield* nested(container.get(HealthCheck))
      yield waitUntilHealthy(healthCheck, (this.test.timeout - (now() - began)) * PATIENCE)
    }
    return container
  }

  *#addLayers(container: Container, wanted: Blueprint): Task<void> {
    if (wanted.settings !== this.#blueprint.settings) {
      throw new InjigError({
        code: 'planned-otherwise',
        problem: 'start() was called on one harness, but this test already has its injector from another',
        fix: 'Use one harness for a test and its hooks, and derive variants from it with h.with(…).',
      })
    }
    const blueprint = this.#blueprint.including(wanted)
    if (blueprint !== this.#blueprint) yield container.addModules(blueprint.modules)
    this.#blueprint = blueprint
  }

  /** The lines to add to a failed test's error, which has this message. */
  report(message: string): string {
    this.#isReported = true
    return reportWithGraph(this.#guards.report(message), message, () => this.#factsForGraph(this.#openingFaults))
  }

  #factsForGraph(faults: readonly Fault[]) {
    return { name: this.test.name, injector: this.#container, faults, madeUp: this.#kit.unstubbed.bySuspicion() }
  }

  async finish(): Promise<Outcome> {
    this.#isFinished = true
    this.#kit.defersRestore = true
    const stopped = (await this.#container?.stop().catch(faultsOf)) ?? []
    const found = this.#guards.finish(this.#isReported || stopped.length > 0)
    const withGraph = (faults: readonly Fault[]) =>
      this.#isReported ? faults : faultsWithGraph([...faults], () => this.#factsForGraph(faults))
    return { faults: withGraph(stopped), findings: withGraph(found), release: () => this.#release() }
  }

  #release(): void {
    for (const variable of this.#variables) variable.empty(this)
    this.#kit.release()
  }
}

function* settled(values: unknown[] | Promise<unknown[]>): Task<unknown[]> {
  return Array.isArray(values) ? values : yield* nested(values)
}
