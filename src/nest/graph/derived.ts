/** A repository is made from a data source, and a model from a connection. Made from a mock, they would be nothing. */
import { classMetadata } from '../../metadata/read.js'
import type { Component, Graph } from './graph.js'

/**
 * Whether a provider is to be a mock when all its dependencies are: a package's module makes it, for the application,
 * from that package's own objects. A factory that reads a mock, as options read configuration, runs as it is.
 */
export function isDerived(component: Component, graph: Graph): boolean {
  const { source, isExported, module, dependencies } = component
  if (source !== 'factory' || !isExported || dependencies.length === 0 || classMetadata(module)) return false
  return dependencies.every(({ provider }) =>
    provider ? areRelated(provider, component) : !isOptions(component, graph),
  )
}

/** By Nest's convention, `TypeOrmCoreModule` holds what `TypeOrmModule.forRoot` opens. */
function areRelated(one: Component, other: Component): boolean {
  const [first, second] = [one, other].map(({ module }) => module.name.replace(/(Core)?Module$/, ''))
  return first === second
}

/** The package takes it in itself. */
function isOptions(component: Component, { components }: Graph): boolean {
  return components.some(
    each => areRelated(each, component) && each.dependencies.some(({ provider }) => provider === component),
  )
}
