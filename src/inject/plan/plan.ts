import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { throwIfAny } from '../errors.js'
import { keyId } from '../keys/key-id.js'
import type { Module } from '../modules/declarations.js'
import { type Level, Owner } from '../modules/level.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { checkAmbiguity } from './ambiguity.js'
import { ClassIdentities } from './class-identities.js'
import { finishNodes } from './finish.js'
import { checkLateModules } from './late.js'
import { edgesFrom, link } from './link.js'
import { type Edge, type Node, roleOf } from './node.js'
import { type ForeignGraph, Planner, type Progress, type Surroundings } from './planner.js'
import { type PlanSource, type Reading, readLevels, readSource } from './reading.js'
import { planRequests, type Request, signatureOf } from './requests.js'
import { resolve } from './resolve.js'
import { planStartup, type Startup } from './startup.js'
import { emptyState, type PlanState, type Resolution } from './state.js'

const NOTHING_PLANNED: Progress = { state: emptyState(), foreignGraphs: [] }

/** The plans of one source share one reading of its modules, until a condition or a file that it read changes. */
const readings = new WeakMap<PlanSource, Reading>()

/**
 * A checked graph of nodes. A plan is immutable: asking for more gives a new plan, which shares the nodes of the old.
 */
export class Plan {
  readonly #extensions = new PlanCache()

  private constructor(
    readonly surroundings: Surroundings,
    readonly source: PlanSource,
    readonly level: Level,
    readonly state: PlanState,
    readonly startup: Startup,
    readonly foreignGraphs: readonly ForeignGraph[],
    private readonly restsOn: Progress['observations'],
  ) {}

  static *create(surroundings: Surroundings, source: PlanSource, requests: readonly Request[]): Task<Plan> {
    let reading = readings.get(source)
    if (!reading || reading.faults?.length || !allHold(reading.observations)) {
      reading = yield* readSource(new Planner(surroundings, NOTHING_PLANNED, resolve), source)
      readings.set(source, reading)
    }
    return yield* Plan.#make(new Planner(surroundings, reading, resolve), source, reading.level, requests)
  }

  /**
   * Reads a source's bindings without planning or waiting. Faults are dropped here, since the plan reports them later.
   */
  static levelOf(surroundings: Surroundings, source: PlanSource): Level {
    return readLevels(new Planner(surroundings, NOTHING_PLANNED, resolve), source)
  }

  readonly id = (type: Type): string => keyId(type, new ClassIdentities(this.state))

  /** Whether all that this plan read from outside, such as files and the environment, is still the same. */
  isCurrent(): boolean {
    return allHold(this.restsOn)
  }

  /**
   * For `describe()` and reports: the dependencies inside other containers, such as Nest's, for which the plan has no
   * edges.
   */
  outline(): Map<Node, readonly Node[]> {
    const planned = [this.surroundings.shared, this.state.nodes].flatMap(nodes => [...(nodes?.all().values() ?? [])])
    return new Map(this.foreignGraphs.flatMap(graph => [...graph.outline(planned)]))
  }

  /** The edge of each point. Undefined if one of the points is not planned yet. */
  edgesFor(points: readonly Point[]): Edge[] | undefined {
    const edges: Edge[] = []
    for (const point of points) {
      const edge = this.state.roots.get(this.level.addressOf(signatureOf(point)))
      if (!edge) return undefined
      edges.push(edge)
    }
    return edges
  }

  withRequest(request: Request): Task<Plan> {
    return this.#extensions.get([request], () =>
      Plan.#make(new Planner(this.surroundings, this, resolve), this.source, this.level, [request], this.startup),
    )
  }

  /** This plan with its modules replaced. It is a fault if the new modules change a key that is planned already. */
  withModules(modules: Module): Task<Plan> {
    return this.#withSource({ ...this.source, modules })
  }

  forChild(modules: Module): Task<Plan> {
    return this.#withSource({ ...this.source, modules, owner: new Owner(), parent: this.level })
  }

  *#withSource(source: PlanSource): Task<Plan> {
    const reading = yield* readSource(new Planner(this.surroundings, this, resolve), source)
    const planner = new Planner(this.surroundings, reading, resolve)
    if (source.owner === this.source.owner) checkLateModules(planner, this.level, reading.level)
    return yield* Plan.#make(planner, source, reading.level, [])
  }

  static *#make(
    planner: Planner,
    source: PlanSource,
    level: Level,
    requests: readonly Request[],
    kept?: Startup,
  ): Task<Plan> {
    const roots = yield* planRequests(planner, level, requests)
    const startup = kept ?? (yield* planStartup(planner, level, source.checksAll))
    const all = kept ? roots : [...roots, ...startup.eager, ...startup.listeners, ...startup.checked]
    yield* link(planner, level, all)

    keep(planner, edgesFrom(planner, all))
    checkAmbiguity(planner)
    for (const graph of planner.foreignGraphs) graph.check(planner, level)
    finishNodes(planner)
    throwIfAny(planner.remainingFaults())
    const { surroundings, state, foreignGraphs, observations } = planner
    return new Plan(surroundings, source, level, state, startup, foreignGraphs, observations)
  }
}

/**
 * Drops the nodes that link.ts has left unreachable, and records the others in the plan's state for later plans to use.
 */
function keep({ state, nodes, resolutions }: Planner, edges: ReadonlySet<Edge>): void {
  const reached = new Set<Node>()
  for (const { node } of edges) reached.add(node)
  for (const { declaration } of reached) if (declaration) state.used.set(declaration, true)
  for (const node of nodes) if (!reached.has(node)) nodes.delete(node)
  for (const [address, node] of state.nodes.added) if (!reached.has(node)) state.nodes.delete(address)
  for (const resolution of resolutions) {
    const { site, source, isRequest } = resolution
    if (!edges.has(resolution)) continue
    if (!isRequest && site.receiver !== source) state.received.set(source, true)
    const isAlike = (other: Resolution) =>
      other.isRequest === isRequest && other.site.key.id === site.key.id && roleOf(other.source) === roleOf(source)
    for (const { id } of site.names) {
      const known = state.resolutions.get(id) ?? []
      if (!known.some(isAlike)) state.resolutions.set(id, known.concat(resolution))
    }
  }
}

function allHold(observations: Progress['observations'] = []): boolean {
  try {
    return observations.every(holds => holds())
  } catch {
    // The caller then plans again, which meets the same error and reports it with its place.
    return false
  }
}

const CACHED_PLANS = 200

/**
 * Keeps plans by what was asked of them. A plan with faults is never kept, so that each test's error names that test.
 */
export class PlanCache {
  readonly #plans = new Map<string, Plan>()

  peek(requests: readonly Request[]): Plan | undefined {
    const plan = this.#plans.get(signatureOfAll(requests))
    return plan?.isCurrent() ? plan : undefined
  }

  *get(requests: readonly Request[], make: () => Task<Plan>): Task<Plan> {
    const known = this.peek(requests)
    if (known) return known
    const plan = yield* make()
    if (this.#plans.size >= CACHED_PLANS) this.#plans.clear()
    this.#plans.set(signatureOfAll(requests), plan)
    return plan
  }
}

const signatures = new WeakMap<readonly Point[], string>()

const signAll = (points: readonly Point[]) => points.map(point => `${signatureOf(point)}\n`).join('')

function signatureOfAll(requests: readonly Request[]): string {
  let all = ''
  for (const { points } of requests) all += remembered(signatures, points, signAll)
  return all
}
