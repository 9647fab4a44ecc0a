import type { GraphNode } from '../data.js'
import { badge, type Content, html, note } from './dom.js'
import { printCount, printTime } from './format.js'
import type { GraphIndex } from './graph-index.js'

export function nodeList(nodes: readonly GraphNode[], graph: GraphIndex): HTMLElement {
  const link = (node: GraphNode) =>
    html(
      'a',
      { href: `#graph/${node.id}` },
      html('span', {}, node.key),
      html('small', {}, graph.qualifierOf(node)),
      badge(node.kind, graph.isSuspect(node) ? `${node.kind} suspect` : node.kind),
    )
  return html(
    'ul',
    { class: 'nodes' },
    nodes.map(node => html('li', {}, link(node))),
  )
}

export function detailsOf(node: GraphNode, graph: GraphIndex): Content {
  const { key, kind, reason, at, startMilliseconds, buildMilliseconds } = node
  const [qualifier, madeUp] = [graph.qualifierOf(node), graph.madeUpBy(node)]
  const fact = (name: string, ...content: Content[]) => [html('dt', {}, name), html('dd', {}, content)]
  const related = (heading: string, nodes: readonly GraphNode[]) =>
    html(
      'section',
      { 'aria-label': heading },
      html('h3', {}, heading, nodes.length > 1 && ` (${printCount(nodes.length)})`),
      nodes.length > 0 ? nodeList(nodes, graph) : note('Nothing in the graph.'),
    )
  return [
    html('a', { class: 'back', href: '#graph' }, '← All nodes'),
    html('h2', {}, key),
    html(
      'dl',
      {},
      fact('Kind', badge(kind), graph.slowPath.includes(node) && [' ', badge('slow path', 'slow')]),
      qualifier !== undefined && fact('Which', qualifier),
      fact('Why', reason),
      at !== undefined && fact('Where', html('code', {}, at)),
      startMilliseconds !== undefined && fact('Began', `at ${printTime(startMilliseconds)}`),
      buildMilliseconds !== undefined && fact('Took', printTime(buildMilliseconds), node.isUnfinished && ' so far'),
    ),
    madeUp.length > 0 && [
      html('h3', {}, 'Made up'),
      madeUp.map(line => html('p', { class: 'call' }, html('code', {}, line))),
    ],
    related('Needed by', graph.neededBy(node)),
    related('Needs', graph.needs(node)),
  ]
}
