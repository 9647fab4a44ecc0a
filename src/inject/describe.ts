import type { Frame } from './building/frame.js'
import type { DescribedNode, Description } from './description.js'
import { identityOf } from './keys/key-id.js'
import { type Edge, type Node, roleOf } from './plan/node.js'
import type { Plan } from './plan/plan.js'

export function rootsOf({ state, startup: { listeners, eager, checked } }: Plan): Node[] {
  return [...state.roots.all().values(), ...eager, ...listeners, ...checked].map(edge => edge.node)
}

export function describePlan(plan: Plan, keptFor: (node: Node) => Frame | undefined): Description {
  const ids = new Map<Node, number>()
  const bySlot = new Map<string, number>()
  const idOf = (node: Node) => {
    const slot = node.storage.slot < 0 ? undefined : `${identityOf(node.storage.owner)} ${node.storage.slot}`
    const id = ids.get(node) ?? (slot === undefined ? undefined : bySlot.get(slot))
    if (id !== undefined) return id
    if (slot !== undefined) bySlot.set(slot, ids.size)
    ids.set(node, ids.size)
    return ids.size - 1
  }
  const roots = rootsOf(plan).map(idOf)

  const outline = plan.outline()
  const nodes: DescribedNode[] = []
  for (const [node, id] of ids) {
    const kept = keptFor(node)
    const idsWith = (edges: readonly Edge[]) =>
      [...edges.map(edge => edge.node), ...(outline.get(node) ?? [])].map(idOf)
    nodes.push({
      id,
      key: node.label,
      kind: roleOf(node),
      reason: node.provider.reason,
      at: node.place,
      buildMilliseconds: kept?.phase === 'built' ? kept.buildMilliseconds : undefined,
      startedAt: kept?.phase === 'failed' ? undefined : kept?.startedAt,
      dependencies: idsWith(node.edges),
      lazyDependencies: idsWith(node.provider.later),
    })
  }
  const graph = { nodes, roots: [...new Set(roots)] }
  return { ...graph, toString: () => printTree(graph), toMermaid: () => printMermaid(graph) }
}

type Graph = Pick<Description, 'nodes' | 'roots'>

/**
 * The tree stops indenting at this many characters. Otherwise the text of a long chain would grow with its length
 * squared.
 */
const DEEPEST_INDENT = 120

function printTree({ nodes, roots }: Graph): string {
  const lines: string[] = []
  const shown = new Set<number>()
  const pending = roots.map(id => ({ id, branch: '', indent: '' })).reverse()
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { id, branch, indent } = next
    const node = nodes[id]
    if (!node || (shown.has(id) && branch === '')) continue
    const time = node.buildMilliseconds === undefined ? undefined : `${node.buildMilliseconds.toFixed(2)} ms`
    const details = shown.has(id) ? ['see above'] : [node.reason, node.at, time].filter(Boolean)
    lines.push(`${branch}${node.key}  ${node.kind} (${details.join(', ')})`.replace(/\s*\n\s*/g, ' '))
    if (shown.has(id)) continue
    shown.add(id)
    const children = node.dependencies.map((child, index) => {
      const isLast = index === node.dependencies.length - 1
      const deeper = indent.length < DEEPEST_INDENT ? indent + (isLast ? '   ' : '│  ') : indent
      return { id: child, branch: indent + (isLast ? '└─ ' : '├─ '), indent: deeper }
    })
    pending.push(...children.reverse())
  }
  return lines.join('\n')
}

function printMermaid({ nodes }: Graph): string {
  const asText = (text: string) => text.replace(/[^\p{L}\p{N} _.,]/gu, character => `#${character.codePointAt(0)};`)
  return [
    'flowchart LR',
    ...nodes.map(({ id, key, kind }) => `  n${id}["${asText(key)}<br/>${kind}"]:::${kind}`),
    ...nodes.flatMap(({ id, dependencies }) => dependencies.map(other => `  n${id} --> n${other}`)),
    '  classDef mock stroke-dasharray: 5 5',
    '  classDef spy stroke-width: 3px',
    '  classDef absent opacity: 0.5',
  ].join('\n')
}
