import { type Fault, throwIfAny } from '../errors.js'
import { keyId } from '../keys/key-id.js'
import type { Type } from '../metadata/model.js'
import { declarationsIn, isMockBinding, type Module } from '../modules/declarations.js'
import { Level, Owner } from '../modules/level.js'
import { readModules } from '../modules/read-modules.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { checkAmbiguity } from './ambiguity.js'
import { ClassIdentities } from './class-identities.js'
import { finishNodes } from './finish.js'
import { firstOfEach } from './graph.js'
import { checkLateModules } from './late.js'
import { edgesFrom, link } from './link.js'
import { type Edge, type Node, roleOf } from './node.js'
import { Planner, type Surroundings } from './planner.js'
import { planRequests, type Request, signatureOf } from './requests.js'
import { resolve } from './resolve.js'
import { noteSpelling } from './site.js'
import { planStartup, type Startup } from './startup.js'
import { NOTHING_PLANNED, type PlanState, type Resolution } from './state.js'

export interface PlanSource {
  readonly modules: Module
  readonly owner: Owner
  /** Plans every binding, not only what is asked for. */
  readonly checksAll: boolean
  readonly parent?: Level | undefined
}

/** A checked graph of nodes. It is immutable: asking for more gives another plan, which shares this one's nodes. */
export class Plan {
  readonly #extensions = new PlanCache()

  private constructor(
    readonly surroundings: Surroundings,
    readonly source: PlanSource,
    readonly level: Level,
    readonly state: PlanState,
    readonly startup: Startup,
    /** Whether what this step read from outside, such as files and the environment, is still the same. */
    readonly isCurrent: () => boolean,
  ) {}

  static create(surroundings: Surroundings, source: PlanSource, requests: readonly Request[]): Task<Plan> {
    return Plan.#make(surroundings, source, undefined, requests)
  }

  /** The bindings alone, at once. What is wrong with them is left for a plan to report. */
  static levelOf(surroundings: Surroundings, source: PlanSource): Level {
    return readLevels(new Planner(surroundings, NOTHING_PLANNED, resolve), source)
  }

  readonly id = (type: Type): string => keyId(type, new ClassIdentities(this.state))

  /** What the points get, if all are planned. */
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
    return this.#extensions.get([request], () => Plan.#make(this.surroundings, this.source, this, [request]))
  }

  /** With other modules, which must not change what is planned already. */
  withModules(modules: Module): Task<Plan> {
    return Plan.#make(this.surroundings, { ...this.source, modules }, this, [])
  }

  forChild(modules: Module): Task<Plan> {
    const source = { ...this.source, modules, owner: new Owner(), parent: this.level }
    return Plan.#make(this.surroundings, source, this, [])
  }

  static *#make(
    surroundings: Surroundings,
    source: PlanSource,
    base: Plan | undefined,
    requests: readonly Request[],
  ): Task<Plan> {
    const kept = base?.source === source ? base : undefined
    const planner = new Planner(surroundings, base?.state ?? NOTHING_PLANNED, resolve)
    if (!kept) yield* meetModules(planner, source.modules)
    const level = kept?.level ?? readLevels(planner, source)
    if (base && !kept && base.source.owner === source.owner) checkLateModules(planner, base.level, level)
    planner.hasWrappers = level.lineage().some(each => each.withPrivates().some(({ wrappers }) => wrappers.size > 0))

    const roots = yield* planRequests(planner, level, requests)
    const startup = kept?.startup ?? (yield* planStartup(planner, level, source.checksAll))
    const all = kept ? roots : [...roots, ...startup.eager, ...startup.listeners, ...startup.checked]
    yield* link(planner, all)

    keep(planner, edgesFrom(planner, all))
    checkAmbiguity(planner)
    finishNodes(planner)
    const counts = (fault: Fault) =>
      !planner.faultyNodes.has(fault) || planner.nodes.has(planner.faultyNodes.get(fault) as Node)
    throwIfAny(firstOfEach(planner.faults.filter(counts), fault => `${fault.problem} ${fault.at}`))
    return new Plan(surroundings, source, level, planner.state, startup, allHold(planner.observations))
  }
}

/** Loads the modules that need it, and notes the keys of all, before any is filed under its id. */
function* meetModules(planner: Planner, modules: Module): Task<void> {
  const keys: Type[] = []
  const mocks = new Set<Type>()
  try {
    for (const declaration of declarationsIn(modules, deferred => !!deferred.load)) {
      const loading = declaration.kind === 'deferred' && declaration.load?.()
      if (loading) yield loading
      if (declaration.kind === 'private') keys.push(...declaration.expose)
      if (declaration.kind === 'wrapper' || declaration.kind === 'binding') keys.push(declaration.key)
      if (declaration.kind !== 'binding') continue
      if (declaration.consumer) keys.push({ kind: 'value', value: declaration.consumer.value })
      if (isMockBinding(declaration)) mocks.add(declaration.key)
    }
  } catch {
    // A module that cannot be read is reported when the levels are.
  }
  yield* planner.classes.meet(keys)
  for (const key of keys) noteSpelling(planner, key, mocks.has(key))
}

/** The levels of a source's modules. Faults go to the planner. */
function readLevels(planner: Planner, { modules, owner, parent }: PlanSource): Level {
  const { id, faults, observations, state } = planner
  const createRoot = () => new Level(parent ? `${parent.id}>` : '', owner, parent)
  const use = (binding: Parameters<typeof state.used.set>[0]) => state.used.set(binding, true)
  return readModules(modules, createRoot, { ...planner.surroundings, id, faults, observations, use })
}

/** Records what is left of the graph once it is linked, and drops the rest. */
function keep({ state, nodes, resolutions }: Planner, edges: ReadonlySet<Edge>): void {
  const reached = new Set(Array.from(edges, edge => edge.node))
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
      if (!known.some(isAlike)) state.resolutions.set(id, [...known, resolution])
    }
  }
}

function allHold(observations: readonly (() => boolean)[]): () => boolean {
  return () => {
    try {
      return observations.every(holds => holds())
    } catch {
      // Planning again reports it properly.
      return false
    }
  }
}

const CACHED_PLANS = 200

/** Plans by what was asked of them. A plan with faults is never kept, so its messages can name who asked. */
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

function signatureOfAll(requests: readonly Request[]): string {
  let all = ''
  for (const { points } of requests) {
    if (!signatures.has(points)) signatures.set(points, points.map(point => `${signatureOf(point)}\n`).join(''))
    all += signatures.get(points)
  }
  return all
}
