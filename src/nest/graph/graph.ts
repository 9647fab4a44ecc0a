/** An application's modules as plain data, read once for each `nestModule`. */
import { type Type as NestClass, Scope } from '@nestjs/common'
import { ApplicationConfig, INQUIRER, ModuleRef, REQUEST } from '@nestjs/core'
import type { Injector } from '@nestjs/core/injector/injector.js'
import { hasMethods, isPlaceholder } from '../../frameworks/reflection.js'
import { groupBy, reachable } from '../../inject/plan/graph.js'
import type { AnyClass } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import type { Root } from '../options.js'
import { classOf, type InstanceWrapper, isEnhancer, type NestToken, Scan, tokenOf, visibleProviders } from './scan.js'

export interface Dependency {
  readonly token: NestToken
  /** A position among the parameters, or a field's name. */
  readonly slot: number | string | symbol
  readonly optional: boolean
  /** What Nest injects. Undefined if the consumer's module sees none. */
  readonly provider: Component | undefined
}

/** Something that Nest builds or holds. */
export interface Component {
  readonly kind: 'provider' | 'controller' | 'enhancer' | 'module' | 'builtin'
  readonly token: NestToken
  readonly class: AnyClass | undefined
  readonly source: 'class' | 'factory' | 'alias' | 'value'
  readonly isTransient: boolean
  readonly module: AnyClass
  readonly isExported: boolean
  readonly dependencies: readonly Dependency[]
}

export interface Graph {
  readonly name: string
  readonly components: readonly Component[]
  /** The components that answer to each token and class. */
  readonly byKey: ReadonlyMap<NestToken, readonly Component[]>
  /** The tokens that some module provides, whether or not it exports them. */
  readonly provided: ReadonlySet<NestToken>
  /** The request-scoped components, and all that depend on one. */
  readonly perRequest: ReadonlySet<Component>
}

export async function readGraph(root: Root): Promise<Graph> {
  const scan = await Scan.of(root)
  const read = new Map(scan.wrappers().map(wrapper => [wrapper, componentOf(wrapper)]))
  for (const [wrapper, component] of read) {
    for (const dependency of dependenciesOf(wrapper, scan.injector)) {
      const [provider] = visibleProviders(hostOf(wrapper), dependency.token)
      component.dependencies.push({ ...dependency, provider: provider && read.get(provider) })
    }
  }

  const byKey = groupBy(read.values(), component => new Set(keysOf(component)))
  // These differ from one request or consumer to the next.
  for (const key of [REQUEST, INQUIRER]) byKey.delete(key)
  const consumers = groupBy(read.values(), each => each.dependencies.map(({ provider }) => provider))
  const scoped = [...read].flatMap(([{ scope }, component]) => (scope === Scope.REQUEST ? component : []))
  return {
    name: scan.root.name,
    components: [...read.values()],
    byKey,
    perRequest: reachable<Component>(scoped, each => consumers.get(each) ?? []),
    provided: new Set(scan.modules.flatMap(module => [...module.providers.keys()] as NestToken[])),
  }
}

/** The token first, as it is the more exact. */
export function keysOf(component: Component): NestToken[] {
  return component.class ? [component.token, component.class] : [component.token]
}

/** Whether the compile step has seen its class or its module. */
export function isOfProject(component: Component): boolean {
  return [component.class, component.module].some(each => each && classMetadata(each))
}

export function reasonFor(components: readonly Component[]): string {
  return `built by Nest in ${[...new Set(components.map(({ module }) => module.name))].join(', ')}`
}

export function hostOf(wrapper: InstanceWrapper) {
  return wrapper.host as NonNullable<InstanceWrapper['host']>
}

function componentOf(wrapper: InstanceWrapper): Component & { dependencies: Dependency[] } {
  const { token, isAlias, inject, metatype, scope } = wrapper
  const host = hostOf(wrapper)
  return {
    kind: kindOf(wrapper),
    token: tokenOf(wrapper),
    class: classOf(wrapper),
    source: isAlias ? 'alias' : inject ? 'factory' : metatype ? 'class' : 'value',
    isTransient: scope === Scope.TRANSIENT,
    module: host.metatype,
    isExported: host.exports.has(token),
    dependencies: [],
  }
}

function kindOf(wrapper: InstanceWrapper): Component['kind'] {
  const { token } = wrapper
  const { metatype, controllers } = hostOf(wrapper)
  if (isEnhancer(wrapper)) return 'enhancer'
  if (token === ModuleRef || token === ApplicationConfig) return 'builtin'
  return token === metatype ? 'module' : controllers.has(token) ? 'controller' : 'provider'
}

/** As Nest reads them. One that has no usable token is left for Nest to report. */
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
