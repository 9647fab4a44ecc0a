/** What a finished plan means for the application: worked out at its first start, and kept for the later ones. */
import { HttpAdapterHost, REQUEST } from '@nestjs/core'
import { type Fault, InjigError, throwIfAny } from '../../inject/errors.js'
import { cyclesAmong, groupBy, reachable } from '../../inject/plan/graph.js'
import { type Edge, type Node, roleOf } from '../../inject/plan/node.js'
import type { Resolution } from '../../inject/plan/state.js'
import type { Point } from '../../inject/points/point.js'
import type { AnyClass } from '../../metadata/model.js'
import { type Component, keysOf } from '../graph/graph.js'
import { type NestToken, printToken } from '../graph/scan.js'
import type { Edges } from './edges.js'
import type { KeyedGraph } from './keyed-graph.js'

/** Something that the test gives to the application. */
export type Supply = { readonly key: NestToken; readonly edge: Edge } & (
  | { readonly kind: 'replacement' }
  /** Nest's own object, spied on or decorated. */
  | { readonly kind: 'wrapped' }
  | { readonly kind: 'missing'; readonly modules: ReadonlySet<AnyClass> }
)

/** What must be there for one key to be built ahead of the application. */
export interface EarlyBuild {
  readonly keys: ReadonlySet<NestToken>
  readonly supplies: readonly Supply[]
}

export class Supplies {
  readonly byKey = new Map<NestToken, Supply>()
  /** The keys that supplies take. The application waits for those, so they cannot wait for it. */
  readonly early = new Map<NestToken, EarlyBuild>()
  /** The components that Nest does not build. */
  readonly #replaced = new Set<Component>()

  constructor(
    private readonly keyed: KeyedGraph,
    edges: Edges,
  ) {
    for (const [key, all] of edges.byKey) {
      const replacement = edges.replacement(key, all)
      const edge = replacement ?? all.find(({ node, source }) => node !== source)
      if (edge) this.byKey.set(key, { kind: replacement ? 'replacement' : 'wrapped', key, edge: lenient(edge) })
      if (replacement) for (const each of keyed.graph.byKey.get(key) ?? []) this.#replaced.add(each)
    }
    this.#addMissing(edges)
    throwIfAny([...this.#replacedControllers(), ...this.#ofBuilt(keyed.untyped)])
    this.#findEarly()
  }

  #ofBuilt<T>(facts: ReadonlyMap<Component, T>): T[] {
    return [...facts].flatMap(([component, fact]) => (this.#replaced.has(component) ? [] : [fact]))
  }

  get #built(): Component[] {
    return this.keyed.graph.components.filter(each => !this.#replaced.has(each))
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
      // A class behind a token is a key, but no module provides it by that name.
      const isAlias = this.byKey.has(key)
      const modules = new Set(group.map(({ module }) => module))
      this.byKey.set(isAlias ? Symbol(printToken(key)) : key, { kind: 'missing', key, edge, modules })
    }
  }

  #replacedControllers(): Fault[] {
    const replaced = [...this.#replaced].filter(each => each.kind === 'controller')
    return replaced.map(({ token }) => ({
      code: 'not-replaceable',
      problem: `${printToken(token)} is a controller, and its routes would go with it`,
      fix: `Ask for Spied<${printToken(token)}>, whose methods can be stubbed, or replace what it takes.`,
    }))
  }

  #findEarly(): void {
    const all = [...this.byKey.values()]
    const taken = new Map(all.map(supply => [supply, this.takenBy(supply.edge.node)]))
    const closures = new Map([...taken.values()].flat().map(key => [key, this.closureOf(key)]))
    if (closures.size === 0) return
    const neededFor = (key: NestToken) => all.filter(supply => closures.get(key)?.has(supply.key))
    const waitsFor = (supply: Supply) => (taken.get(supply) ?? []).flatMap(neededFor)

    const replacements = new Set(all.filter(({ kind }) => kind !== 'wrapped'))
    const [cycle] = cyclesAmong(replacements, waitsFor)
    if (cycle?.[0]) throw needsItself(cycle[0], taken.get(cycle[0]) ?? [])
    for (const [key, keys] of closures) {
      // Objects that lead back to this one are wrapped once it is there.
      const leadsBack = (supply: Supply) =>
        supply.kind === 'wrapped' && [...reachable([supply], waitsFor)].some(each => taken.get(each)?.includes(key))
      this.early.set(key, { keys, supplies: neededFor(key).filter(supply => !leadsBack(supply)) })
    }
  }

  /** The keys of Nest's objects that must exist before this node's object can. */
  takenBy(node: Node): NestToken[] {
    const nodes = reachable([node], each => each.held.map(edge => edge.node))
    return [...nodes].flatMap(each => this.keyed.keyOf(each) ?? [])
  }

  /** A key, and the tokens of all that Nest builds for it. */
  closureOf(key: NestToken): Set<NestToken> {
    return reachable([key], each =>
      (this.keyed.graph.byKey.get(each) ?? []).flatMap(component => [
        component.token,
        ...(this.#replaced.has(component) ? keysOf(component) : component.dependencies.map(({ token }) => token)),
      ]),
    )
  }

  /** The point at which a key's objects receive `REQUEST`, if they do. */
  requestPointOf(key: NestToken): Point | undefined {
    const keys = this.closureOf(key)
    const dependencies = this.#built.flatMap(each => (keys.has(each.token) ? each.dependencies : []))
    const request = dependencies.find(({ token }) => token === REQUEST)
    return request && this.keyed.points.get(request)
  }

  /** A start hook that adds routes, as GraphQL's does, would not run again for an HTTP application made later. */
  get hookThatNeedsHttp(): AnyClass | undefined {
    const needsHttp = ({ class: built, dependencies }: Component) =>
      dependencies.some(({ token }) => token === HttpAdapterHost) &&
      !!(built?.prototype.onModuleInit ?? built?.prototype.onApplicationBootstrap)
    return this.#built.find(needsHttp)?.class
  }

  /** What only an HTTP application needs. */
  get http() {
    const parts = this.#ofBuilt(this.keyed.http)
    return { faults: parts.flatMap(each => each.fault ?? []), enhancerInstances: parts.flatMap(each => each.enhancers) }
  }
}

/** Nest lets a provider be null. */
function lenient({ node, point }: Edge): Edge {
  return { node, point, isRequired: false }
}

function needsItself({ key, edge }: Supply, taken: readonly NestToken[]): InjigError {
  const [name, names] = [printToken(key), taken.map(printToken).join(', ')]
  return new InjigError({
    code: 'cycle',
    problem: `what stands for ${name} takes ${names}, which Nest cannot build without ${name}`,
    at: edge.node.place,
    fix: 'Take it as AsyncProvider<…>, and call that once the application has started.',
  })
}
