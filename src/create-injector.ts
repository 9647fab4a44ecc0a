import { extensions } from './extensions.js'
import { Container } from './inject/container.js'
import type { Injector } from './inject/injector.js'
import type { Module } from './inject/modules/declarations.js'
import { Owner } from './inject/modules/level.js'
import { checkOptions, INJECTOR_RULES, type InjectorOptions, injectorSettings } from './inject/options.js'
import { Plan } from './inject/plan/plan.js'
import { runTask } from './inject/task.js'

const NO_MODULES: Module = Object.freeze([])

/** The plans made so far, by their modules and then by their active profiles. */
const plans = new WeakMap<Module, Map<string, Plan>>()

/**
 * Makes an injector for an application. It checks every binding, and then starts the listeners and the eager objects.
 * Unlike a harness, it mocks nothing by itself. The options are `profiles`, for `when` conditions, and `stopTimeout`.
 *
 * @example
 * ```ts
 * import { bind, createInjector } from 'injig'
 * import { type Audit, BankGateway, Checkout, type Gateway } from './shop.js'
 *
 * const injector = await createInjector([
 *   bind<Gateway>().to(BankGateway),
 *   bind<Audit>().toValue({ record: console.log }),
 * ])
 * const checkout = await injector.get(Checkout)
 * await checkout.pay(['tea'])
 * await injector.shutdown()
 * ```
 * @see docs/reference/lifecycle.md
 */
export async function createInjector(modules: Module = NO_MODULES, options: InjectorOptions = {}): Promise<Injector> {
  checkOptions(options, INJECTOR_RULES, 'createInjector()')
  const { profiles, stopTimeout } = injectorSettings(options)
  const variant = JSON.stringify([...profiles])
  let plan = plans.get(modules)?.get(variant)
  if (!plan?.isCurrent()) {
    plan = await runTask(Plan.create({ extensions, profiles }, { modules, owner: new Owner(), checksAll: true }, []))
    plans.set(modules, (plans.get(modules) ?? new Map<string, Plan>()).set(variant, plan))
  }
  return new Container(plan, { stopTimeout, objectHooks: true }).startOrStop()
}
