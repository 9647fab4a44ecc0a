import type { Fault } from '../errors.js'
import type { BindingView, Extensions } from '../extensions.js'
import { splitOptional } from '../keys/anatomy.js'
import { keyId } from '../keys/key-id.js'
import type { Type } from '../metadata/model.js'
import { unaliased } from '../metadata/substitute.js'
import type { Level } from '../modules/level.js'
import type { Point } from '../points/point.js'
import { nested, type Task } from '../task.js'
import { ClassIdentities } from './class-identities.js'
import { type Edge, Node, pathOf, type Trail } from './node.js'
import { resolve } from './resolve.js'
import { extendState, type Lessons, type PlanState } from './state.js'

/** A type being resolved, and the circumstances. */
export interface Site {
  readonly type: Type
  readonly point: Point
  readonly level: Level
  readonly trail: Trail | undefined
  /** The node that receives it; none for a request. */
  readonly receiver: Node | undefined
  /** A test, hook or caller named it. */
  readonly isRequest?: boolean
  /** What it gets if nothing binds it. */
  readonly absent?: 'undefined' | 'null' | undefined
  readonly hasDefault?: boolean | undefined
  /** If unbound, it is a real class whatever the policy. */
  readonly wantsReal?: boolean
  /** It is a data member of a mock. */
  readonly isOfMock?: boolean
  /** Without decorators and interceptors. */
  readonly isBare?: boolean
  /** How many arguments a `Factory`'s caller supplies. */
  readonly assisted?: number | undefined
}

export interface Surroundings {
  readonly extensions: Extensions
  readonly profiles: ReadonlySet<string>
  /** The nodes of a plan whose objects this one uses in place of its own. */
  readonly shared?: PlanState['nodes'] | undefined
}

/** One attempt at a plan: the nodes made so far, and what is wrong with them. */
export class Planner {
  readonly state: PlanState
  readonly classes: ClassIdentities
  readonly faults: Fault[] = []
  /** Checks that all hold for as long as planning again would give the same. */
  readonly observations: (() => boolean)[] = []
  /** The nodes of this attempt, and the way to each. */
  readonly fresh = new Map<Node, Trail>()
  readonly unfinished = new Set<Node>()
  /** For a factory that takes an `InjectionPoint`: the site that it serves. */
  readonly askers = new Map<Node, Site>()
  /** By id: names that may stand for another key, and a site that uses each. */
  readonly looseNames = new Map<string, Site>()
  hasWrappers = false
  sawCycle = false

  constructor(
    readonly surroundings: Surroundings,
    /** The state before this attempt. */
    readonly before: PlanState,
    readonly lessons: Lessons,
  ) {
    this.state = extendState(before)
    for (const [id, type] of lessons.meanings) this.state.meanings.set(id, type)
    for (const [id, type] of lessons.redirects) this.state.redirects.set(id, type)
    for (const [id, alias] of lessons.aliases) this.state.aliases.set(id, alias)
    this.classes = new ClassIdentities(this.state, before, lessons)
  }

  get extensions(): Extensions {
    return this.surroundings.extensions
  }

  readonly id = (type: Type): string => keyId(type, this.classes)

  view(level: Level): BindingView {
    return { id: this.id, levelFor: (_, at) => at ?? level, use: entry => this.state.used.set(entry.binding, true) }
  }

  resolve(site: Site): Task<Node> {
    return resolve(this, site)
  }

  /** Plans what a point receives. Of `from`, only the level, trail and receiver carry over. */
  *edge(point: Point, from: Pick<Site, 'level' | 'trail' | 'receiver'>, flags?: Partial<Site>): Task<Edge> {
    const { level, trail, receiver } = from
    const { type, hasDefault } = point
    const absent = point.optional ? 'undefined' : splitOptional(unaliased(type)).absent
    const node = yield* resolve(this, { type, point, level, trail, receiver, absent, hasDefault, ...flags })
    return { node, point, isRequired: point.kind !== 'link' && !absent && !hasDefault }
  }

  /** The node with this identity at `site.level`. If it is new, `complete` gets it and a site for its dependencies. */
  *node(identity: string, site: Site, complete: (node: Node, inside: Site) => Task<void> | undefined): Task<Node> {
    const address = `${site.level.id} ${identity}`
    const known = this.state.nodes.get(address) ?? this.surroundings.shared?.get(address)
    if (known) {
      this.sawCycle ||= this.unfinished.has(known)
      return known
    }
    const node = this.single(site, identity)
    this.state.nodes.set(address, node)
    this.unfinished.add(node)
    const work = complete(node, this.inside(node, site))
    if (work) yield* nested(work)
    this.unfinished.delete(node)
    return node
  }

  /** A node for this site alone. */
  single(site: Site, identity = this.identityOfPoint(site)): Node {
    const node = new Node(site.type, identity, site.level)
    this.fresh.set(node, { step: node, before: site.trail })
    return node
  }

  identityOfPoint({ type, point, receiver }: Site): string {
    return `${receiver?.identity ?? 'request'} at ${point.name ?? point.position} ${this.id(type)}`
  }

  inside(node: Node, site: Site): Site {
    return { ...site, trail: this.fresh.get(node), receiver: node }
  }

  /** Notes a fault, and gives a node to go on with so that the other faults are found too. */
  fail(site: Site, fault: Fault): Node {
    this.report(site, fault)
    const node = this.single(site)
    node.role = 'failed'
    return node
  }

  report(site: Pick<Site, 'trail' | 'point'>, fault: Fault): void {
    this.faults.push({ path: pathOf(site.trail), at: site.point.at, ...fault })
  }
}
