/** The planner, and the seams through which other layers take part in planning. */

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

/** Plans a type that is another layer's business alone. */
export type Resolver = (planner: Planner, site: Site) => Task<Node>
/** The `plan` of a custom binding. */
export type Provide = (planner: Planner, inside: Site) => Task<Provider>
/** The `plan` of a wrapper that spies. */
export type Spy = (planner: Planner, inside: Site, real: Edge) => Provider

export interface Extensions extends ModuleExtensions {
  readonly markers: Partial<Record<MarkerName, Resolver>>
  readonly builtins: Partial<Record<BuiltinName, Resolver>>
  readonly createLifecycle: (options: LifecycleOptions, parent: Lifecycle | undefined) => Lifecycle
  /** A harness's rules. Without them, whatever is unbound is a real class or an error. */
  readonly policy?: Policy
}

export interface Policy {
  /** Plans a `Mocked<T>` or `Spied<T>`. */
  double(planner: Planner, site: Site): Task<Edge>
  /** The test's mock of a key. */
  mock(planner: Planner, site: Site, reason: string): Task<Node>
  readonly spy: Wrapper
  /** Whether a parameter of this type is injected although it has a default and nothing binds it. */
  overridesDefault(type: Type): boolean
  /** Why a key that nothing binds or asks for is a mock. Otherwise it is a real class or an error. */
  reasonToMock(planner: Planner, site: Site, type: Type): Task<string | undefined>
}

/** Another container's graph. A plan holds only those parts of it that something names. */
export interface ForeignGraph {
  /** Plans the parts that have been named since the last call. Each later step of the plan calls it too. */
  reach(planner: Planner, level: Level): Task<Edge[]>
  /** Reports what a step asks of it that it cannot do. */
  check(planner: Planner, level: Level): void
  /** For showing it whole: what each of its objects holds, with a stand-in node where there is none among `planned`. */
  outline(planned: readonly Node[]): Iterable<readonly [Node, readonly Node[]]>
}

export interface Surroundings {
  readonly extensions: Extensions
  readonly profiles: ReadonlySet<string>
  /** The nodes of a plan whose objects this one uses in place of its own. */
  readonly shared?: PlanState['nodes'] | undefined
}

/** Where a point is. One that is asked for from outside the graph has no receiver, and its trail is who asks. */
export type Position = Pick<Site, 'level'> & Partial<Pick<Site, 'trail' | 'receiver'>>
type Resolve = (planner: Planner, point: Point, from: Position, origin: Site['origin']) => Task<Edge>

/** What a planner takes over from the one before it. */
export interface Progress {
  readonly state: PlanState
  readonly foreignGraphs: readonly ForeignGraph[]
  readonly faults?: readonly Fault[]
  readonly observations?: readonly (() => boolean)[]
}

/** Adds nodes to what is planned already, and collects what is wrong with them. */
export class Planner {
  readonly before: PlanState
  readonly state: PlanState
  readonly classes: ClassIdentities
  readonly id: ClassIdentities['id']
  readonly faults: Fault[]
  readonly #faultyNodes = new Map<Fault, Node>()
  /** Checks that all hold for as long as planning again would give the same. */
  readonly observations: (() => boolean)[]
  /** The nodes that this step adds. */
  readonly nodes = new Set<Node>()
  readonly resolutions: Resolution[] = []
  readonly reliedOn = new Map<string, { readonly type: Type; readonly site: Site }>()
  readonly foreignGraphs: ForeignGraph[]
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

  /** Notes that a binding had a say. */
  readonly use = ({ binding }: Entry): void => this.state.used.set(binding, true)

  /** Plans what a point receives. */
  edge(point: Point, from: Position, origin: Site['origin'] = 'dependency'): Task<Edge> {
    return this.resolve(this, point, from, origin)
  }

  *edges(points: readonly Point[], from: Position, origin?: Site['origin']): Task<Edge[]> {
    // A plan keeps these, and an array that grows has room for sixteen more.
    const edges = new Array<Edge>(points.length)
    for (const [index, point] of points.entries()) edges[index] = yield* this.edge(point, from, origin)
    return edges
  }

  /** The node of an earlier or shared plan with this identity. */
  earlier(level: Level, identity: string): Node | undefined {
    const address = level.addressOf(identity)
    return this.before.nodes.get(address) ?? this.surroundings.shared?.get(address)
  }

  /** The node with this identity, if there is one yet. It may be unfinished. */
  known(level: Level, identity: string): Node | undefined {
    const node = this.state.nodes.added.get(level.addressOf(identity))
    if (node && !node.isFinished) this.sawCycle = true
    return node ?? this.earlier(level, identity)
  }

  /** If the node is new, `provide` plans it, given a site for its dependencies. */
  *node(site: Site, options: NodeOptions, provide: (inside: Site) => Task<Provider>): Task<Node> {
    const { identity } = options
    const known = identity && this.known(site.level, identity)
    if (known) return known
    const node = this.#add(site, options)
    if (identity) this.state.nodes.set(site.level.addressOf(identity), node)
    // Yielded, and not delegated to, so that no depth of graph overflows the stack.
    return node.provideBy((yield provide({ ...site, trail: node, receiver: node })) as Provider)
  }

  /** A new node whose provider is known. */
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

  /** Notes that a test, hook or override uses a looser name for one key, so that it must not fit several. */
  relyOn({ id, type }: Name, site: Site): void {
    this.reliedOn.set(id, { type, site })
  }

  /** Notes a fault, and gives a node to go on with so that the other faults are found too. */
  fail(site: Site, fault: Fault): Node {
    const node = this.leaf(site, FAILED)
    this.report({ ...site, receiver: node }, fault)
    return node
  }

  /** Notes a fault of the site's receiver. Gives a provider for it, in case there is no going on. */
  report({ trail, point, receiver }: Pick<Site, 'trail' | 'point' | 'receiver'>, fault: Fault): Provider {
    const placed = { path: pathOf(trail), at: point.at, ...fault }
    this.faults.push(placed)
    if (receiver) this.#faultyNodes.set(placed, receiver)
    return FAILED
  }

  /** A fault counts once, and only if the node that it arose in has stayed in the graph. */
  remainingFaults(): Fault[] {
    const counts = (fault: Fault) =>
      !this.#faultyNodes.has(fault) || this.nodes.has(this.#faultyNodes.get(fault) as Node)
    return firstOfEach(this.faults.filter(counts), fault => `${fault.problem} ${fault.at}`)
  }
}
