/**
 * A point knows its own names, but not those under which the rest of the graph receives its key. Once all is planned,
 * such edges are looked up again with the names that they lacked. What they pointed to before drops out of the graph.
 */
import { declarationOf, isBareGeneric, isToken } from '../keys/anatomy.js'
import type { Task } from '../task.js'
import { firstOfEach, groupBy, reachable } from './graph.js'
import { isNamed, requestedAs } from './lookup.js'
import type { Edge } from './node.js'
import type { Planner, Site } from './planner.js'
import { lookUp } from './resolve.js'
import type { Resolution } from './state.js'

export function* link(planner: Planner, roots: readonly Edge[]): Task<void> {
  // Looking up again may plan more.
  for (let count = -1; count < planner.resolutions.length; ) {
    count = planner.resolutions.length
    yield* joinTokens(planner)
    yield* follow(planner, roots, leadersOf(planner))
  }
}

/** The new edges that some edges lead to, going no further than those of `ends`. */
export function edgesFrom(planner: Planner, roots: readonly Edge[], ends?: Pick<Set<Edge>, 'has'>): Set<Edge> {
  return reachable(roots, edge => (planner.sites.has(edge.node) && !ends?.has(edge) ? edge.node.edges : []))
}

export function byName(resolutions: readonly Resolution[]): Map<string, Resolution[]> {
  return groupBy(resolutions, ({ site }) => site.names.map(name => name.id))
}

function* lookUpAgain(planner: Planner, resolution: Resolution, site: Site): Task<void> {
  // An edge that is pointed elsewhere may close a cycle that planning never walked.
  planner.sawCycle = true
  Object.assign(resolution, { site }, yield* lookUp(planner, site))
}

/** A token is one key, so it answers everywhere to each name that it has anywhere. */
function* joinTokens(planner: Planner): Task<void> {
  for (const [id, uses] of groupBy(planner.resolutions, ({ site }) => [site.key.id])) {
    if (!uses.some(({ site }) => isToken(site.key.type) || site.point.toldApart)) continue
    const sites = [...(planner.before.resolutions.get(id) ?? []), ...uses].map(each => each.site)
    const names = sites.flatMap(site => (site.key.id === id ? site.names : []))
    const distinct = firstOfEach(names, name => name.id)
    for (const use of uses) {
      const { site } = use
      const others = distinct.filter(name => !site.names.some(own => own.id === name.id))
      const lacked = others.filter(name => isNamed(planner, site.level, name))
      if (lacked.length > 0) yield* lookUpAgain(planner, use, { ...site, names: [...site.names, ...lacked] })
    }
  }
}

/** For each edge that should get what the graph receives under its name: the edges that receive that. */
function leadersOf(planner: Planner): Map<Resolution, Resolution[]> {
  const leaders = new Map<Resolution, Resolution[]>()
  let index: Map<string, Resolution[]> | undefined
  for (const [id, uses] of groupBy(planner.resolutions, each =>
    mayFollow(planner, each) ? [each.site.exact.id] : [],
  )) {
    index ??= byName(planner.resolutions)
    const receivers = [...(planner.before.resolutions.get(id) ?? []), ...(index.get(id) ?? [])].filter(
      each => !each.isRequest,
    )
    const underOtherKeys = receivers.filter(each => each.site.key.id !== uses[0]?.site.key.id)
    for (const use of uses) {
      const isChosen = use.isRequest || requestedAs(planner, use.site.exact) === 'mock' || isBareGeneric(use.site.type)
      // A parameter without a token shares a token's object only where nothing binds the token to something else.
      const others = underOtherKeys.filter(each => isChosen || !each.source.declaration)
      const all = hasOwnResult(use) ? [...others, ...receivers] : others
      if (all.length > 0) leaders.set(use, all)
    }
  }
  return leaders
}

/** Whether an edge goes by a name that may stand for another key: one that the test uses, or a bare generic. */
function mayFollow(planner: Planner, resolution: Resolution): boolean {
  const { site, source } = resolution
  if (isBareGeneric(site.type) || hasOwnResult(resolution)) return true
  const as = planner.extensions.policy && requestedAs(planner, site.exact)
  return as === 'mock' || (!!as && !source.declaration && site.point.kind !== 'link')
}

/** A request has a factory's real result only as long as nothing else receives that type. */
function hasOwnResult({ site, source }: Resolution): boolean {
  const isBuilt = source.provider.kind !== 'mock' && !source.declaration && !!declarationOf(source.type)?.factory
  return isBuilt && site.origin === 'request'
}

/** An edge's own dependencies are in the graph only if it follows no leader, so the outermost are settled first. */
function* follow(planner: Planner, roots: readonly Edge[], open: Map<Resolution, Resolution[]>): Task<void> {
  const fresh = new Set(open.size > 0 ? planner.resolutions : [])
  while (open.size > 0) {
    const count = open.size
    const settled = edgesFrom(planner, roots, open)
    const subjects = roots.filter(root => root.node.provider.kind !== 'mock')
    const ofSubjects = edgesFrom(planner, subjects, open)
    for (const [use, leaders] of [...open]) {
      const leader = leaders.find(each => !fresh.has(each) || (hasOwnResult(use) ? ofSubjects : settled).has(each))
      if (!leader) continue
      open.delete(use)
      planner.relyOn(use.site.exact, use.site)
      const { type, exact, key, names } = leader.site
      yield* lookUpAgain(planner, use, { ...use.site, type, exact, key, names, origin: 'dependency' })
    }
    if (open.size < count) continue
    const uses = [...open.keys()]
    const below = new Map(uses.map(use => [use, edgesFrom(planner, [use])]))
    const leads = (outer: Resolution, use: Resolution) => open.get(use)?.some(each => below.get(outer)?.has(each))
    const outermost = uses.find(use => !uses.some(outer => outer !== use && leads(outer, use)))
    open.delete(outermost ?? (uses[0] as Resolution))
  }
}
