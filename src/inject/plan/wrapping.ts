import { identityOf } from '../keys/key-id.js'
import type { Wrapper } from '../modules/declarations.js'
import type { Entry, Level, WrapperEntry } from '../modules/level.js'
import type { Task } from '../task.js'
import { visibleDepthOf } from './bound.js'
import type { Node } from './node.js'
import type { Planner, Site } from './planner.js'

interface Placed extends WrapperEntry {
  readonly level: Level
  /** It belongs to the binding, and goes wherever that is exposed. */
  readonly isPinned: boolean
}

/** The wrappers of a key, from its binding towards whoever asks. */
function wrappersOf(planner: Planner, site: Site, id: string, entry: Entry | undefined): Placed[] {
  const visibleAt = entry && !entry.binding.consumer ? visibleDepthOf(planner, entry) : undefined
  const pinned = entry && visibleAt !== undefined ? entry.innermost.lineage().slice(visibleAt).reverse() : []
  const around = site.level.lineage().filter(level => !pinned.includes(level) && level.depth >= (visibleAt ?? 0))
  const redirect = planner.state.redirects.get(id)
  const ids = redirect ? [id, planner.id(redirect)] : [id]
  const found = new Map<Wrapper, Placed>()
  for (const level of [...pinned, ...around]) {
    for (const each of ids.flatMap(one => level.wrappers.get(one) ?? [])) {
      if (!found.has(each.wrapper)) found.set(each.wrapper, { ...each, level, isPinned: pinned.includes(level) })
    }
  }
  return [...found.values()]
}

/** The wrapper that watches a key's real object, if a request or a binding that still counts asks for one. */
export function observerFor(planner: Planner, site: Site, id: string, entry: Entry | undefined): Wrapper | undefined {
  const claim = planner.state.claims.get(id)
  if (claim?.kind === 'replace' || (!claim && !planner.hasWrappers)) return undefined
  const bound = wrappersOf(planner, site, id, entry).filter(
    ({ wrapper, rank }) => wrapper.layer === 'observer' && rank >= (entry?.rank ?? 0),
  )
  for (const { wrapper } of bound) planner.state.used.set(wrapper, true)
  return claim?.wrapper ?? bound[0]?.wrapper
}

/** Puts the observer, decorators and interceptors of a key around its node. */
export function* wrap(
  planner: Planner,
  core: Node,
  site: Site,
  id: string,
  entry: Entry | undefined,
  observer: Wrapper | undefined,
): Task<Node> {
  let node = core
  if (observer)
    node = yield* planWrapper(planner, 'observer', observer, node, site, site.level.lineage()[0] ?? site.level)
  if (site.isBare || !planner.hasWrappers) return node

  const wrappers = wrappersOf(planner, site, id, entry)
  for (const level of new Set(wrappers.map(each => each.level))) {
    const here = (layer: Wrapper['layer']) =>
      wrappers.filter(each => each.level === level && each.wrapper.layer === layer)
    for (const { wrapper, isPinned } of [...here('decorator'), ...here('interceptor').reverse()]) {
      planner.state.used.set(wrapper, true)
      const identity = `${identityOf(wrapper)} in ${level.id}`
      node = yield* planWrapper(planner, identity, wrapper, node, isPinned ? { ...site, level } : site, level)
      if (isPinned && entry && planner.fresh.has(node)) node.visibleAt = visibleDepthOf(planner, entry)
    }
  }
  return node
}

function planWrapper(
  planner: Planner,
  name: string,
  wrapper: Wrapper,
  inner: Node,
  site: Site,
  level: Level,
): Task<Node> {
  return planner.node(`${name} around ${inner.identity}`, site, (node, inside) => {
    node.lifetime = 'inherited'
    node.isWrapper = true
    node.depth = level.depth
    node.place = wrapper.place
    node.reason = wrapper.layer === 'decorator' ? 'decorated' : 'intercepted'
    node.needs.push({ node: inner, point: { kind: 'link', type: site.type }, isRequired: false })
    return wrapper.plan(planner, node, { ...inside, level, assisted: undefined })
  })
}
