import { usedAfterShutdown } from '../inject/build/build-faults.js'
import { now } from '../inject/clock.js'
import { Container } from '../inject/container.js'
import { type Fault, InjigError, throwIfAny } from '../inject/errors.js'
import type { Module } from '../inject/modules/module.js'
import type { Plan } from '../inject/plan/plan.js'
import type { Request } from '../inject/plan/requests.js'
import { isThenable, nested, runTask, type Task } from '../inject/task.js'
import { waitUntilHealthy } from '../lifecycle/health.js'
import { HealthCheck } from '../lifecycle/keys.js'
import { MockKit } from '../mocks/mock-kit.js'
import type { Blueprint } from './blueprint.js'
import { type Callback, invoke } from './callback.js'
import { faultsWithGraph, loadGraphWriter, reportWithGraph } from './graphs.js'
import { unusedBindings, unusedMocks } from './guards.js'
import { RequestedMocks } from './mock-suppliers.js'
import { failureReport } from './report.js'
import type { CallUser, RunningTest } from './runner.js'

export interface InjectedTest {
  readonly blueprint: Blueprint
  readonly callback: Callback
  /** Its `it.with` modules. */
  readonly own: readonly Module[]
}

/** The share of a test's timeout spent waiting for health, so that giving up is reported before the timeout is. */
const PATIENCE = 0.8

/** One attempt at one test: its injector and its mocks. */
export class TestRun {
  readonly #kit: MockKit
  /** What a child injector uses is used. */
  readonly #children: Container[] = []
  #blueprint: Blueprint
  #container: Container | undefined
  #opening: Container | Promise<Container> | undefined
  /** The guards' findings, for the report if the body failed before they could be raised. */
  #suspect: (() => Fault[]) | undefined
  #requestedMocks: RequestedMocks | undefined
  #isFinished = false
  #isReported = false

  constructor(
    private readonly test: RunningTest,
    blueprint: Blueprint,
    private readonly requests: readonly Request[],
  ) {
    this.#blueprint = blueprint
    this.#kit = new MockKit(blueprint.settings.doubles, { strict: blueprint.settings.options.strictMocks ?? false })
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
    const plan = yield* this.#blueprint.plan(this.requests)
    return this.#contain(plan, shared && (yield* nested(shared.start(yield* shared.plan()))))
  }

  #contain(plan: Plan, outer: Container | undefined): Container {
    if (this.#isFinished) throw usedAfterShutdown('the test would start')
    const { lifecycle } = this.#blueprint.settings
    const { stopTimeout, objectHooks } = lifecycle
    const onChild = (child: Container) => this.#children.push(child)
    this.#container = new Container(plan, {
      stopTimeout,
      objectHooks,
      outer,
      attachment: this.#kit,
      isSupervised: true,
      onChild,
    })
    this.#requestedMocks = this.#kit.namedMocks = new RequestedMocks(this.#container)
    return this.#container
  }

  /** Gives what the hook gives, boxed. */
  *hook(callback: Callback, by: string, callUser: CallUser): Task<unknown[]> {
    const container = yield* this.#open()
    const values = yield* settled(container.valuesFor({ points: callback.points, by }))
    const result = invoke(callback, [], values, callUser)
    return [isThenable(result) ? yield result : result]
  }

  *body({ callback, own }: InjectedTest, row: readonly unknown[], callUser: CallUser): Task<void> {
    const container = yield* this.start()
    const values = yield* settled(container.valuesFor({ points: callback.points }))
    if (!this.#blueprint.settings.options.allowUnused) {
      this.#suspect = () => {
        const injectors = [container, ...this.#children]
        if (!injectors.some(each => each.hasBuiltReal)) return []
        const states = injectors.map(each => each.plan.state)
        const isUsed = (mock: object) => this.#requestedMocks?.handedOut?.has(mock) || this.#kit.wasCalled(mock)
        const mocks = unusedMocks(container.plan, states, callback.points, values, isUsed)
        return own.length === 0 ? mocks : [...mocks, ...unusedBindings(container.plan, states, own)]
      }
    }
    const result = invoke(callback, row, values, callUser)
    if (isThenable(result)) yield result
    const faults = this.#suspect?.() ?? []
    this.#suspect = undefined
    throwIfAny(faults)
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

  report(): string {
    this.#isReported = true
    const container = this.#container
    const report = container ? failureReport(container.plan, this.#kit.madeUp(), this.#suspect?.() ?? []) : ''
    return reportWithGraph(report, this.test.name, container)
  }

  async finish(): Promise<Fault[]> {
    this.#isFinished = true
    try {
      const faults = (await this.#container?.stop()) ?? []
      return this.#isReported ? faults : faultsWithGraph(faults, this.test.name, this.#container)
    } finally {
      this.#kit.release()
    }
  }
}

function* settled(values: unknown[] | Promise<unknown[]>): Task<unknown[]> {
  return Array.isArray(values) ? values : yield* nested(values)
}
