import { takeCallMetadata } from '../../metadata/read.js'
import { InjigError } from '../errors.js'
import { normalise } from '../keys/anatomy.js'
import { requireText, typeOf } from '../keys/keys.js'
import { printValue } from '../keys/print-value.js'
import type { KeyLike } from '../keys/types.js'
import { placeOfCall } from '../place.js'
import { declarationIn, declare, type Environment, type Module, type ModuleDeclaration } from './declarations.js'

/** A frozen copy of a module, so that changing the caller's array afterwards has no effect. */
export function frozen(module: Module): Module {
  return Array.isArray(module) ? Object.freeze(module.map(frozen)) : module
}

/**
 * Gives a module a name. Error messages then show the name beside the place of each binding in that module.
 *
 * @example
 * ```ts
 * import { bind, defineModule } from 'injig'
 * import { BankGateway, Checkout, type Gateway } from './shop.js'
 *
 * const PaymentModule = defineModule('payment', [bind<Gateway>().to(BankGateway), bind(Checkout)])
 * ```
 */
export function defineModule(name: string, modules: Module): ModuleDeclaration {
  return declare({ kind: 'group', name: requireText(name, "a module's name"), modules: frozen(modules) })
}

/**
 * What `override` gives: some modules, waiting for `with` to lay changes over them.
 *
 * @example
 * ```ts
 * import { bind, type Overridable, override } from 'injig'
 *
 * const app: Overridable = override(bind('PORT').toValue(80))
 *
 * const LocalModule = app.with(bind('PORT').toValue(8080), { strict: true })
 * ```
 * @see docs/reference/modules.md#overrides
 */
export interface Overridable {
  /**
   * Lays modules over these, and gives the result. With `{ strict: true }`, a binding that replaces nothing is an
   * error.
   */
  with(...layer: Module[] | [...Module[], { readonly strict?: boolean }]): ModuleDeclaration & Overridable
}

/**
 * Starts an override. `override(base).with(changes)` is a module like `base`, except that a key which `changes` binds
 * gets that binding.
 *
 * @example
 * ```ts
 * import { bind, override } from 'injig'
 * import { type Audit, BankGateway, type Gateway } from './shop.js'
 *
 * const AppModule = [bind<Gateway>().to(BankGateway), bind<Audit>().toValue({ record: console.log })]
 *
 * const QuietModule = override(AppModule).with(bind<Audit>().toValue({ record() {} }))
 * ```
 * @see docs/reference/modules.md#overrides
 */
export function override(...modules: Module[]): Overridable {
  const base = frozen(modules)
  return {
    with(...args: unknown[]) {
      const options = isOptions(args.at(-1)) ? (args.pop() as { strict?: boolean }) : {}
      const layered = declare({ kind: 'override', base, layer: frozen(args as Module), strict: !!options.strict })
      return Object.freeze({ ...layered, ...override(layered) })
    },
  }
}

function isOptions(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || declarationIn(value)) return false
  return Object.keys(value).every(name => name === 'strict')
}

/**
 * Hides some bindings from all other modules, except for the keys in `expose`. The hidden bindings can still use the
 * keys outside.
 *
 * @example
 * ```ts
 * import { bind, privateModule } from 'injig'
 * import { BankGateway, Checkout, type Gateway } from './shop.js'
 *
 * // Only Checkout gets this Gateway.
 * const CheckoutModule = privateModule([bind(Checkout), bind<Gateway>().to(BankGateway)], { expose: [Checkout] })
 * ```
 * @see docs/reference/modules.md#private-modules-and-children
 */
export function privateModule(modules: Module, options: { readonly expose: readonly KeyLike[] }): ModuleDeclaration
export function privateModule(...args: unknown[]): ModuleDeclaration {
  const place = placeOfCall(privateModule, takeCallMetadata(args))
  const [modules, options] = args as [Module, { expose?: unknown } | undefined]
  if (!Array.isArray(options?.expose)) {
    throw new InjigError({
      code: 'invalid-argument',
      problem: 'privateModule() needs a list of keys to expose',
      at: place(),
      fix: 'Write: privateModule([ … ], { expose: [MyClass] })',
    })
  }
  const expose = options.expose.map(each => normalise(typeOf(each, 'expose')))
  return declare({ kind: 'private', modules: frozen(modules), expose, place })
}

/**
 * Includes modules only if a condition holds. The condition can ask about `env.profiles`, `env.config(name)` and
 * `env.isBound(key)`. It may be called many times, and must not be async.
 *
 * @example
 * ```ts
 * import { bind, createInjector, when } from 'injig'
 * import { BankGateway, type Gateway } from './shop.js'
 *
 * const LiveModule = when(env => env.profiles.has('live'), bind<Gateway>().to(BankGateway))
 *
 * await createInjector(LiveModule, { profiles: ['live'] })
 * ```
 * @see docs/reference/modules.md#conditions
 */
export function when(test: (environment: Environment) => boolean, ...modules: Module[]): ModuleDeclaration {
  const place = placeOfCall(when)
  if (typeof test !== 'function') {
    throw new InjigError({
      code: 'invalid-argument',
      problem: `when() needs a function, not ${printValue(test)}`,
      at: place(),
      fix: "Write: when(env => env.profiles.has('local'), MyModule)",
    })
  }
  return declare({ kind: 'conditional', test, modules: frozen(modules), place })
}
