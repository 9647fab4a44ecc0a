/**
 * The planner, and the interfaces through which the other layers (config, lifecycle, harness, nest) take part in
 * planning.
 */

import type { BuiltinName, MarkerName, Type } from '../../metadata/model.js'
import type { Fault } from '../errors.js'
import type { LifecycleOptions } from '../injector.js'
import type { ModuleExtensions } from '../modules/conditions.js'
import type { Wrapper } from '../modules/declarations.js'
import type { Entry, Level } from '../modules/level.js'
import type { Name } from '../points/names.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { ClassIdentities } from './class-identities.js'
import { firstOfEach } from './graph.js'
import { type Edge, FAILED, type Lifecycle, Node, type NodeOptions, type Provider, pathOf } from './node.js'
import { extendState, type PlanState, type Resolution, type Site } from './state.js'

export type { Site }

/** Plans a type that belongs to another layer, as config/ plans `Config<…>`. */
export type Resolver = (planner: Planner, site: Site) => Task<Node>
/** Plans a kind of binding that another layer defines, such as `bindMock`. */
export type Provide = (planner: Planner, inside: Site) => Task<Provider>
/** Plans a spy around the `real` edge, for `bindSpy` and `Spied`. */
export type Spy = (planner: Planner, inside: Site, real: Edge) => Provider

export interface Extensions extends ModuleExtensions {
  readonly markers: Partial<Record<MarkerName, Resolver>>
  readonly builtins: Partial<Record<BuiltinName, Resolver>>
  readonly createLifecycle: (options: LifecycleOptions, parent: Lifecycle | undefined) => Lifecycle
  /** A harness's rules for what is mocked. With no policy, an unbound key is a real class or a fault. */
  readonly policy?: Policy
}

export interface Policy {
  /** Plans a `Mocked<T>` or `Spied<T>`. */
  double(planner: Planner, site: Site): Task<Edge>
  /** Plans the test's mock of a key. `reason` is shown in reports. */
  mock(planner: Planner, site: Site, reason: string): Task<Node>
  readonly spy: Wrapper
  /** Whether a parameter of this type is injected although it has a default and nothing binds it. */
  overridesDefault(type: Type): boolean
  /**
   * Why an unbound key that the test does not ask for is mocked. Undefined means that it is a real class or a fault.
   */
  reasonToMock(planner: Planner, site: Site, type: Type): Task<string | undefined>
}

/**
 * The graph of another container, such as a Nest application. A plan has nodes only for those of its objects that a
 * test, a hook or a binding names.
 */
export interface ForeignGraph {
  /** Plans the objects that have been named since the last call. It is called again whenever the plan grows. */
  reach(planner: Planner, level: Level): Task<Edge[]>
  /** Reports each request or binding that the other container cannot honour. */
  check(planner: Planner, level: Level): void
  /** For a mock that the other container holds and can never call, the reason. Undefined for any other node. */
  whyNeverCalled(mock: Node): string | undefined
  /**
   * The whole graph, for display: each object with its dependencies. An object that is not in `planned` gets a dummy
   * node.
   */
  outline(planned: readonly Node[]): Iterable<readonly [Node, readonly Node[]]>
}

export interface Surroundings {
  readonly extensions: Extensions
  readonly profiles: ReadonlySet<string>
  /** The nodes of the harness's `shared` modules. This plan uses their objects in place of building its own. */
  readonly shared?: PlanState['nodes'] | undefined
}

/** Where a point is in the graph. A test's parameter has no receiver, and its trail is only the test's name. */
export type Position = Pick<Site, 'level'> & Partial<Pick<Site, 'trail' | 'receiver'>>
type Resolve = (planner: Planner, point: Point, from: Position, origin: Site['origin']) => Task<Edge>

/** What a new planner starts from: an earlier plan, or the reading of the modules. */
export interface Progress {
  readonly state: PlanState
  readonly foreignGraphs: readonly ForeignGraph[]
  readonly faults?: readonly Fault[]
  readonly observations?: readonly (() => boolean)[]
}

/**
 * Runs one step of planning: adds nodes to those of the earlier steps, and collects every fault that it finds. A test's
 * plan is the first step, and each later `injector.get()` of something new is another.
 */
export class Planner {
  /** What the earlier steps planned. `state` is that and this step's additions. */
  readonly before: PlanState
  readonly state: PlanState
  readonly classes: ClassIdentities
  readonly id: ClassIdentities['id']
  readonly faults: Fault[]
  readonly #faultyNodes = new Map<Fault, Node>()
  /**
   * One check for each thing that was read from outside, such as a file. The plan may be reused while all of them pass.
   */
  readonly observations: (() => boolean)[]
  /** The nodes that this step adds. */
  readonly nodes = new Set<Node>()
  readonly resolutions: Resolution[] = []
  /** The loose names that must each fit only one key, by id. See `relyOn`. */
  readonly reliedOn = new Map<string, { readonly type: Type; readonly site: Site }>()
  readonly foreignGraphs: ForeignGraph[]
  /** False only if the graph certainly has no cycle, which lets finish.ts skip the search for one. */
  sawCycle = false

  constructor(
    readonly surroundings: Surroundings,
    { state, foreignGraphs, faults = [], observations = [] }: Progress,
    private readonly resolve: Resolve,
  ) {
    this.before = state
    this.state = extendState(state)
    this.foreignGraphs = [...foreignGraphs]
    this.faults = [...faults]
    this.observations = [...observations]
    this.classes = new ClassIdentities(this.state)
    this.id = this.classes.id
  }

  get extensions(): Extensions {
    return this.surroundings.extensions
  }

  /** Marks a binding as used, so that the `unused-binding` guard does not report it. */
  readonly use = ({ binding }: Entry): void => this.state.used.set(binding, true)

  /** Plans what a point receives. */
  edge(point: Point, from: Position, origin: Site['origin'] = 'dependency'): Task<Edge> {
    return this.resolve(this, point, from, origin)
  }

  *edges(points: readonly Point[], from: Position, origin?: Site['origin']): Task<Edge[]> {
    // Sized at once: a plan keeps these arrays, and V8 gives an array that grows spare room for sixteen more items.
    const edges = new Array<Edge>(points.length)
    for (const [index, point] of points.entries()) edges[index] = yield* this.edge(point, from, origin)
    return edges
  }

  /** The node of an earlier or shared plan with this identity. */
  earlier(level: Level, identity: string): Node | undefined {
    const address = level.addressOf(identity)
    return this.before.nodes.get(address) ?? this.surroundings.shared?.get(address)
  }

  /**
   * The node with this identity, from any step. A node that is still unfinished means that planning has met a cycle.
   */
  known(level: Level, identity: string): Node | undefined {
    const node = this.state.nodes.added.get(level.addressOf(identity))
    if (node && !node.isFinished) this.sawCycle = true
    return node ?? this.earlier(level, identity)
  }

  /** The node with `options.identity`. If there is none yet, one is added, and `provide` plans its dependencies. */
  *node(site: Site, options: NodeOptions, provide: (inside: Site) => Task<Provider>): Task<Node> {
    const { identity } = options
    const known = identity && this.known(site.level, identity)
    if (known) return known
    const node = this.#add(site, options)
    if (identity) this.state.nodes.set(site.level.addressOf(identity), node)
    // `yield` hands the task to `runTask`. With `yield*`, a deep graph would overflow the call stack.
    return node.provideBy((yield provide({ ...site, trail: node, receiver: node })) as Provider)
  }

  /** Adds a node whose provider needs no further planning. */
  leaf(site: Site, provider: Provider, options: NodeOptions = {}): Node {
    return this.#add(site, options).provideBy(provider)
  }

  #add(site: Site, options: NodeOptions): Node {
    const node = new Node(site, options.identity ?? this.identityOf(site), options)
    this.nodes.add(node)
    return node
  }

  identityOf({ type, point, receiver }: Site): string {
    return `${receiver?.identity ?? 'request'} at ${point.name ?? point.position} ${this.id(type)}`
  }

  /**
   * Notes that a test, hook or override means one key by a loose name. ambiguity.ts then checks that only one key fits.
   */
  relyOn({ id, type }: Name, site: Site): void {
    this.reliedOn.set(id, { type, site })
  }

  /** Notes a fault, and gives a failed node so that planning can go on and find the other faults too. */
  fail(site: Site, fault: Fault): Node {
    const node = this.leaf(site, FAILED)
    this.report({ ...site, receiver: node }, fault)
    return node
  }

  /**
   * Notes a fault in the node that receives a site. Gives a failed provider, for a caller that cannot plan a real
   * provider.
   */
  report({ trail, point, receiver }: Pick<Site, 'trail' | 'point' | 'receiver'>, fault: Fault): Provider {
    const placed = { path: pathOf(trail), at: point.at, ...fault }
    this.faults.push(placed)
    if (receiver) this.#faultyNodes.set(placed, receiver)
    return FAILED
  }

  /** The faults to throw, without repeats, and without those of nodes that link.ts has dropped from the graph. */
  remainingFaults(): Fault[] {
    const counts = (fault: Fault) =>
      !this.#faultyNodes.has(fault) || this.nodes.has(this.#faultyNodes.get(fault) as Node)
    return firstOfEach(this.faults.filter(counts), fault => `${fault.problem} ${fault.at}`)
  }
}
