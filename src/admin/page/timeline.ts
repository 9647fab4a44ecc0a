import type { GraphNode } from '../data.js'
import { badge, html, note } from './dom.js'
import { printTime } from './format.js'
import { buildTimeOf, type GraphIndex } from './graph-index.js'

/**
 * A pause of more milliseconds than this is cut out. Otherwise an object that is built an hour later would squeeze all
 * other bars to nothing.
 */
const LONGEST_PAUSE = 100

interface Bar {
  readonly node: GraphNode
  readonly start: number
  readonly length: number
  /** Where the bar is drawn: its start, less the pauses that were cut out before it. */
  readonly position: number
  readonly pauseBefore: number
}

function barsOf(nodes: readonly GraphNode[]): Bar[] {
  const timed = nodes.flatMap(node =>
    node.startMilliseconds === undefined
      ? []
      : [{ node, start: node.startMilliseconds, length: node.buildMilliseconds ?? 0 }],
  )
  let [end, cut] = [0, 0]
  return timed
    .sort((one, other) => one.start - other.start)
    .map(bar => {
      const pauseBefore = bar.start - end > LONGEST_PAUSE ? bar.start - end : 0
      cut += pauseBefore
      end = Math.max(end, bar.start + bar.length)
      return { ...bar, position: bar.start - cut, pauseBefore }
    })
}

export function timelineView(graph: GraphIndex): HTMLElement {
  const { nodes, slowPath } = graph
  const bars = barsOf(nodes)
  if (bars.length === 0) return html('div', { class: 'sheet' }, note('Nothing has been built.'))
  const span = bars.reduce((most, bar) => Math.max(most, bar.position + bar.length), Number.MIN_VALUE)
  const slow = new Set(slowPath)

  const rows = bars.map(({ node, start, length, position, pauseBefore }) => {
    const bar = html('span', { class: 'bar' })
    bar.style.left = `${(100 * position) / span}%`
    bar.style.width = `${(100 * length) / span}%`
    return [
      pauseBefore > 0 && html('div', { class: 'pause' }, `${printTime(pauseBefore)} later`),
      html(
        'a',
        { class: slow.has(node) ? 'row slow' : 'row', href: `#graph/${node.id}`, title: node.key },
        html(
          'span',
          { class: 'name' },
          html('span', {}, node.key),
          node.kind !== 'real' && [' ', badge(node.kind)],
          node.isUnfinished
            ? [' ', badge('unfinished', 'bad')]
            : html('small', {}, graph.qualifierOf(node) ?? node.reason),
        ),
        html('span', { class: 'number' }, printTime(start)),
        html('span', { class: 'number' }, printTime(length)),
        html('span', { class: 'track' }, bar),
      ),
    ]
  })
  const headings = ['Object', 'Began', 'Took'].map((text, at) =>
    html('span', { class: at > 0 ? 'number' : 'name' }, text),
  )
  const list = html('div', { class: 'timeline' }, html('div', { class: 'row headings' }, headings), rows)
  if (slowPath.length === 0) {
    return html('div', { class: 'sheet' }, html('h2', {}, `No chain was slow: building took ${printTime(span)}`), list)
  }
  const onlySlow = html('input', { type: 'checkbox' })
  onlySlow.addEventListener('change', () => list.classList.toggle('only-slow', onlySlow.checked))

  const step = ({ id, key, buildMilliseconds }: GraphNode) =>
    html(
      'li',
      {},
      html('a', { class: 'step', href: `#graph/${id}` }, key),
      buildMilliseconds !== undefined && ` ${printTime(buildMilliseconds)}`,
    )
  return html(
    'div',
    { class: 'sheet' },
    html('h2', {}, `The slow path takes ${printTime(buildTimeOf(slowPath))} of ${printTime(span)}`),
    note('It is the chain of dependencies that spent the most time in constructors, factories and start hooks.'),
    html('ol', { class: 'chain', 'aria-label': 'Slow path' }, slowPath.map(step)),
    html('label', {}, onlySlow, ' Only the slow path'),
    list,
  )
}
