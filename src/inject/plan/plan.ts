import { type Fault, throwIfAny } from '../errors.js'
import { Level, Owner } from '../modules/level.js'
import type { Module } from '../modules/module.js'
import { readModules } from '../modules/read-modules.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { finishNodes } from './finish.js'
import { checkLateModules } from './late-modules.js'
import { settleNames } from './meetings.js'
import type { Edge } from './node.js'
import { Planner, type Surroundings } from './planner.js'
import { noteRequests, planRequests, type Request, rootAddress, signatureOf } from './requests.js'
import { planStartup, type Startup } from './startup.js'
import { emptyState, Lessons, type PlanState } from './state.js'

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

  /** What the points get, if all are planned. */
  edgesFor(points: readonly Point[]): Edge[] | undefined {
    const edges: Edge[] = []
    for (const point of points) {
      const edge = this.state.roots.get(rootAddress(this.level, point))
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
    const lessons = new Lessons()
    for (;;) {
      const known = lessons.size
      const planner = new Planner(surroundings, base?.state ?? emptyState(), lessons)
      const level = kept?.level ?? readLevels(planner, source)
      if (base && !kept && base.source.owner === source.owner) checkLateModules(planner, base.level, level)
      planner.hasWrappers = !!level
        .lineage()
        .some(each => each.withPrivates().some(({ wrappers }) => wrappers.size > 0))

      noteRequests(planner, level, requests)
      yield* planRequests(planner, level, requests)
      const startup = kept?.startup ?? (yield* planStartup(planner, level, source.checksAll))
      settleNames(planner)
      yield* planner.classes.join()
      if (lessons.size > known) continue

      finishNodes(planner)
      throwIfAny(distinct(planner.faults))
      return new Plan(surroundings, source, level, planner.state, startup, allHold(planner.observations))
    }
  }
}

/** The levels of a source's modules. Faults go to the planner. */
export function readLevels(planner: Planner, { modules, owner, parent }: PlanSource): Level {
  const { id, faults, observations, state } = planner
  const createRoot = () => new Level(parent ? `${parent.id}>` : '', owner, parent)
  const use = (binding: Parameters<typeof state.used.set>[0]) => state.used.set(binding, true)
  return readModules(modules, createRoot, { ...planner.surroundings, id, faults, observations, use })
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

function distinct(faults: readonly Fault[]): Fault[] {
  const byText = new Map<string, Fault>()
  for (const fault of faults) {
    const text = `${fault.problem} ${fault.at}`
    if (!byText.has(text)) byText.set(text, fault)
  }
  return [...byText.values()]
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
