/** Reads Nest's `InstanceWrapper`s. Nest keeps one for each provider, controller, enhancer and middleware of a module. */
import type { InstanceWrapper } from '@nestjs/core/injector/instance-wrapper.js'
import type { Module } from '@nestjs/core/injector/module.js'
import type { AnyClass } from '../../metadata/model.js'
import { mixinBaseOf, printType } from '../../metadata/print.js'
import { isPlainObject } from '../../mocks/identity.js'

export type { InstanceWrapper, Module }

/** Where a wrapper keeps one of its instances: the only one, or that of one request or consumer. */
export type InstanceHost = ReturnType<InstanceWrapper['getInstanceByContextId']>

export type NestToken = AnyClass | string | symbol

/** Nest gives each `{ provide: APP_GUARD }` and the like a token of its own, such as `APP_GUARD (UUID: 1f…)`. */
const GLOBAL_ENHANCER = /^(APP_[A-Z]+) \(UUID: /

/** The token as it is written in the module. */
export function tokenOf({ token, subtype }: InstanceWrapper): NestToken {
  return ((subtype && typeof token === 'string' && GLOBAL_ENHANCER.exec(token)?.[1]) || token) as NestToken
}

export function printToken(token: NestToken): string {
  return printType({ kind: 'value', value: token })
}

/** The class that Nest builds for a wrapper. For an enhancer that was given as a value, the class of that value. */
export function classOf(wrapper: InstanceWrapper): AnyClass | undefined {
  if (wrapper.metatype) return wrapper.inject ? undefined : (wrapper.metatype as AnyClass)
  return isEnhancer(wrapper) ? classOfInstance(wrapper.instance) : undefined
}

export function classOfInstance(value: unknown): AnyClass | undefined {
  const isInstance = typeof value === 'object' && value !== null && !isPlainObject(value)
  return isInstance ? Object.getPrototypeOf(value).constructor : undefined
}

/**
 * The keys by which a test can name a wrapper's object, the most exact first: its token, then its class. An enhancer
 * that `mixin()` made has no name that a test could write, so it also answers to the class that it extends.
 */
export function keysOf(wrapper: InstanceWrapper): NestToken[] {
  const built = classOf(wrapper)
  if (!built) return [tokenOf(wrapper)]
  return isEnhancer(wrapper) ? [tokenOf(wrapper), ...withMixinBase(built)] : [tokenOf(wrapper), built]
}

/** Whether one of a wrapper's keys passes a test. It is asked of every wrapper in each test, so it makes no list. */
export function answersTo(wrapper: InstanceWrapper, isWanted: (key: NestToken) => boolean): boolean {
  if (isEnhancer(wrapper)) return keysOf(wrapper).some(isWanted)
  const built = classOf(wrapper)
  return isWanted(wrapper.token as NestToken) || (!!built && isWanted(built))
}

export function withMixinBase(built: AnyClass): AnyClass[] {
  const base = mixinBaseOf(built)
  return base ? [built, base] : [built]
}

/** An enhancer is a guard, pipe, interceptor or filter. */
export function isEnhancer(wrapper: InstanceWrapper): boolean {
  return wrapper.subtype !== undefined
}

/** Nest learns of a request-scoped dependency as it builds, so ask this only of a wrapper that Nest has dealt with. */
export function isSingleton(wrapper: InstanceWrapper): boolean {
  return wrapper.isDependencyTreeStatic() && !wrapper.isTransient
}

/** The module that declares a wrapper. */
export function hostOf(wrapper: InstanceWrapper): Module {
  return wrapper.host as Module
}

/** The module's own provider of a token, or else the providers that its imports export. Nest injects the first. */
export function visibleProviders(module: Module, token: NestToken): InstanceWrapper[] {
  const own = module.providers.get(token)
  if (own) return [own]
  const found: InstanceWrapper[] = []
  const reached = new Set([...module.imports].filter(Boolean))
  for (const { providers, exports, imports } of reached) {
    const exported = exports.has(token) && providers.get(token)
    if (exported) found.push(exported)
    else for (const inner of imports) if (inner && exports.has(inner.metatype)) reached.add(inner)
  }
  return found
}
