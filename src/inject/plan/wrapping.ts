/** Finds the spy, decorators and interceptors of a key, and plans a node for each of them around the key's own node. */

import { intercepted } from '../intercepted.js'
import { identityOf } from '../keys/key-id.js'
import type { Wrapper } from '../modules/declarations.js'
import type { Entry, Level, WrapperEntry } from '../modules/level.js'
import { functionPoints } from '../points/function-points.js'
import { isAnotherKey, type Name } from '../points/names.js'
import type { Task } from '../task.js'
import { visibleDepthOf } from './bound.js'
import { chainOf, type Edge, isLink, type Node, type Provider } from './node.js'
import type { Planner, Site, Spy } from './planner.js'
import type { Match } from './precedence.js'

/** A wrapper that applies to a site, with the name and the level under which it was found. */
export interface FoundWrapper extends WrapperEntry {
  readonly name: Name
  readonly level: Level
  /**
   * A wrapper that is declared where the binding is visible travels with that binding. For such a wrapper, this is the
   * depth of the outermost level that the binding is exposed to.
   */
  readonly visibleAt: number | undefined
}

/** The wrappers of a site's names, innermost first: those beside the binding, and then those nearer to the site. */
export function wrappersOf(
  planner: Planner,
  site: Site,
  names: readonly Name[],
  match: Match | undefined,
): FoundWrapper[] {
  const entry = match?.entry
  if (!site.level.hasWrappers && !entry?.innermost.hasWrappers) return []
  // If `'mail'` has a binding of its own, a wrapper of its declared type `Queue` applies only from an override.
  const reaches = ({ name, rank, wrapper }: FoundWrapper) =>
    name.relation === 'part'
      ? wrapper.layer === 'spy'
      : !isAnotherKey(name) || !match || name === match.name || rank > 0
  const depth = entry && !entry.binding.consumer ? visibleDepthOf(planner, entry) : undefined
  const pinned = entry && depth !== undefined ? entry.innermost.lineage().slice(depth).reverse() : []
  const around = site.level.lineage().filter(level => !pinned.includes(level) && level.depth >= (depth ?? 0))
  const found: FoundWrapper[] = []
  for (const level of [...pinned, ...around]) {
    if (level.wrappers.size === 0) continue
    const visibleAt = pinned.includes(level) ? depth : undefined
    const here = names.flatMap(name =>
      (level.wrappers.get(name.id) ?? []).map(each => ({ ...each, name, level, visibleAt })),
    )
    const isInterceptor = ({ wrapper }: FoundWrapper) => wrapper.layer === 'interceptor'
    found.push(...here.filter(each => !isInterceptor(each)), ...here.filter(isInterceptor).reverse())
  }
  return found.filter(reaches)
}

/**
 * The spy to put on a site's real object, if any: the test's `Spied<T>`, or else a `bindSpy`. A binding in a higher
 * layer than the `bindSpy` replaces the spy along with the object.
 */
export function spyAmong(
  planner: Planner,
  names: readonly Name[],
  wrappers: readonly FoundWrapper[],
  entry: Entry | undefined,
): Wrapper | undefined {
  if (wrappers.length === 0 && !planner.extensions.policy) return undefined
  const bound = wrappers.filter(({ wrapper, rank }) => wrapper.layer === 'spy' && rank >= (entry?.rank ?? 0))
  for (const { wrapper } of bound) planner.state.used.set(wrapper, true)
  const isRequested = names.some(name => planner.state.requested.get(name.id)?.as === 'spy')
  return isRequested ? planner.extensions.policy?.spy : bound[0]?.wrapper
}

/** Puts the spy, decorators and interceptors of a key around its node. */
export function* wrap(
  planner: Planner,
  source: Node,
  site: Site,
  wrappers: readonly FoundWrapper[],
  spy: Wrapper | undefined,
): Task<Node> {
  let node = spy ? yield* planWrapper(planner, 'spy', source, site, { wrapper: spy, level: site.level.root }) : source
  for (const each of site.point.undecorated ? [] : wrappers) {
    const { wrapper, level, visibleAt } = each
    // The object may have been reached through a bridge or another of its names, and have this wrapper on it already.
    const inside = chainOf(node, link => isLink(link) || link.isWrapper)
    if (wrapper.layer === 'spy' || inside.some(link => link.declaration === wrapper)) continue
    const at = visibleAt === undefined ? site : { ...site, level }
    node = yield* planWrapper(planner, `${identityOf(wrapper)} in ${level.id}`, node, at, each)
  }
  return node
}

function planWrapper(
  planner: Planner,
  name: string,
  inner: Node,
  site: Site,
  { wrapper, level, visibleAt }: Pick<FoundWrapper, 'wrapper' | 'level'> & Partial<FoundWrapper>,
): Task<Node> {
  const identity = `${name} around ${inner.identity}`
  const options = { identity, lifetime: 'singleton', origin: wrapper, depth: level.depth, visibleAt } as const
  const wrapped: Edge = { node: inner, point: { kind: 'link', type: site.type }, isRequired: false }
  return planner.node(site, options, inside => provide(planner, wrapper, wrapped, { ...inside, level }))
}

function* provide(planner: Planner, wrapper: Wrapper, wrapped: Edge, site: Site): Task<Provider> {
  if (wrapper.layer === 'spy') return (wrapper.plan as Spy)(planner, site, wrapped)
  const { callable } = wrapper
  const needs = [wrapped, ...(yield* planner.edges(functionPoints(callable, 1), site))]
  if (wrapper.layer === 'decorator')
    return { kind: 'factory', reason: 'decorated', needs, make: args => callable.run(...args) }
  const make = ([inner, ...injected]: unknown[]) =>
    intercepted(inner, wrapper.matches, call => callable.run(call, ...injected))
  return { kind: 'value', reason: 'intercepted', needs, make }
}
