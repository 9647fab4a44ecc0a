export { bindConfig } from './config/bind-config.js'
export { type Config, type ConfigGroup, config, configGroup } from './config/keys.js'
export { createInjector } from './create-injector.js'
export { InjigError } from './inject/errors.js'
export { InjectionPoint, Injector } from './inject/injector.js'
export { asyncProvider, factoryOf, key, listOf, mapOf, named, optional, provider, token } from './inject/keys/keys.js'
export type { AsyncProvider, Factory, Injected, Key, KeyLike, Named, Provider } from './inject/keys/types.js'
export { type BindingBuilder, bind } from './inject/modules/bind.js'
export { bridge } from './inject/modules/bridge.js'
export {
  defineModule,
  type Module,
  type ModuleDeclaration,
  type Overridable,
  override,
  privateModule,
  type Scope,
  when,
} from './inject/modules/module.js'
export { decorate, intercept } from './inject/modules/wrappers.js'
export { HealthCheck, HealthIndicator, LifecycleListener, ShutdownSignal } from './lifecycle/keys.js'
/** @internal Left out of the declarations, so that no editor offers it. */
export { harness } from './wrong-entry.js'
