/** What one plan gives for each of an application's keys: Nest's own object, or something of the test's. */
import { InjigError } from '../inject/errors.js'
import type { Type } from '../inject/metadata/model.js'
import { printType } from '../inject/metadata/print.js'
import type { Binding } from '../inject/modules/declarations.js'
import { groupBy } from '../inject/plan/graph.js'
import { requestedAs } from '../inject/plan/lookup.js'
import { type Node, roleOf, sourceOf } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import type { Resolution } from '../inject/plan/state.js'
import type { Point } from '../inject/points/point.js'
import type { Task } from '../inject/task.js'
import type { Component, Dependency, Graph } from './graph.js'
import { hasMoreNames, plainPoint, pointOf, typeOfToken } from './points.js'
import { type NestToken, printToken } from './scan.js'

/** An application's graph, with what all its plans need of it. */
export class KeyedGraph {
  /** The default binding of each key, which gives Nest's object. */
  readonly keyOfBinding = new Map<Binding, NestToken>()
  readonly points = new Map<Dependency, Point>()
  /** For each token, the points that know more of it than the token. */
  readonly typedPoints: ReadonlyMap<NestToken, readonly Point[]>

  constructor(readonly graph: Graph) {
    for (const { class: built, source, dependencies } of graph.components) {
      for (const each of dependencies)
        this.points.set(each, pointOf(source === 'class' ? built : undefined, each, graph))
    }
    const typed = [...this.points].filter(([, point]) => hasMoreNames(point))
    const groups = groupBy(typed, ([{ token }]) => [token])
    this.typedPoints = new Map(
      [...groups].map(([token, group]) => [token, group.map(([, point]) => ({ ...point, optional: false }))]),
    )
  }

  /** The key whose object Nest makes for this node, if it does. */
  keyOf({ declaration, provider }: Node): NestToken | undefined {
    return provider.kind === 'mock' ? undefined : this.keyOfBinding.get(declaration as Binding)
  }

  isMissing({ token, provider }: Dependency): boolean {
    return !provider && !this.graph.provided.has(token)
  }
}

/** The edges of one plan. Linking may point them elsewhere, so they are read only once something is built. */
export class Edges {
  /** For each key, an edge for each way to name it. The plain one is first. */
  readonly byKey = new Map<NestToken, readonly Resolution[]>()
  readonly missing = new Map<Dependency, readonly Resolution[]>()
  /** Something in the plan takes the HTTP application. */
  wantsHttp = false
  #generics: Map<string, Type[]> | undefined

  constructor(
    private readonly keyed: KeyedGraph,
    private readonly planner: Planner,
  ) {}

  *ofKey(key: NestToken, site: Site): Task<readonly Resolution[]> {
    const known = this.byKey.get(key)
    if (known) return known
    const points = [plainPoint(key), ...(this.keyed.typedPoints.get(key) ?? []), ...this.#namedPoints(key, site)]
    const edges = (yield* this.planner.edges(points, site)) as Resolution[]
    // Planning them may have come round to this key.
    if (!this.byKey.has(key)) this.byKey.set(key, edges)
    return this.byKey.get(key) as Resolution[]
  }

  /** Empty for a dependency that Nest alone deals with. */
  *ofDependency(dependency: Dependency, site: Site): Task<readonly Resolution[]> {
    const { token, provider } = dependency
    if (!this.keyed.isMissing(dependency)) {
      return provider && this.keyed.graph.byKey.has(token) ? yield* this.ofKey(token, site) : []
    }
    if (!this.missing.has(dependency)) {
      const own = this.keyed.points.get(dependency) as Point
      const named = this.#namedPoints(token, site).map(point => ({ ...point, optional: true }))
      this.missing.set(dependency, (yield* this.planner.edges([own, ...named], site)) as Resolution[])
    }
    return this.missing.get(dependency) as Resolution[]
  }

  *ofDependencies(components: readonly Component[], site: Site): Task<(readonly Resolution[])[]> {
    const all = []
    for (const each of components.flatMap(({ dependencies }) => dependencies))
      all.push(yield* this.ofDependency(each, site))
    return all
  }

  /**
   * The generics that the test or a module names, and that mean this key. To Nest a class is one token whatever its type
   * arguments, and its packages provide `Repository<User>` as 'UserRepository' even if nothing declares that.
   */
  #namedPoints(key: NestToken, { level }: Site): Point[] {
    const { id, state } = this.planner
    this.#generics ??= groupBy(
      [
        ...[...state.requested.all().values()].map(({ type }) => type),
        ...[...level.declarations()].map(each => each.key),
      ],
      type =>
        type.kind === 'declared' && type.args[0]
          ? [id({ ...type, args: [] }), id(typeOfToken(printType(type.args[0]) + type.declaration.name))]
          : [],
    )
    const types = this.#generics.size > 0 ? (this.#generics.get(id(typeOfToken(key))) ?? []) : []
    return types.map(type => ({
      kind: 'parameter',
      type: typeof key === 'function' ? type : { ...typeOfToken(key), declared: type },
    }))
  }

  /** Among the edges of one key, the one that gives what is to take the place of Nest's object. */
  replacement(key: NestToken, edges: readonly Resolution[]): Resolution | undefined {
    const weighed = edges.map(edge => ({ edge, weight: this.#weightOf(key, edge) }))
    const most = Math.max(...weighed.map(({ weight }) => weight))
    const [first, ...others] = weighed.filter(({ weight }) => weight > 0 && weight === most).map(({ edge }) => edge)
    const rival = most === ASKED_MOCK ? others.find(({ source }) => source !== first?.source) : undefined
    if (!first || !rival) return first
    throw new InjigError({
      code: 'ambiguous-key',
      problem: `Nest holds one ${printToken(key)}, but it is mocked as ${first.source.label} and as ${rival.source.label}`,
      fix: 'Use the same type in the test and in its hooks.',
    })
  }

  /** It can be asked while the mock itself is still being planned. */
  givesMock(edge: Resolution): boolean {
    const { declaration } = edge.source
    const target = declaration?.kind === 'binding' ? declaration.target : undefined
    return roleOf(edge.source) === 'mock' || this.#isAskedAsMock(edge) || (target?.kind === 'custom' && target.isMock)
  }

  #isAskedAsMock({ site }: Resolution): boolean {
    return site.names.some(name => requestedAs(this.planner, name) === 'mock')
  }

  #weightOf(key: NestToken, edge: Resolution): number {
    const { source } = edge
    const role = roleOf(source)
    const own = this.keyed.keyOf(sourceOf(source))
    if (role === 'absent' || (own !== undefined && this.#areOneObject(own, key))) return 0
    if (role === 'mock' && this.#isAskedAsMock(edge)) return ASKED_MOCK
    const isBound = !!source.declaration && !this.keyed.keyOfBinding.has(source.declaration as Binding)
    return isBound ? 3 : role === 'mock' ? 1 : 2
  }

  #areOneObject(one: NestToken, other: NestToken): boolean {
    const { byKey } = this.keyed.graph
    return one === other || !!byKey.get(one)?.some(each => byKey.get(other)?.includes(each))
  }
}

/** As everywhere, `Mocked` comes before a binding, which comes before the real-or-mock table. */
const ASKED_MOCK = 4
