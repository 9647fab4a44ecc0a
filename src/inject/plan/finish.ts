/** What can only be settled once all of a plan's nodes exist: cycles, lifetimes, and where each object is kept. */
import { printBind } from '../keys/anatomy.js'
import { cyclesAmong, propagate, shortestLoop } from './graph.js'
import { type Edge, type Node, pathOf } from './node.js'
import type { Planner } from './planner.js'

const nodesOf = (edges: readonly Edge[]) => edges.map(edge => edge.node)
const heldBy = (node: Node) => nodesOf([...node.needs, ...node.fields])

export function finishNodes(planner: Planner): void {
  const nodes = [...planner.fresh.keys()]
  inheritLifetimes(nodes)
  if (planner.sawCycle) checkCycles(planner, nodes)
  checkScopes(planner, nodes)
  place(planner, nodes)
}

function inheritLifetimes(nodes: readonly Node[]): void {
  const heirs = nodes.filter(node => node.lifetime === 'inherited')
  propagate(
    heirs,
    node => nodesOf(node.needs.slice(0, 1)),
    (node, from) => {
      if (from.lifetime === 'inherited' || node.lifetime !== 'inherited') return false
      node.lifetime = from.lifetime
      return true
    },
  )
}

function checkCycles(planner: Planner, nodes: readonly Node[]): void {
  const all = new Set(nodes)
  const neededFirst = (node: Node) => nodesOf(node.needs.filter(edge => !edge.point.forward))
  const unbreakable = cyclesAmong(all, neededFirst)
  for (const group of unbreakable) reportCycle(planner, group, neededFirst)
  if (unbreakable.length > 0) return

  // A field breaks a cycle only if some object on it is kept, and so is found again.
  const unkept = new Set(nodes.filter(node => node.lifetime !== 'singleton'))
  for (const group of cyclesAmong(unkept, heldBy)) reportCycle(planner, group, heldBy)
  for (const group of cyclesAmong(all, heldBy)) {
    const cycle = {}
    for (const node of group) node.cycle = cycle
  }
}

function reportCycle(planner: Planner, group: readonly Node[], next: (node: Node) => Node[]): void {
  const [first] = group
  if (!first) return
  const members = new Set(group)
  const loop = shortestLoop(first, node => next(node).filter(each => members.has(each)))
  const path = [...pathOf(planner.fresh.get(first)), ...loop.slice(1).map(node => node.label), first.label]
  if (loop.every(node => node.isBridge)) {
    const at = loop.map(node => node.place?.()).join(' and ')
    const problem = `the bridge of ${first.label} leads back to itself`
    planner.faults.push({
      code: 'bridge-loop',
      problem,
      path,
      at,
      fix: 'Bind one of these keys to a class or a value.',
    })
    return
  }
  const edges = loop.flatMap(node => [...node.needs, ...node.fields].filter(edge => loop.includes(edge.node)))
  const closing = edges.findLast(edge => edge.point.kind !== 'link')
  const name = closing?.node.label ?? first.label
  planner.faults.push({
    code: 'cycle',
    problem: `${first.label} needs itself`,
    path,
    at: closing?.point.at ?? first.place?.(),
    fix: `Take Provider<${name}> in place of ${name}, or provider(…) in an explicit list, and call it when it is needed.`,
  })
}

function checkScopes(planner: Planner, nodes: readonly Node[]): void {
  for (const node of nodes) if (typeof node.lifetime === 'object') node.scoped = node
  if (!nodes.some(node => node.scoped || node.needs.some(isScoped) || node.fields.some(isScoped))) return
  propagate(
    nodes.filter(node => node.lifetime === 'transient'),
    heldBy,
    (node, from) => {
      if (node.scoped || !from.scoped) return false
      node.scoped = from.scoped
      return true
    },
  )
  for (const node of nodes) {
    const edge = node.lifetime === 'singleton' ? [...node.needs, ...node.fields].find(isScoped) : undefined
    const scoped = edge?.node.scoped
    if (!edge || !scoped) continue
    planner.faults.push({
      code: 'scope-mismatch',
      problem: `the singleton ${node.label} would keep one scoped ${scoped.label} for good`,
      path: [...pathOf(planner.fresh.get(node)), scoped.label],
      at: [edge.point.at ?? node.place?.(), scoped.place?.()].filter(Boolean).join(' and '),
      fix: `Take Provider<${edge.node.label}>, or give it the same scope: ${printBind(node.type)}.in(…)`,
    })
  }
}

function isScoped(edge: Edge): boolean {
  return edge.node.scoped !== undefined
}

/** What no binding pins lives at the outermost level that sees all that it depends on. */
function place(planner: Planner, nodes: readonly Node[]): void {
  propagate(
    nodes.filter(node => node.visibleAt === undefined && node.level.depth > 0),
    node => nodesOf(node.edges),
    (node, from) => {
      const depth = Math.min(from.visibleAt ?? from.depth, node.level.depth)
      if (depth <= node.depth) return false
      node.depth = depth
      return true
    },
  )
  for (const node of nodes) {
    const home = node.depth === node.level.depth ? node.level : (node.level.lineage()[node.depth] ?? node.level)
    const address = `${home.id} ${node.identity}`
    node.owner = home.owner
    if (node.lifetime === 'transient') continue
    node.slot = home.owner.indexOf(address)
    if (home === node.level) continue
    const shared = planner.surroundings.shared?.get(address)
    if (shared) Object.assign(node, shared)
    else if (!planner.state.nodes.has(address)) planner.state.nodes.set(address, node)
  }
}
