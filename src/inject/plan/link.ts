/**
 * A point knows its own names, but not under which others the rest of the graph receives its key. Once all is planned,
 * those edges are looked up again with the names that they lacked. What they pointed to before drops out of the graph.
 */
import { declarationOf, isBareGeneric, isToken, withoutName } from '../keys/anatomy.js'
import { printType, quote } from '../metadata/print.js'
import { type Name, type Names, picksOf } from '../points/names.js'
import type { Task } from '../task.js'
import { firstOfEach, groupBy, reachable } from './graph.js'
import { isNamed } from './lookup.js'
import type { Edge } from './node.js'
import type { Planner, Site } from './planner.js'
import { lookUp, relyOn } from './resolve.js'
import type { Resolution } from './state.js'

type Index = (id: string) => readonly Resolution[]

export function* link(planner: Planner, roots: readonly Edge[]): Task<void> {
  // Looking up again may plan more.
  for (let count = -1; count < planner.resolutions.length; ) {
    count = planner.resolutions.length
    yield* joinTokens(planner)
    yield* followNames(planner, roots)
  }
}

/** The new edges that some edges lead to, stopping at those of `ends`. */
export function edgesFrom(planner: Planner, roots: readonly Edge[], ends?: ReadonlySet<Edge>): Set<Edge> {
  return reachable(roots, edge => (planner.sites.has(edge.node) && !ends?.has(edge) ? edge.node.edges : []))
}

export function byName(resolutions: readonly Resolution[]): Map<string, Resolution[]> {
  return groupBy(resolutions, ({ names }) => names.all.map(name => name.id))
}

function indexOf(planner: Planner): Index {
  const fresh = byName(planner.resolutions)
  return id => [...(planner.before.resolutions.get(id) ?? []), ...(fresh.get(id) ?? [])]
}

function* lookUpAgain(planner: Planner, resolution: Resolution, site: Site, names: Names): Task<void> {
  // An edge that is pointed elsewhere may close a cycle that planning never walked.
  planner.sawCycle = true
  Object.assign(resolution, { names }, yield* lookUp(planner, site, names))
}

/** A token is one key, so it answers everywhere to each name that it has anywhere. */
function* joinTokens(planner: Planner): Task<void> {
  const tokens = planner.resolutions.filter(({ names, point }) => isToken(names.key.type) || point.toldApart)
  const keys = new Set(tokens.map(({ names }) => names.key.id))
  if (keys.size === 0) return
  for (const [key, group] of groupBy(planner.resolutions, ({ names }) =>
    keys.has(names.key.id) ? [names.key.id] : [],
  )) {
    const alike = [...(planner.before.resolutions.get(key) ?? []), ...group].filter(each => each.names.key.id === key)
    const all = firstOfEach(
      alike.flatMap(({ names }) => names.all),
      name => name.id,
    )
    for (const each of group) {
      const { site, names } = each
      const lacked = all.filter(
        name => !names.all.some(own => own.id === name.id) && isNamed(planner, site.level, name),
      )
      if (lacked.length > 0) yield* lookUpAgain(planner, each, site, { ...names, all: [...names.all, ...lacked] })
    }
  }
}

/** Whoever uses a name that the graph receives under a more exact key gets what the graph gets. */
function* followNames(planner: Planner, roots: readonly Edge[]): Task<void> {
  const open = new Map<Resolution, Resolution[]>()
  const followers = planner.resolutions.filter(each => mayFollow(planner, each))
  const index = followers.length > 0 ? indexOf(planner) : () => []
  for (const [id, group] of groupBy(followers, each => [exactName(each).id])) {
    const receivers = index(id).filter(each => each.site.origin !== 'request')
    const loose = receivers.filter(each => each.names.key.id !== group[0]?.names.key.id)
    for (const each of group) {
      // A factory's result is real only where nothing else receives it.
      const leaders = isOwnResult(each)
        ? [...loose, ...receivers]
        : loose.filter(leader => follows(planner, each, leader))
      if (leaders.length > 0) open.set(each, leaders)
    }
  }

  const fresh = new Set(open.size > 0 ? planner.resolutions : [])
  // Whether a follower's own dependencies are in the graph depends on whether it follows, so the outermost go first.
  while (open.size > 0) {
    const ends = new Set<Edge>(open.keys())
    const settled = edgesFrom(planner, roots, ends)
    const ofSubjects = edgesFrom(
      planner,
      roots.filter(root => root.node.provider.kind !== 'mock'),
      ends,
    )
    const count = open.size
    for (const [each, leaders] of [...open]) {
      const leader = leaders.find(one => !fresh.has(one) || (isOwnResult(each) ? ofSubjects : settled).has(one))
      if (!leader) continue
      open.delete(each)
      relyOn(planner, each.site, exactName(each))
      yield* lookUpAgain(planner, each, { ...each.site, type: leader.site.type, origin: 'dependency' }, leader.names)
    }
    if (open.size < count) continue
    const below = [...open.keys()].map(each => ({ each, edges: edgesFrom(planner, [each]) }))
    const isBelowAnother = (one: Resolution) =>
      below.some(({ each, edges }) => each !== one && open.get(one)?.some(leader => edges.has(leader)))
    open.delete((below.find(({ each }) => !isBelowAnother(each)) ?? (below[0] as { each: Resolution })).each)
  }
}

function exactName({ names }: Resolution): Name {
  return names.all.find(name => name.relation === 'same') as Name
}

function mayFollow(planner: Planner, resolution: Resolution): boolean {
  const { site, source } = resolution
  const { id, type } = exactName(resolution)
  if (type !== site.type) return false
  if (isBareGeneric(type) || isOwnResult(resolution)) return true
  const as = planner.extensions.policy && planner.state.requested.get(id)?.as
  return as === 'mock' || (!!as && !source.declaration && site.point.kind !== 'link')
}

/** A parameter without a token shares a token's object only where nothing binds the token to something else. */
function follows(planner: Planner, each: Resolution, leader: Resolution): boolean {
  const { id, type } = exactName(each)
  const isMocked = planner.state.requested.get(id)?.as === 'mock'
  return each.site.origin === 'request' || isMocked || isBareGeneric(type) || !leader.source.declaration
}

/** Whether a request has a factory's result for itself, which it has only unless something else receives that type. */
function isOwnResult({ site, source }: Resolution): boolean {
  const isBuilt = source.provider.kind !== 'mock' && !source.declaration && !!declarationOf(source.type)?.factory
  return isBuilt && site.origin === 'request'
}

/** Ambiguity is a property of the finished graph: a name that must mean one key, and fits several. */
export function checkNames(planner: Planner): void {
  const { resolutions, requested, unplanned } = planner.state
  const receiversOf = (id: string) => (resolutions.get(id) ?? []).filter(each => each.site.origin !== 'request')
  for (const [id, site] of planner.reliedOn) {
    const loose = receiversOf(id).filter(({ names }) =>
      names.all.some(name => name.id === id && name.relation !== 'same'),
    )
    const choices = firstOfEach(loose, each => each.names.key.id).map(({ site, point }) => {
      const canBePicked = isToken(site.type) || point.toldApart || point.kind === 'member'
      const pick = canBePicked ? picksOf(site.type, point)[0] : undefined
      return { way: `${printType(site.type)}${point.at ? ` (${point.at})` : ''}`, pick, exact: printType(site.type) }
    })
    if (choices.length > 1) reportAmbiguous(planner, site, choices)
  }
  for (const [id, { type, as }] of requested.added) {
    const picks = as === 'mock' && receiversOf(id).length === 0 ? (unplanned.get(id) ?? []) : []
    const site = resolutions.get(id)?.[0]?.site
    const choices = picks.map(pick => ({ way: `member ${quote(pick)} of a mock`, pick, exact: '' }))
    if (site && choices.length > 1) reportAmbiguous(planner, { ...site, type }, choices)
  }
}

function reportAmbiguous(planner: Planner, site: Site, choices: { way: string; pick?: string; exact: string }[]): void {
  const name = printType(withoutName(site.type))
  planner.report(site, {
    code: 'ambiguous-key',
    problem: `${printType(site.type)} could mean ${choices.map(({ way }) => way).join(' or ')}`,
    fix: `Say which: ${choices.map(({ pick, exact }) => (pick === undefined ? exact : `Named<${quote(pick)}, ${name}>`)).join(' or ')}`,
  })
}
