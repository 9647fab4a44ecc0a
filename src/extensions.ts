/** Plugs the other layers into `inject`, which knows none of them. */
import { planGroup, planProperty, readProperty } from './config/resolvers.js'
import { frameworks } from './frameworks/index.js'
import type { Extensions } from './inject/plan/planner.js'
import { planOwnObject } from './inject/plan/structures.js'
import { planHealthCheck } from './lifecycle/health.js'
import { HookFinder } from './lifecycle/hooks.js'
import type { ShutdownSignal } from './lifecycle/keys.js'
import { ObjectLifecycle } from './lifecycle/lifecycle.js'

const finders = { start: HookFinder.forStart(frameworks), stop: HookFinder.forStop(frameworks) }

export const extensions: Extensions = {
  classes: frameworks,
  markers: { Config: planProperty, ConfigGroup: planGroup },
  builtins: {
    HealthCheck: planHealthCheck,
    *ShutdownSignal(planner, site) {
      return planOwnObject(
        planner,
        site,
        ({ injector }): ShutdownSignal => ({ shutdown: () => injector.requestShutdown() }),
      )
    },
  },
  readProperty,
  createLifecycle: (options, parent) => new ObjectLifecycle(options, finders, parent as ObjectLifecycle | undefined),
}
