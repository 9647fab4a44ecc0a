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
import { remembered } from '../metadata/remembered.js'
import type { Doubles } from '../mocks/spies/doubles.js'
import { HARNESS_RULES, type HarnessOptions } from './options.js'
import { harnessExtensions } from './policy.js'
import { SharedObjects } from './shared-objects.js'

/** The options of one call of `harness()`, and what was made from them. `h.with(…)` shares these settings. */
export interface Settings {
  readonly options: HarnessOptions
  readonly doubles: Doubles
  readonly extensions: Extensions
  readonly profiles: ReadonlySet<string>
  readonly lifecycle: LifecycleOptions
  readonly shared: SharedObjects | undefined
}

/** The options of `harness()` that decide which objects a test gets. */
const WIRING_OPTIONS = ['modules', 'overrides', 'shared', 'autoMock', 'doubles'] as const

/**
 * All that a test's injector is planned from: a harness's settings and its layers of modules. A blueprint also caches
 * the plans made from it.
 */
export class Blueprint {
  readonly #plans = new PlanCache()
  readonly #source: PlanSource
  /** The results of `above`, kept so that the tests of a block share one blueprint, and so its cached plans. */
  readonly #stacked = new WeakMap<Blueprint, Blueprint>()

  private constructor(
    readonly settings: Settings,
    readonly modules: Module,
    /** The modules of each call of `with` or `start` that led to this blueprint, the lowest layer first. */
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

  /** Gives this blueprint with another's layers added on top, leaving out the layers that it has already. */
  including({ layers }: Blueprint): Blueprint {
    return layers.reduce<Blueprint>((blueprint, layer) => (this.#has(layer) ? blueprint : blueprint.with(layer)), this)
  }

  /**
   * Gives this blueprint with the layers of `lower` added below its own. A blueprint from another call of `harness()`
   * adds nothing; `lacks` tells whether that loses anything.
   */
  above(lower: Blueprint): Blueprint {
    if (lower.settings !== this.settings || lower.layers.every(layer => this.#has(layer))) return this
    return remembered(this.#stacked, lower, () => lower.including(this))
  }

  /** For a message: what a blueprint from another call of `harness()` has that this one would ignore. */
  lacks({ settings, layers }: Blueprint): string | undefined {
    if (settings === this.settings) return undefined
    const { options } = settings
    const option = WIRING_OPTIONS.find(name => options[name] && options[name] !== this.settings.options[name])
    if (option) return `option "${option}"`
    return layers.every(layer => this.#has(layer)) ? undefined : 'modules from with(…)'
  }

  #has(layer: readonly Module[]): boolean {
    return this.layers.some(own => own.length === layer.length && own.every((module, index) => module === layer[index]))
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
