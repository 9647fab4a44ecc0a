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
import { type NestToken, printToken } from '../graph/scan.js'
import type { KeyedGraph } from './keyed-graph.js'
import { NamedKeys } from './named-keys.js'

/**
 * A key that nothing names is Nest's own object, and gets no edge. Linking may point the edges elsewhere, so they are
 * read only once something is built.
 */
export class Edges {
  /** For each key that the plan has a say in, an edge for each way to name it. */
  readonly byKey = new Map<NestToken, readonly Resolution[]>()
  readonly missing = new Map<Dependency, readonly Resolution[]>()
  /** Something in the plan takes the HTTP application. */
  wantsHttp = false
  #named: NamedKeys | undefined
  /** How many of the keys `reach` has given the edges of. Undefined until it is first called. */
  #given: number | undefined

  constructor(
    private readonly keyed: KeyedGraph,
    private readonly planner: Planner,
  ) {}

  /** Plans the keys that have been named since the last call. Gives all the edges that are new since then. */
  *reach(level: Level, isLate: boolean): Task<Resolution[]> {
    for (const key of yield* this.#namedAt(level).take()) yield* this.ofKey(key, { level })
    if (this.#given === undefined && !isLate) yield* this.#planUnnamed(level)
    const added = [...this.byKey.values()].slice(this.#given).flat()
    this.#given = this.byKey.size
    return added
  }

  /** Even a key that nothing names may be made from a mock, or lack a dependency. */
  *#planUnnamed(level: Level): Task<void> {
    for (const key of this.keyed.derived) {
      const edge = this.byKey.has(key) ? undefined : yield* this.derivedMock(key, { level })
      if (edge && !this.byKey.has(key)) this.byKey.set(key, [edge])
    }
    for (const key of this.keyed.incomplete) yield* this.ofKey(key, { level })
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
    // Planning them may have come round to this key.
    if (!this.byKey.has(key)) this.byKey.set(key, edges)
    return this.byKey.get(key) as Resolution[]
  }

  /** Empty for a dependency that Nest alone deals with. */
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
