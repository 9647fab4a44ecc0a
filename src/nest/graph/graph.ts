/** An application's modules as plain data, read once for each `nestModule`. */
import { type Type as NestClass, Scope } from '@nestjs/common'
import { ApplicationConfig, INQUIRER, ModuleRef, REQUEST } from '@nestjs/core'
import type { Injector } from '@nestjs/core/injector/injector.js'
import { hasMethods, isPlaceholder } from '../../frameworks/reflection.js'
import { groupBy, reachable } from '../../inject/plan/graph.js'
import type { AnyClass } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import type { NestModuleOptions, Root } from '../options.js'
import { Scan } from './scan.js'
import {
  classOf,
  hostOf,
  type InstanceWrapper,
  isEnhancer,
  keysOf,
  type NestToken,
  tokenOf,
  visibleProviders,
} from './wrappers.js'

export interface Dependency {
  readonly token: NestToken
  /** A position among the parameters, or a field's name. */
  readonly slot: number | string | symbol
  readonly optional: boolean
  /** The component that Nest injects. Undefined if the consumer's module sees no provider of the token. */
  readonly provider: Component | undefined
}

/** Something that Nest builds or holds. */
export interface Component {
  readonly kind: 'provider' | 'controller' | 'enhancer' | 'module' | 'builtin'
  readonly token: NestToken
  readonly class: AnyClass | undefined
  /** The token and the classes by which a test can name it. */
  readonly keys: readonly NestToken[]
  readonly source: 'class' | 'factory' | 'alias' | 'value'
  readonly isTransient: boolean
  readonly module: AnyClass
  readonly isExported: boolean
  readonly dependencies: readonly Dependency[]
  /** The guards, pipes, interceptors and filters that Nest builds for a controller, resolver or gateway. */
  readonly enhancers: readonly Component[]
}

export interface Graph {
  /** The name of the root module. */
  readonly name: string
  readonly components: readonly Component[]
  /** The components that answer to each token and class. */
  readonly byKey: ReadonlyMap<NestToken, readonly Component[]>
  /** The tokens that some module provides, whether or not it exports them. */
  readonly provided: ReadonlySet<NestToken>
  /** For each component, the components that it is injected into. */
  readonly consumers: ReadonlyMap<Component | undefined, readonly Component[]>
  /** The components that Nest builds for each request: the request-scoped ones, and all that need one of those. */
  readonly perRequest: ReadonlySet<Component>
}

export async function readGraph(root: Root, options: NestModuleOptions): Promise<Graph> {
  const scan = await Scan.of(root, options)
  const read = new Map(scan.wrappers().map(wrapper => [wrapper, componentOf(wrapper)]))
  for (const [wrapper, component] of read) {
    for (const dependency of dependenciesOf(wrapper, scan.injector)) {
      const [provider] = visibleProviders(hostOf(wrapper), dependency.token)
      component.dependencies.push({ ...dependency, provider: provider && read.get(provider) })
    }
    component.enhancers.push(...(wrapper.getEnhancersMetadata() ?? []).flatMap(each => read.get(each) ?? []))
  }

  const components: Component[] = [...read.values()]
  const byKey = groupBy(components, component => new Set(component.keys))
  // What these two tokens give differs from one request or consumer to the next, so they name no object.
  for (const key of [REQUEST, INQUIRER]) byKey.delete(key)
  const consumers = groupBy(components, each => each.dependencies.map(({ provider }) => provider))
  const enhanced = groupBy(components, each => each.enhancers)
  const scoped = [...read].flatMap(([{ scope }, component]) => (scope === Scope.REQUEST ? component : []))
  return {
    name: scan.root.name,
    components,
    byKey,
    consumers,
    perRequest: reachable<Component>(scoped, each => [...(consumers.get(each) ?? []), ...(enhanced.get(each) ?? [])]),
    provided: new Set(scan.modules.flatMap(module => [...module.providers.keys()] as NestToken[])),
  }
}

/** Whether a component is the project's own and not a package's: the compile step has seen its class or its module. */
export function isOfProject(component: Component): boolean {
  return [component.class, component.module].some(each => each && classMetadata(each))
}

/** The words that `describe()` and failure reports show beside a key that Nest builds. */
export function reasonFor(components: readonly Component[]): string {
  return `built by Nest in ${[...new Set(components.map(({ module }) => module.name))].join(', ')}`
}

function componentOf(wrapper: InstanceWrapper): Component & { dependencies: Dependency[]; enhancers: Component[] } {
  const { token, isAlias, inject, metatype, scope } = wrapper
  const host = hostOf(wrapper)
  return {
    kind: kindOf(wrapper),
    token: tokenOf(wrapper),
    class: classOf(wrapper),
    keys: keysOf(wrapper),
    source: isAlias ? 'alias' : inject ? 'factory' : metatype ? 'class' : 'value',
    isTransient: scope === Scope.TRANSIENT,
    module: host.metatype,
    isExported: host.exports.has(token),
    dependencies: [],
    enhancers: [],
  }
}

function kindOf(wrapper: InstanceWrapper): Component['kind'] {
  const { token } = wrapper
  const { metatype, controllers } = hostOf(wrapper)
  if (isEnhancer(wrapper)) return 'enhancer'
  if (token === ModuleRef || token === ApplicationConfig) return 'builtin'
  return token === metatype ? 'module' : controllers.has(token) ? 'controller' : 'provider'
}

/** A wrapper's dependencies, as Nest reads them. A dependency with no usable token is left out, for Nest to report. */
export function dependenciesOf(wrapper: InstanceWrapper, injector: Injector): Omit<Dependency, 'provider'>[] {
  if (!wrapper.metatype) return []
  const [tokens, optional] = wrapper.inject
    ? injector.getFactoryProviderDependencies(wrapper)
    : injector.getClassDependencies(wrapper)
  const fields = wrapper.inject ? [] : injector.reflectProperties(wrapper.metatype as NestClass)
  return [
    ...tokens.map((written, slot) => ({ written, slot, optional: optional.includes(slot) })),
    ...fields.map(({ name, key, isOptional }) => ({ written: name, slot: key, optional: !!isOptional })),
  ].flatMap(({ written, slot, optional }) => {
    const token = hasMethods(written, 'forwardRef') ? written.forwardRef() : written
    return token === undefined || token === null || isPlaceholder(token)
      ? []
      : { token: token as NestToken, slot, optional }
  })
}
