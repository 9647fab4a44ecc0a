/**
 * Joins edges that must get one object, but that could not know so when they were planned. Suppose that a test asks for
 * `Mocked<Queue>`, and a class has the parameter `@Inject('mail') queue: Queue`. The test's parameter knows nothing of
 * `'mail'`, so at first it gets a mock of its own.
 *
 * Once the whole graph is planned, such an edge (a follower) is looked up again under the names of the edge that it
 * should agree with (its leader). The node that the follower first pointed to drops out of the graph, with any faults.
 */

import { unaliased } from '../../metadata/substitute.js'
import {
  declarationOf,
  isBareGeneric,
  isConcreteClass,
  isService,
  isToken,
  valueTypeOf,
  withoutName,
} from '../keys/anatomy.js'
import type { Level } from '../modules/level.js'
import type { Name } from '../points/names.js'
import type { Task } from '../task.js'
import { firstOfEach, groupBy, reachable } from './graph.js'
import { isNamed, ownNames, requestedAs } from './lookup.js'
import { type Edge, roleOf } from './node.js'
import type { Planner, Site } from './planner.js'
import { lookUp } from './resolve.js'
import { idsServedBy } from './site.js'
import type { Resolution } from './state.js'

/** The edges that a follower may agree with, the best first, and the name that it shares with them. */
interface Leaders {
  readonly name: Name
  readonly edges: readonly Resolution[]
}

/** Joins edges until nothing changes. It also adds to `roots` the edges into other containers, such as Nest's. */
export function* link(planner: Planner, level: Level, roots: Edge[]): Task<void> {
  // Looking an edge up again may plan new nodes, whose edges may need joining in turn.
  for (let count = 0; ; ) {
    for (const graph of planner.foreignGraphs) roots.push(...(yield* graph.reach(planner, level)))
    if (count === planner.resolutions.length) return
    count = planner.resolutions.length
    yield* joinTokens(planner)
    yield* follow(planner, roots, leadersOf(planner))
  }
}

/**
 * `roots`, and the edges of this step's nodes that they lead to. The walk does not go past an edge that is in `ends`.
 */
export function edgesFrom(planner: Planner, roots: readonly Edge[], ends?: Pick<Set<Edge>, 'has'>): Set<Edge> {
  return reachable(roots, edge => (planner.nodes.has(edge.node) && !ends?.has(edge) ? edge.node.edges : []))
}

function* lookUpAgain(planner: Planner, resolution: Resolution, site: Site): Task<void> {
  // Pointing an edge at another node may close a cycle that the planner has not walked through.
  planner.sawCycle = true
  Object.assign(resolution, { site }, yield* lookUp(planner, site))
}

/**
 * Makes all uses of one token agree. If one class declares `'mail'` as a `Queue` and another as `any`, both must get
 * the same object, so each use takes on the names of the others, and all take the declared type of highest priority.
 */
function* joinTokens(planner: Planner): Task<void> {
  const tokens = planner.resolutions.filter(({ site }) => isToken(site.type) || site.point.toldApart)
  if (tokens.every(({ site }) => site.names.length === 1 && !planner.before.resolutions.has(site.key.id))) return
  const declaredId = ({ type }: Site) => planner.id(valueTypeOf(type))
  for (const [id, uses] of groupBy(tokens, ({ site }) => [site.key.id])) {
    const earlier = (planner.before.resolutions.get(id) ?? []).filter(
      ({ site }) => site.key.id === id && isToken(site.type),
    )
    const latest = uses.map(use => use.site).sort((one, other) => priorityOf(planner, other) - priorityOf(planner, one))
    const sites = [...earlier.map(use => use.site), ...latest]
    const first = sites[0] as Site
    const all = firstOfEach(
      sites.flatMap(site => site.names),
      name => name.id,
    )
    for (const use of uses) {
      const { site } = use
      const names = all.map(name => site.names.find(own => own.id === name.id) ?? asNameOfOtherUse(name))
      const lacks = names.some(
        name => !site.names.some(own => own.id === name.id) && isNamed(planner, site.level, name),
      )
      if (lacks || declaredId(site) !== declaredId(first))
        yield* lookUpAgain(planner, use, { ...site, ...keyingOf(first), names })
    }
  }
}

/**
 * A name that one use of a token takes over from another use. If that name is a `Pick`, it counts as a `part`, because
 * a real object bound to the `Pick` may lack members that this use declares.
 */
function asNameOfOtherUse(name: Name): Name {
  const meant = unaliased(withoutName(name.type))
  return meant.kind === 'object' && meant.picked ? { ...name, relation: 'part' } : name
}

/**
 * Ranks the types that a token is declared with. A type that the test names comes first, then a class, then any type.
 */
function priorityOf(planner: Planner, { type, names }: Site): number {
  const isRequested = names.some(name => name.relation === 'declared' && requestedAs(planner, name))
  return 4 * Number(isRequested) + 2 * Number(isConcreteClass(valueTypeOf(type))) + Number(names.length > 1)
}

function keyingOf({ type, exact, key, names }: Site) {
  return { type, exact, key, names }
}

/** Finds each follower in the graph, with the edges that could lead it. */
function leadersOf(planner: Planner): Map<Resolution, Leaders> {
  const found = new Map<Resolution, Leaders>()
  let index: Map<string, Resolution[]> | undefined
  for (const use of planner.resolutions) {
    const name = nameToFollow(planner, use)
    if (!name) continue
    index ??= groupBy(planner.resolutions, ({ site }) => site.names.map(each => each.id))
    const { site, isRequest } = use
    // The edges of an earlier plan were filed before this step's `Pick`s and aliases were known, so find them by their
    // whole.
    const earlier = idsServedBy(planner, name.type).flatMap(id => planner.before.resolutions.get(id) ?? [])
    const receivers = [...earlier, ...(index.get(name.id) ?? [])]
    const isChosen = isRequest || requestedAs(planner, name) === 'mock' || isBareGeneric(site.type)
    const leads = (other: Resolution) => {
      if (isMockedPart(planner, use))
        return other.source.provider.kind === 'constructor' && !other.source.declaration && other.point.kind !== 'link'
      if (other.isRequest) return false
      // A parameter without a token shares a token's object only where nothing binds the token to something else.
      return other.site.key.id === site.key.id ? hasRealFactoryResult(use) : isChosen || !other.source.declaration
    }
    // An edge with a token is the best leader, because the others follow it too. An edge that got nothing is the worst.
    const rank = ({ site, source }: Resolution) => (roleOf(source) === 'absent' ? 2 : isToken(site.type) ? 0 : 1)
    const edges = receivers.filter(leads).sort((one, other) => rank(one) - rank(other))
    if (edges.length > 0) found.set(use, { name, edges })
  }
  return found
}

/**
 * The name under which an edge looks for a leader, or undefined if the edge is no follower. That is a generic without
 * its arguments, the key of a factory's result, the whole of a mocked `Pick`, or a name that the test asks for.
 */
function nameToFollow(planner: Planner, use: Resolution): Name | undefined {
  const { site, source } = use
  if (isBareGeneric(site.type)) return site.exact
  if (hasRealFactoryResult(use) || isMockedPart(planner, use)) return site.key
  if (!planner.extensions.policy) return undefined
  const isFree = !source.declaration && site.point.kind !== 'link'
  return ownNames(site).find(name => requestedAs(planner, name) === 'mock' || (isFree && requestedAs(planner, name)))
}

/**
 * Whether an edge is a `Pick` of a class that was mocked only for want of a real object. If the graph turns out to have
 * a real object of that class, the edge takes that object instead.
 * @see docs/reference/real-or-mock.md#parts-of-a-type
 */
function isMockedPart(planner: Planner, { site, source }: Resolution): boolean {
  if (site.exact === site.key || source.provider.kind !== 'mock' || source.declaration) return false
  return isConcreteClass(site.key.type) && isService(site.type) && !site.names.some(name => requestedAs(planner, name))
}

/**
 * Whether a test's parameter got the real result of a factory function. It keeps that result only if the result is the
 * test's subject. If something else in the graph receives the type, the parameter follows that edge to its mock.
 */
function hasRealFactoryResult({ site, source }: Resolution): boolean {
  const isBuilt = source.provider.kind !== 'mock' && !source.declaration && !!declarationOf(source.type)?.factory
  return isBuilt && site.origin === 'request'
}

/**
 * Points each follower in `open` at a leader that stays in the graph. Whether a leader stays may depend on another
 * follower, since the nodes below a follower drop out when it follows. So the followers nearest to the roots are
 * settled first.
 */
function* follow(planner: Planner, roots: readonly Edge[], open: Map<Resolution, Leaders>): Task<void> {
  const fresh = new Set(open.size > 0 ? planner.resolutions : [])
  while (open.size > 0) {
    const count = open.size
    const settled = edgesFrom(planner, roots, open)
    const subjects = roots.filter(root => root.node.provider.kind !== 'mock')
    const ofSubjects = edgesFrom(planner, subjects, open)
    for (const [use, { name, edges }] of [...open]) {
      const leader = edges.find(
        each => !fresh.has(each) || (hasRealFactoryResult(use) ? ofSubjects : settled).has(each),
      )
      if (!leader) continue
      open.delete(use)
      if (leader.site.key.id !== use.site.key.id) planner.relyOn(name, use.site)
      yield* lookUpAgain(planner, use, {
        ...use.site,
        ...keyingOf(leader.site),
        origin: isMockedPart(planner, use) ? 'target' : 'dependency',
      })
    }
    if (open.size < count) continue
    // No follower found a leader, so the outermost follower keeps its own node. That opens the way to the edges below
    // it.
    const uses = [...open.keys()]
    const below = new Map(uses.map(use => [use, edgesFrom(planner, [use])]))
    const leads = (outer: Resolution, use: Resolution) => open.get(use)?.edges.some(each => below.get(outer)?.has(each))
    const outermost = uses.find(use => !uses.some(outer => outer !== use && leads(outer, use)))
    open.delete(outermost ?? (uses[0] as Resolution))
  }
}
