/**
 * A point knows its own names, but not those under which the rest of the graph receives its key. Once all is planned,
 * such edges are looked up again with the names that they lacked. What they pointed to before drops out of the graph.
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

interface Leaders {
  readonly name: Name
  readonly edges: readonly Resolution[]
}

/** Adds to `roots` the edges into foreign graphs. */
export function* link(planner: Planner, level: Level, roots: Edge[]): Task<void> {
  // Looking up again may plan more.
  for (let count = 0; ; ) {
    for (const graph of planner.foreignGraphs) roots.push(...(yield* graph.reach(planner, level)))
    if (count === planner.resolutions.length) return
    count = planner.resolutions.length
    yield* joinTokens(planner)
    yield* follow(planner, roots, leadersOf(planner))
  }
}

/** The new edges that some edges lead to, going no further than those of `ends`. */
export function edgesFrom(planner: Planner, roots: readonly Edge[], ends?: Pick<Set<Edge>, 'has'>): Set<Edge> {
  return reachable(roots, edge => (planner.nodes.has(edge.node) && !ends?.has(edge) ? edge.node.edges : []))
}

function* lookUpAgain(planner: Planner, resolution: Resolution, site: Site): Task<void> {
  // An edge that is pointed elsewhere may close a cycle that planning never walked.
  planner.sawCycle = true
  Object.assign(resolution, { site }, yield* lookUp(planner, site))
}

/** A token is one key, so it has one declared type, and answers everywhere to each name that it has anywhere. */
function* joinTokens(planner: Planner): Task<void> {
  const tokens = planner.resolutions.filter(({ site }) => isToken(site.type) || site.point.toldApart)
  if (tokens.every(({ site }) => site.names.length === 1 && !planner.before.resolutions.has(site.key.id))) return
  const declaredId = ({ type }: Site) => planner.id(valueTypeOf(type))
  for (const [id, uses] of groupBy(tokens, ({ site }) => [site.key.id])) {
    const earlier = (planner.before.resolutions.get(id) ?? []).filter(
      ({ site }) => site.key.id === id && isToken(site.type),
    )
    const latest = uses.map(use => use.site).sort((one, other) => weightOf(planner, other) - weightOf(planner, one))
    const sites = [...earlier.map(use => use.site), ...latest]
    const first = sites[0] as Site
    const all = firstOfEach(
      sites.flatMap(site => site.names),
      name => name.id,
    )
    for (const use of uses) {
      const { site } = use
      const names = all.map(name => site.names.find(own => own.id === name.id) ?? borrowed(name))
      const lacks = names.some(
        name => !site.names.some(own => own.id === name.id) && isNamed(planner, site.level, name),
      )
      if (lacks || declaredId(site) !== declaredId(first))
        yield* lookUpAgain(planner, use, { ...site, ...keyingOf(first), names })
    }
  }
}

/** A real object that is bound to a part may lack what another consumer of the token declares. */
function borrowed(name: Name): Name {
  const meant = unaliased(withoutName(name.type))
  return meant.kind === 'object' && meant.picked ? { ...name, relation: 'part' } : name
}

/** Of a token's declared types, one that the test names counts most, then a class, then any. */
function weightOf(planner: Planner, { type, names }: Site): number {
  const isRequested = names.some(name => name.relation === 'declared' && requestedAs(planner, name))
  return 4 * Number(isRequested) + 2 * Number(isConcreteClass(valueTypeOf(type))) + Number(names.length > 1)
}

function keyingOf({ type, exact, key, names }: Site) {
  return { type, exact, key, names }
}

/** For each edge that should get what the graph receives under its name: the edges that receive that. */
function leadersOf(planner: Planner): Map<Resolution, Leaders> {
  const found = new Map<Resolution, Leaders>()
  let index: Map<string, Resolution[]> | undefined
  for (const use of planner.resolutions) {
    const name = nameToFollow(planner, use)
    if (!name) continue
    index ??= groupBy(planner.resolutions, ({ site }) => site.names.map(each => each.id))
    const { site, isRequest } = use
    // An earlier step's edges do not answer to the parts that this one brings.
    const earlier = idsServedBy(planner, name.type).flatMap(id => planner.before.resolutions.get(id) ?? [])
    const receivers = [...earlier, ...(index.get(name.id) ?? [])]
    const isChosen = isRequest || requestedAs(planner, name) === 'mock' || isBareGeneric(site.type)
    const leads = (other: Resolution) => {
      if (isMockedPart(planner, use))
        return other.source.provider.kind === 'constructor' && !other.source.declaration && other.point.kind !== 'link'
      if (other.isRequest) return false
      // A parameter without a token shares a token's object only where nothing binds the token to something else.
      return other.site.key.id === site.key.id ? hasOwnResult(use) : isChosen || !other.source.declaration
    }
    // A token goes first, since the others follow it too; and last goes what is left without an object.
    const rank = ({ site, source }: Resolution) => (roleOf(source) === 'absent' ? 2 : isToken(site.type) ? 0 : 1)
    const edges = receivers.filter(leads).sort((one, other) => rank(one) - rank(other))
    if (edges.length > 0) found.set(use, { name, edges })
  }
  return found
}

/** The name by which an edge may stand for another: one that the test uses, a bare generic, or a part's whole. */
function nameToFollow(planner: Planner, use: Resolution): Name | undefined {
  const { site, source } = use
  if (isBareGeneric(site.type)) return site.exact
  if (hasOwnResult(use) || isMockedPart(planner, use)) return site.key
  if (!planner.extensions.policy) return undefined
  const isFree = !source.declaration && site.point.kind !== 'link'
  return ownNames(site).find(name => requestedAs(planner, name) === 'mock' || (isFree && requestedAs(planner, name)))
}

/** A part of a class that the test does not name is a mock, unless the graph has a real one of that class anyway. */
function isMockedPart(planner: Planner, { site, source }: Resolution): boolean {
  if (site.exact === site.key || source.provider.kind !== 'mock' || source.declaration) return false
  return isConcreteClass(site.key.type) && isService(site.type) && !site.names.some(name => requestedAs(planner, name))
}

/** A request has a factory's real result only as long as nothing else receives that type. */
function hasOwnResult({ site, source }: Resolution): boolean {
  const isBuilt = source.provider.kind !== 'mock' && !source.declaration && !!declarationOf(source.type)?.factory
  return isBuilt && site.origin === 'request'
}

/** An edge's own dependencies are in the graph only if it follows no leader, so the outermost are settled first. */
function* follow(planner: Planner, roots: readonly Edge[], open: Map<Resolution, Leaders>): Task<void> {
  const fresh = new Set(open.size > 0 ? planner.resolutions : [])
  while (open.size > 0) {
    const count = open.size
    const settled = edgesFrom(planner, roots, open)
    const subjects = roots.filter(root => root.node.provider.kind !== 'mock')
    const ofSubjects = edgesFrom(planner, subjects, open)
    for (const [use, { name, edges }] of [...open]) {
      const leader = edges.find(each => !fresh.has(each) || (hasOwnResult(use) ? ofSubjects : settled).has(each))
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
    const uses = [...open.keys()]
    const below = new Map(uses.map(use => [use, edgesFrom(planner, [use])]))
    const leads = (outer: Resolution, use: Resolution) => open.get(use)?.edges.some(each => below.get(outer)?.has(each))
    const outermost = uses.find(use => !uses.some(outer => outer !== use && leads(outer, use)))
    open.delete(outermost ?? (uses[0] as Resolution))
  }
}
