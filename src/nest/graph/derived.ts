/**
 * TypeORM makes each repository from its `DataSource`, and Mongoose each model from its connection. If that source is a
 * mock, the real factory would give `undefined` or a mock that the test cannot name. So such a provider is mocked too.
 */
import { classMetadata } from '../../metadata/read.js'
import type { Component, Graph } from './graph.js'

/**
 * Whether a provider becomes a mock when all its dependencies are mocks. That is so for a factory that a package's module
 * exports, and that takes only that package's own providers. Any other factory runs, and gets the mocks.
 */
export function isDerived(component: Component, graph: Graph): boolean {
  const { source, isExported, module, dependencies } = component
  if (source !== 'factory' || !isExported || dependencies.length === 0 || classMetadata(module)) return false
  return dependencies.every(({ provider }) =>
    provider ? areRelated(provider, component) : !isOptions(component, graph),
  )
}

/** Whether two components are of one package. By convention, `TypeOrmCoreModule` belongs with `TypeOrmModule`. */
function areRelated(one: Component, other: Component): boolean {
  const [first, second] = [one, other].map(({ module }) => module.name.replace(/(Core)?Module$/, ''))
  return first === second
}

/** A provider that its own package injects is that package's options, and not something made for the application. */
function isOptions(component: Component, { components }: Graph): boolean {
  return components.some(
    each => areRelated(each, component) && each.dependencies.some(({ provider }) => provider === component),
  )
}
