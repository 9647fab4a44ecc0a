/** What a finished plan gives to the application. It is worked out at the plan's first start, and kept for later tests. */
import { HttpAdapterHost, ModuleRef, REQUEST } from '@nestjs/core'
import { type Fault, InjigError, throwIfAny } from '../../inject/errors.js'
import { printMarked } from '../../inject/keys/print-code.js'
import { groupBy, reachable } from '../../inject/plan/graph.js'
import { type Edge, type Node, roleOf } from '../../inject/plan/node.js'
import type { Resolution } from '../../inject/plan/state.js'
import type { Point } from '../../inject/points/point.js'
import type { AnyClass } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { type Component, isOfProject } from '../graph/graph.js'
import { type NestToken, printToken } from '../graph/wrappers.js'
import type { Edges } from './edges.js'
import type { KeyedGraph } from './keyed-graph.js'
import { isDecorated } from './layers.js'
import { typeOfToken } from './points.js'

/** Something that the test gives to the application. */
export type Supply = { readonly key: NestToken; readonly edge: Edge } & (
  | /** A mock or a binding, in the place of Nest's object. */
  { readonly kind: 'replacement' }
  /** Nest's own object, with spies on it. */
  | { readonly kind: 'spied' }
  /** What a decorator or an interceptor makes of Nest's own object, which may be spied on as well. */
  | { readonly kind: 'decorated' }
  /** A dependency that no module provides, for the modules that need it. */
  | { readonly kind: 'missing'; readonly modules: ReadonlySet<AnyClass> }
  /** The value of a `@Client()` field. The key is the class that has the field. */
  | { readonly kind: 'client'; readonly field: string }
)

export class Supplies {
  readonly all: Supply[] = []
  /** The components that Nest does not build. */
  readonly #replaced = new Set<Component>()
  readonly #byKey: ReadonlyMap<NestToken, readonly Supply[]>
  /** For each supply, the keys of Nest's objects that must exist before its value can. */
  readonly #taken: ReadonlyMap<Supply, readonly NestToken[]>
  readonly #closures = new Map<NestToken, ReadonlySet<NestToken>>()
  readonly #prerequisites = new Map<NestToken, readonly Supply[]>()
  /** The supplies whose value may ask for one of Nest's objects as it is made, through a provider too. */
  readonly dependOnNest: ReadonlySet<Supply>
  /** The tokens of the components that a mock is injected into, directly or through other components. */
  readonly downstreamOfMocks: ReadonlySet<NestToken>

  constructor(
    readonly keyed: KeyedGraph,
    edges: Edges,
  ) {
    this.#addNamed(edges)
    this.#addMissing(edges)
    this.#addClients(edges)
    this.#byKey = groupBy(this.all, ({ key }) => [key])
    this.#taken = new Map(this.all.map(supply => [supply, this.takenBy(supply.edge.node)]))
    this.dependOnNest = new Set(this.all.filter(supply => this.#dependsOnNest(supply)))
    throwIfAny([...this.#replacedControllers(), ...this.#ofBuilt(keyed.untyped)])
    this.#refuseCycles()

    const mocks = this.all.filter(({ kind, edge }) => kind !== 'client' && roleOf(edge.node) === 'mock')
    const downstream = reachable(this.#receiversOf(mocks), each => keyed.graph.consumers.get(each) ?? [])
    this.downstreamOfMocks = new Set([...downstream].flatMap(each => (this.#replaced.has(each) ? [] : each.token)))
  }

  #addNamed(edges: Edges): void {
    for (const [key, all] of edges.byKey) {
      const replacement = edges.replacement(key, all)
      if (replacement) {
        this.all.push({ kind: 'replacement', key, edge: lenient(replacement) })
        for (const each of this.keyed.graph.byKey.get(key) ?? []) this.#replaced.add(each)
        continue
      }
      const edge = all.find(({ node, source }) => node !== source)
      if (edge) this.all.push({ kind: isDecorated(edge.node) ? 'decorated' : 'spied', key, edge: lenient(edge) })
    }
  }

  #addMissing(edges: Edges): void {
    const wanted = [...this.keyed.missing].flatMap(([dependency, consumer]) => {
      const found = edges.missing.get(dependency)?.filter(({ node }) => roleOf(node) !== 'absent')
      return found?.length && !this.#replaced.has(consumer)
        ? { key: dependency.token, module: consumer.module, found }
        : []
    })
    for (const [key, group] of groupBy(wanted, ({ key }) => [key])) {
      const all = group.flatMap(({ found }) => found)
      const edge = lenient(edges.replacement(key, all) ?? (all[0] as Resolution))
      this.all.push({ kind: 'missing', key, edge, modules: new Set(group.map(({ module }) => module)) })
    }
  }

  #addClients(edges: Edges): void {
    for (const [{ owner, field }, edge] of edges.clients) {
      if (roleOf(edge.node) !== 'absent') this.all.push({ kind: 'client', key: owner, field, edge: lenient(edge) })
    }
  }

  #dependsOnNest(supply: Supply): boolean {
    const { node } = supply.edge
    if (roleOf(node) === 'mock') return !!this.#taken.get(supply)?.length
    const nodes = reachable([node], each => each.edges.map(edge => edge.node))
    return [...nodes].some(each => this.keyed.keyOf(each) !== undefined)
  }

  #ofBuilt<T>(facts: ReadonlyMap<Component, T>): T[] {
    return [...facts].flatMap(([component, fact]) => (this.#replaced.has(component) ? [] : [fact]))
  }

  get #built(): Component[] {
    return this.keyed.graph.components.filter(each => !this.#replaced.has(each))
  }

  #replacedControllers(): Fault[] {
    const replaced = [...this.#replaced].filter(each => each.kind === 'controller')
    return replaced.map(({ token }) => ({
      code: 'not-replaceable',
      problem: `${printToken(token)} is a controller, and its routes would go with it`,
      fix: `Ask for ${printMarked('Spied', typeOfToken(token))}, whose methods can be stubbed, or replace what it takes.`,
    }))
  }

  /** A fake mailer that takes `Users` cannot be made if Nest needs the mailer to build `Users`. */
  #refuseCycles(): void {
    for (const [{ kind, key, edge }, taken] of this.#taken) {
      if (kind === 'spied' || kind === 'decorated' || !taken.some(each => this.closureOf(each).has(key))) continue
      const [name, names] = [printToken(key), taken.map(printToken).join(', ')]
      throw new InjigError({
        code: 'cycle',
        problem: `what stands for ${name} takes ${names}, which Nest cannot build without ${name}`,
        at: edge.node.place,
        fix: 'Take it as AsyncProvider<…>, and call that once the application has started.',
      })
    }
  }

  /** The mock, binding, spy or decorator that the test has for one of the application's own keys. */
  of(key: NestToken): Supply | undefined {
    return this.#byKey.get(key)?.find(({ kind }) => kind !== 'missing' && kind !== 'client')
  }

  /** Whether the test gives something for one of BullMQ's queues. */
  get replacesQueue(): boolean {
    return this.all.some(({ key }) => typeof key === 'string' && key.startsWith('BullQueue_'))
  }

  /** The keys of Nest's objects that must exist before this node's object can. */
  takenBy(node: Node): NestToken[] {
    const nodes = reachable([node], each => each.held.map(edge => edge.node))
    return [...nodes].flatMap(each => this.keyed.keyOf(each) ?? [])
  }

  /**
   * Whether Nest's object for a key is handed out as soon as it is built. That is so if some supply takes it: the start
   * waits for the supply, so the supply cannot wait for the start.
   */
  isEarly(key: NestToken): boolean {
    return [...this.#taken.values()].some(keys => keys.includes(key))
  }

  /** A key, and the keys of everything that has to be built for its object to work. */
  closureOf(key: NestToken): ReadonlySet<NestToken> {
    const { byKey, perRequest } = this.keyed.graph
    const neededBy = (component: Component) => [
      ...component.keys,
      ...(this.#replaced.has(component) ? [] : component.dependencies.map(({ token }) => token)),
      // Nest builds a request's guards and pipes along with the request's controller.
      ...(perRequest.has(component) ? component.enhancers.map(each => each.class ?? each.token) : []),
    ]
    return remembered(this.#closures, key, () =>
      reachable([key], each => [
        ...(byKey.get(each) ?? []).flatMap(neededBy),
        ...(this.#byKey.get(each) ?? []).flatMap(supply => this.#taken.get(supply) ?? []),
      ]),
    )
  }

  /** The supplies that must have their values before Nest constructs a key's object. */
  prerequisitesOf(key: NestToken): readonly Supply[] {
    const isPrerequisite = ({ kind, key: other }: Supply) =>
      kind === 'client'
        ? this.closureOf(key).has(other)
        : // On a cycle of forward references, nothing can be decorated until all of the cycle is built.
          kind === 'decorated' && this.closureOf(key).has(other) && !this.closureOf(other).has(key)
    return remembered(this.#prerequisites, key, () => this.all.filter(isPrerequisite))
  }

  /** The tokens of the components that a hook's stubs could reach: the supplied ones, and those that receive one. */
  tokensAffected(): Set<NestToken> {
    const { byKey, consumers } = this.keyed.graph
    const deferred = this.all.filter(({ kind }) => kind === 'replacement' || kind === 'missing')
    const own = deferred.flatMap(({ key }) => [key, ...(byKey.get(key) ?? []).map(each => each.token)])
    // A package's factory that nothing takes is there for its effect, such as loading configuration, which others rely on.
    const isForEffect = (each: Component) =>
      each.source === 'factory' && !each.isExported && !consumers.has(each) && !isOfProject(each)
    return new Set([...own, ...this.#receiversOf(this.all).flatMap(each => (isForEffect(each) ? [] : each.token))])
  }

  /** The tokens of the project's components that take `ModuleRef`, from which a constructor can get any provider. */
  tokensUsingModuleRef(): Set<NestToken> {
    const { byKey, consumers } = this.keyed.graph
    const users = (byKey.get(ModuleRef) ?? []).flatMap(each => consumers.get(each) ?? [])
    return new Set(users.filter(isOfProject).map(({ token }) => token))
  }

  /** The keys that Nest must be free to build for a hook to get a key's object. */
  neededForHook(key: NestToken): ReadonlySet<NestToken> {
    const { byKey, consumers, components } = this.keyed.graph
    // Nest counts a controller or resolver as built only once its guards and pipes are.
    const withEnhancers = (keys: Iterable<NestToken>) =>
      reachable(keys, each => [
        ...this.closureOf(each),
        ...(byKey.get(each) ?? []).flatMap(({ enhancers }) => enhancers.map(({ token }) => token)),
      ])
    const needed = withEnhancers([key])
    if (!needed.has(ModuleRef)) return needed
    // With `ModuleRef`, only what depends on the key is sure not to be needed.
    const dependents = reachable(byKey.get(key) ?? [], each => consumers.get(each) ?? [])
    return withEnhancers([key, ...components.flatMap(each => (dependents.has(each) ? [] : each.token))])
  }

  #receiversOf(supplies: readonly Supply[]): Component[] {
    const { byKey, consumers } = this.keyed.graph
    const keys = new Set(supplies.flatMap(({ kind, key }) => (kind === 'client' ? [] : key)))
    const ofProvided = [...keys].flatMap(key => byKey.get(key) ?? []).flatMap(each => consumers.get(each) ?? [])
    const ofMissing = [...this.keyed.missing].flatMap(([{ token }, consumer]) => (keys.has(token) ? consumer : []))
    return [...ofProvided, ...ofMissing]
  }

  /** The point at which a key's object, or something that it needs, receives `REQUEST`. */
  requestPointOf(key: NestToken): Point | undefined {
    const keys = this.closureOf(key)
    const dependencies = this.#built.flatMap(each => (keys.has(each.token) ? each.dependencies : []))
    const request = dependencies.find(({ token }) => token === REQUEST)
    return request && this.keyed.points.get(request)
  }

  /**
   * A class that takes the HTTP adapter and has a start hook, as GraphQL's module does to add its route. Hooks run once,
   * so an HTTP application that is made after the start would lack that route.
   */
  get hookThatNeedsHttp(): AnyClass | undefined {
    const needsHttp = ({ class: built, dependencies }: Component) =>
      dependencies.some(({ token }) => token === HttpAdapterHost) &&
      !!(built?.prototype.onModuleInit ?? built?.prototype.onApplicationBootstrap)
    return this.#built.find(needsHttp)?.class
  }

  /** The faults of the routes, and the enhancers that decorators were given as objects. Only a server needs them. */
  get handlers() {
    const parts = this.#ofBuilt(this.keyed.handlers)
    return { faults: parts.flatMap(each => each.fault ?? []), enhancerInstances: parts.flatMap(each => each.enhancers) }
  }
}

/** The same edge, but its value may be null, as Nest lets a provider be. */
function lenient({ node, point }: Edge): Edge {
  return { node, point, isRequired: false }
}
