/** What can only be settled once all of a plan's nodes exist: cycles, lifetimes, and where each object is kept. */
import { printBind, printMarked } from '../keys/print-code.js'
import { cyclesAmong, propagate, shortestLoop } from './graph.js'
import { type Edge, isLink, type Node, pathOf } from './node.js'
import type { Planner } from './planner.js'

const nodesOf = (edges: readonly Edge[]) => edges.map(edge => edge.node)
const heldBy = (node: Node) => nodesOf(node.held)
const isScoped = (edge: Edge) => edge.node.storage.scoped !== undefined

export function finishNodes(planner: Planner): void {
  const nodes = [...planner.nodes]
  inheritLifetimes(nodes)
  if (planner.sawCycle) checkCycles(planner, nodes)
  checkScopes(planner, nodes)
  place(planner, nodes)
}

/**
 * Gives each link and wrapper the lifetime of the node behind it. A decorator of a transient key is itself transient.
 */
function inheritLifetimes(nodes: readonly Node[]): void {
  propagate(
    nodes.filter(node => isLink(node) || node.isWrapper),
    node => nodesOf(node.provider.needs.slice(0, 1)),
    ({ storage }, from) => {
      if (storage.lifetime !== 'singleton' || from.storage.lifetime === 'singleton') return false
      storage.lifetime = from.storage.lifetime
      return true
    },
  )
}

function checkCycles(planner: Planner, nodes: readonly Node[]): void {
  const all = new Set(nodes)
  const neededFirst = (node: Node) => nodesOf(node.provider.needs.filter(edge => !edge.point.forward))
  const unbreakable = cyclesAmong(all, neededFirst)
  for (const group of unbreakable) reportCycle(planner, group, neededFirst)
  if (unbreakable.length > 0) return

  // An injected field breaks a cycle only if the cycle has a singleton. Otherwise each round would build new objects.
  const unkept = new Set(nodes.filter(node => node.storage.lifetime !== 'singleton'))
  for (const group of cyclesAmong(unkept, heldBy)) reportCycle(planner, group, heldBy)
  for (const group of cyclesAmong(all, heldBy)) {
    const cycle = {}
    for (const node of group) node.storage.cycle = cycle
  }
}

function reportCycle(planner: Planner, group: readonly Node[], next: (node: Node) => Node[]): void {
  const [first] = group
  if (!first) return
  const members = new Set(group)
  const loop = shortestLoop(first, node => next(node).filter(each => members.has(each)))
  const path = [...pathOf(first), ...loop.slice(1).map(node => node.label), first.label]
  if (loop.every(node => node.provider.kind === 'bridge')) {
    const at = loop.map(node => node.place).join(' and ')
    const problem = `the bridge of ${first.label} leads back to itself`
    const fix = 'Bind one of these keys to a class or a value.'
    planner.faults.push({ code: 'bridge-loop', problem, path, at, fix })
    return
  }
  const edges = loop.flatMap(node => node.held.filter(edge => loop.includes(edge.node)))
  const closing = edges.findLast(edge => edge.point.kind !== 'link')
  const { type, label } = closing?.node ?? first
  planner.faults.push({
    code: 'cycle',
    problem: `${first.label} needs itself`,
    path,
    at: closing?.point.at ?? first.place,
    fix: `Take ${printMarked('Provider', type)} in place of ${label}, or provider(…) in an explicit list, and call it when it is needed.`,
  })
}

/** Reports each singleton that holds a scoped object, directly or through transient objects. */
function checkScopes(planner: Planner, nodes: readonly Node[]): void {
  for (const node of nodes) if (typeof node.storage.lifetime === 'object') node.storage.scoped = node
  if (!nodes.some(node => node.storage.scoped || node.held.some(isScoped))) return
  propagate(
    nodes.filter(node => node.storage.lifetime === 'transient'),
    heldBy,
    ({ storage }, from) => {
      if (storage.scoped || !from.storage.scoped) return false
      storage.scoped = from.storage.scoped
      return true
    },
  )
  for (const node of nodes) {
    const edge = node.storage.lifetime === 'singleton' ? node.held.find(isScoped) : undefined
    const scoped = edge?.node.storage.scoped
    if (!edge || !scoped) continue
    planner.faults.push({
      code: 'scope-mismatch',
      problem: `the singleton ${node.label} would keep one scoped ${scoped.label} for good`,
      path: [...pathOf(node), scoped.label],
      at: [edge.point.at ?? node.place, scoped.place].filter(Boolean).join(' and '),
      fix: `Take ${printMarked('Provider', edge.node.type)}, or give it the same scope: ${printBind(node.type)}.in(…)`,
    })
  }
}

/**
 * Decides which level keeps each node's object, and gives the object its slot there. A bound object is kept at its
 * binding's level. An unbound class is kept at the outermost level that sees all of its dependencies. So a child
 * injector shares its parent's `Log`, but builds its own `Greeting` if that takes a key which the child binds.
 * @see docs/reference/modules.md#private-modules-and-children
 */
function place(planner: Planner, nodes: readonly Node[]): void {
  propagate(
    nodes.filter(node => node.storage.visibleAt === undefined && node.level.depth > 0),
    node => nodesOf(node.edges),
    ({ storage, level }, from) => {
      const depth = Math.min(from.storage.visibleAt ?? from.storage.depth, level.depth)
      if (depth <= storage.depth) return false
      storage.depth = depth
      return true
    },
  )
  const known = planner.state.nodes
  for (const node of nodes) {
    const { storage, level, identity } = node
    const home = storage.depth === level.depth ? level : (level.lineage()[storage.depth] ?? level)
    const address = home.addressOf(identity)
    storage.owner = home.owner
    if (storage.lifetime === 'transient') continue
    storage.slot = home.owner.indexOf(address)
    const shared = home === level ? undefined : planner.surroundings.shared?.get(address)
    if (!shared && !known.has(address)) known.set(address, node)
    if (!shared) continue
    node.provideBy(shared.provider)
    Object.assign(storage, shared.storage)
  }
}
