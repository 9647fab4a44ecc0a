/**
 * Tells apart the nodes that have the same key, such as the contributions to a list or the copies in two private
 * modules.
 */
import type { GraphNode } from '../data.js'

export interface Links {
  needs(node: GraphNode): readonly GraphNode[]
  neededBy(node: GraphNode): readonly GraphNode[]
}

/** These nodes have the key of the node that they wrap. */
const WRAPPERS = ['decorated', 'intercepted']

const wrapperOf = ({ kind, reason }: GraphNode) =>
  kind === 'spy' ? ['spied on'] : WRAPPERS.filter(it => it === reason)

/**
 * A few words for each node that shares its key: `for Orders`, `needs Announcer`, `modules.ts:32`, or at worst `2 of
 * 3`.
 */
export function qualifiersOf(nodes: readonly GraphNode[], links: Links): Map<GraphNode, string> {
  const byKey = new Map<string, GraphNode[]>()
  for (const node of nodes) {
    const group = byKey.get(node.key) ?? []
    byKey.set(node.key, group)
    group.push(node)
  }
  const qualifiers = new Map<GraphNode, string>()
  const qualify = (group: readonly GraphNode[], phrasesOf: (node: GraphNode) => readonly string[]) => {
    const phrases = group.map(node => new Set([...phrasesOf(node), qualifiers.get(node) ?? '']))
    const counts = new Map<string, number>()
    for (const phrase of phrases.flatMap(each => [...each])) counts.set(phrase, (counts.get(phrase) ?? 0) + 1)
    for (const [index, node] of group.entries()) {
      const own = [...(phrases[index] ?? [])].find(phrase => phrase !== '' && counts.get(phrase) === 1)
      if (own && !qualifiers.has(node)) qualifiers.set(node, own)
    }
  }

  // If the only other nodes with an object's key are its own decorators and interceptors, the object needs no
  // qualifier.
  const groups = [...byKey.values()].flatMap(group => {
    if (group.length === 1) return []
    qualify(group, wrapperOf)
    const plain = group.filter(node => wrapperOf(node).length === 0)
    return [plain.length === 1 ? group.filter(node => node !== plain[0]) : group]
  })
  const othersAmong = (node: GraphNode, others: readonly GraphNode[]) => others.filter(({ key }) => key !== node.key)
  const neighbours = (node: GraphNode) => othersAmong(node, [...links.neededBy(node), ...links.needs(node)])
  const ways: ((node: GraphNode) => string[])[] = [
    node => othersAmong(node, links.neededBy(node)).map(({ key }) => `for ${key}`),
    node => othersAmong(node, links.needs(node)).map(({ key }) => `needs ${key}`),
    // The URL of the database that is `for Orders` is for Orders too.
    node => neighbours(node).flatMap(other => qualifiers.get(other)?.match(/^for .*/s) ?? []),
    ({ at }) => at?.match(/[^/\\\s]+:\d+/) ?? [],
  ]
  for (const way of ways) for (const group of groups) qualify(group, way)
  for (const group of groups) {
    for (const [index, node] of group.entries()) {
      if (!qualifiers.has(node)) qualifiers.set(node, `${index + 1} of ${group.length}`)
    }
  }
  return qualifiers
}
