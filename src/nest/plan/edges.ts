/** What one step of a plan gives for an application's keys: Nest's own object, or something of the test's. */
import { InjigError } from '../../inject/errors.js'
import { type Binding, isMockBinding } from '../../inject/modules/declarations.js'
import type { Level } from '../../inject/modules/level.js'
import { requestedAs } from '../../inject/plan/lookup.js'
import { roleOf, sourceOf } from '../../inject/plan/node.js'
import type { Planner, Position } from '../../inject/plan/planner.js'
import { siteOf } from '../../inject/plan/site.js'
import type { Resolution } from '../../inject/plan/state.js'
import type { Point } from '../../inject/points/point.js'
import type { Task } from '../../inject/task.js'
import type { Dependency } from '../graph/graph.js'
import { type NestToken, printToken } from '../graph/wrappers.js'
import type { ClientField, KeyedGraph } from './keyed-graph.js'
import { NamedKeys } from './named-keys.js'

/**
 * A key that neither the test nor a module names is Nest's own object, and gets no edge. The planner may point an edge
 * at another node until the plan is finished, so `Supplies` reads the edges only when the first object is built.
 */
export class Edges {
  /** For each key that the plan names, an edge for each type under which the application receives the key. */
  readonly byKey = new Map<NestToken, readonly Resolution[]>()
  /** The edges of the dependencies that no module provides. */
  readonly missing = new Map<Dependency, readonly Resolution[]>()
  readonly clients = new Map<ClientField, Resolution>()
  /** Whether something in the plan takes the HTTP application, or the microservice. */
  wantsHttp = false
  wantsMicroservice = false
  /** Whether the application is one for a whole suite, which cannot hold a mock. */
  isShared = false
  #named: NamedKeys | undefined
  /** The number of keys whose edges `reach` has returned so far. Undefined until its first call. */
  #given: number | undefined

  constructor(
    private readonly keyed: KeyedGraph,
    private readonly planner: Planner,
  ) {}

  /** Plans the keys that have been named since the last call. Gives all the edges that are new since then. */
  *reach(level: Level, isLate: boolean): Task<Resolution[]> {
    for (const key of yield* this.#namedAt(level).take()) yield* this.ofKey(key, { level })
    const isFirst = this.#given === undefined
    if (isFirst && !isLate) yield* this.#planUnnamed(level)
    const added = [...[...this.byKey.values()].slice(this.#given).flat(), ...(isFirst ? this.clients.values() : [])]
    this.#given = this.byKey.size
    return added
  }

  /** Even a key that nothing names may be made from a mock, lack a dependency, or have a `@Client()` field. */
  *#planUnnamed(level: Level): Task<void> {
    for (const key of this.keyed.derived) {
      const edge = this.byKey.has(key) ? undefined : yield* this.derivedMock(key, { level })
      if (edge && !this.byKey.has(key)) this.byKey.set(key, [edge])
    }
    for (const key of this.keyed.incomplete) yield* this.ofKey(key, { level })
    for (const client of this.keyed.clients) {
      const point = { ...client.point, optional: this.isShared, required: false }
      this.clients.set(client, (yield* this.planner.edge(point, { level })) as Resolution)
    }
  }

  /** The mock that stands for a derived key, if all its dependencies are mocks. */
  *derivedMock(key: NestToken, from: Position): Task<Resolution | undefined> {
    const { keyed, planner } = this
    const { policy } = planner.extensions
    if (!policy || !keyed.derived.has(key)) return undefined
    const dependencies = yield* this.ofDependencies(keyed.dependenciesOf(key), from)
    if (!dependencies.every(all => all.some(edge => this.#givesMock(edge)))) return undefined
    const [point] = keyed.pointsOf(key)
    if (!planner.classes.knows(point.type)) yield* planner.classes.meet([point.type])
    const site = siteOf(planner, point, from, 'dependency')
    const node = yield* policy.mock(planner, site, 'made from a mock')
    return { node, source: node, point, site, isRequired: true, isRequest: false }
  }

  *ofKey(key: NestToken, from: Position): Task<readonly Resolution[]> {
    const known = this.byKey.get(key)
    if (known) return known
    const points = [...this.keyed.pointsOf(key), ...this.#namedAt(from.level).genericPoints(key)]
    const edges = (yield* this.planner.edges(points, from)) as Resolution[]
    // On a cycle, planning those edges has planned this key already.
    if (!this.byKey.has(key)) this.byKey.set(key, edges)
    return this.byKey.get(key) as Resolution[]
  }

  /** Gives no edges for a dependency that the plan cannot affect, such as `REQUEST` or one that is not exported. */
  *ofDependency(dependency: Dependency, from: Position): Task<readonly Resolution[]> {
    const { token, provider } = dependency
    if (!this.keyed.missing.has(dependency)) {
      return provider && this.keyed.graph.byKey.has(token) ? yield* this.ofKey(token, from) : []
    }
    if (!this.missing.has(dependency)) {
      const own = this.keyed.points.get(dependency) as Point
      const named = this.#namedAt(from.level)
        .genericPoints(token)
        .map(point => ({ ...point, optional: true }))
      this.missing.set(dependency, (yield* this.planner.edges([own, ...named], from)) as Resolution[])
    }
    return this.missing.get(dependency) as Resolution[]
  }

  *ofDependencies(dependencies: Iterable<Dependency>, from: Position): Task<(readonly Resolution[])[]> {
    const all = []
    for (const each of dependencies) all.push(yield* this.ofDependency(each, from))
    return all
  }

  #namedAt(level: Level): NamedKeys {
    this.#named ??= new NamedKeys(this.keyed, this.planner, level)
    return this.#named
  }

  /** The edge whose object takes the place of Nest's, if any of a key's edges gives something other than Nest's object. */
  replacement(key: NestToken, edges: readonly Resolution[]): Resolution | undefined {
    const weighed = edges.map(edge => ({ edge, weight: this.#weightOf(key, edge) }))
    const most = Math.max(...weighed.map(({ weight }) => weight))
    const [first, ...others] = weighed
      .filter(({ weight }) => weight > WEIGHT.nestsOwn && weight === most)
      .map(({ edge }) => edge)
    const rival = most === WEIGHT.askedAsMock ? others.find(({ source }) => source !== first?.source) : undefined
    if (!first || !rival) return first
    throw new InjigError({
      code: 'ambiguous-key',
      problem: `Nest holds one ${printToken(key)}, but it is mocked as ${first.source.label} and as ${rival.source.label}`,
      fix: 'Use the same type in the test and in its hooks.',
    })
  }

  /** Also true while the mock is still being planned, when its node does not yet say that it is a mock. */
  #givesMock(edge: Resolution): boolean {
    const { declaration } = edge.source
    const isBoundAsMock = declaration?.kind === 'binding' && isMockBinding(declaration)
    return roleOf(edge.source) === 'mock' || this.#isAskedAsMock(edge) || isBoundAsMock
  }

  #isAskedAsMock({ site }: Resolution): boolean {
    return site.names.some(name => requestedAs(this.planner, name) === 'mock')
  }

  #weightOf(key: NestToken, edge: Resolution): number {
    const { source } = edge
    const role = roleOf(source)
    const own = this.keyed.keyOf(sourceOf(source))
    if (role === 'absent' || (own !== undefined && this.#areOneObject(own, key))) return WEIGHT.nestsOwn
    if (role === 'mock' && this.#isAskedAsMock(edge)) return WEIGHT.askedAsMock
    const isBound = !!source.declaration && !this.keyed.keyOfBinding.has(source.declaration as Binding)
    return isBound ? WEIGHT.bound : role === 'mock' ? WEIGHT.unboundMock : WEIGHT.unboundReal
  }

  #areOneObject(one: NestToken, other: NestToken): boolean {
    const { byKey } = this.keyed.graph
    return one === other || !!byKey.get(one)?.some(each => byKey.get(other)?.includes(each))
  }
}

/** When a key's edges disagree, the heaviest wins: `Mocked`, then a binding, then the real-or-mock table. */
const WEIGHT = { askedAsMock: 4, bound: 3, unboundReal: 2, unboundMock: 1, nestsOwn: 0 }
