import type { LifecycleOptions } from '../inject/injector.js'
import type { Module } from '../inject/modules/declarations.js'
import { type Level, Owner } from '../inject/modules/level.js'
import { frozen, override } from '../inject/modules/module.js'
import { checkOptions, injectorSettings } from '../inject/options.js'
import { Plan, PlanCache } from '../inject/plan/plan.js'
import type { Extensions } from '../inject/plan/planner.js'
import type { PlanSource } from '../inject/plan/reading.js'
import type { Request } from '../inject/plan/requests.js'
import type { Task } from '../inject/task.js'
import type { Doubles } from '../mocks/spies/doubles.js'
import { HARNESS_RULES, type HarnessOptions } from './options.js'
import { harnessExtensions } from './policy.js'
import { SharedObjects } from './shared-objects.js'

/** What one call of `harness()` decided. */
export interface Settings {
  readonly options: HarnessOptions
  readonly doubles: Doubles
  readonly extensions: Extensions
  readonly profiles: ReadonlySet<string>
  readonly lifecycle: LifecycleOptions
  readonly shared: SharedObjects | undefined
}

/** A harness's settings and layers of modules, and the plans made from them. */
export class Blueprint {
  readonly #plans = new PlanCache()
  readonly #source: PlanSource

  private constructor(
    readonly settings: Settings,
    readonly modules: Module,
    /** The layers that `with` and `start` added. */
    readonly layers: readonly (readonly Module[])[],
  ) {
    this.#source = { modules, owner: new Owner(), checksAll: false }
  }

  static of(options: HarnessOptions, ownDoubles: Doubles): Blueprint {
    checkOptions(options, HARNESS_RULES, 'harness()')
    const { profiles, stopTimeout } = injectorSettings(options)
    const lifecycle = { stopTimeout, objectHooks: options.lifecycle ?? true }
    const shared = options.shared && new SharedObjects(frozen(options.shared), profiles, lifecycle)
    const modules = [shared?.modules, options.overrides].reduce<Module>(
      (below, layer) => (layer ? override(below).with([layer]) : below),
      frozen(options.modules ?? []),
    )
    const extensions = harnessExtensions(options.autoMock)
    const doubles = options.doubles ?? ownDoubles
    return new Blueprint({ options: { ...options }, doubles, extensions, profiles, lifecycle, shared }, modules, [])
  }

  with(layer: readonly Module[]): Blueprint {
    if (layer.length === 0) return this
    return new Blueprint(this.settings, override(this.modules).with(...layer), [...this.layers, layer])
  }

  /** This blueprint with those layers of another that it lacks. */
  including({ layers }: Blueprint): Blueprint {
    const isKnown = (layer: readonly Module[]) =>
      this.layers.some(own => own.length === layer.length && own.every((module, index) => module === layer[index]))
    return layers.reduce<Blueprint>((blueprint, layer) => (isKnown(layer) ? blueprint : blueprint.with(layer)), this)
  }

  cachedPlan(requests: readonly Request[]): Plan | undefined {
    return this.#plans.peek(requests)
  }

  plan(requests: readonly Request[]): Task<Plan> {
    return this.#plans.get(requests, () => this.#planAnew(requests))
  }

  *#planAnew(requests: readonly Request[]): Task<Plan> {
    const { extensions, profiles, shared } = this.settings
    const sharedPlan = shared && (yield* shared.plan())
    return yield* Plan.create({ extensions, profiles, shared: sharedPlan?.state.nodes }, this.#source, requests)
  }

  readLevel(): Level {
    return Plan.levelOf({ ...this.settings, shared: undefined }, this.#source)
  }
}
