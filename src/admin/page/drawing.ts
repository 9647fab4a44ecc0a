import type { GraphNode } from '../data.js'
import { setContent, svg } from './dom.js'
import { printCount, printTime } from './format.js'
import type { GraphIndex } from './graph-index.js'
import type { Layout, LayoutInput } from './layout.js'

const BOX = { height: 42, padding: 11, leastWidth: 84 }
const LONGEST_LABEL = 30
/** Each has the name of the node that it wraps. */
const WRAPPERS = ['decorated', 'intercepted']
/** As page.css has them. */
const FONTS = { label: '600 13px system-ui, sans-serif', caption: '11px system-ui, sans-serif' }

/** Some nodes of a graph, and the edges between them, as SVG. */
export class Drawing {
  readonly input: LayoutInput
  readonly #texts: { label: string; caption: string }[]
  readonly #nodeElements = new Map<GraphNode, SVGElement>()
  readonly #edgeLayer = svg('g')
  #edgeElements: SVGElement[] = []

  constructor(
    private readonly graph: GraphIndex,
    readonly nodes: readonly GraphNode[],
  ) {
    const shown = new Set(nodes)
    this.#texts = nodes.map(node => ({
      label: shortened(node.key),
      caption: captionOf(node, graph.neighbours(node).filter(other => !shown.has(other)).length),
    }))
    const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D
    const widthOf = (index: number, part: keyof typeof FONTS) => {
      ruler.font = FONTS[part]
      return Math.ceil(ruler.measureText(this.#texts[index]?.[part] ?? '').width) + 2 * BOX.padding
    }
    this.input = {
      boxes: nodes.map(({ id }, index) => ({
        id,
        width: Math.max(BOX.leastWidth, widthOf(index, 'label'), widthOf(index, 'caption')),
        height: BOX.height,
      })),
      edges: nodes.flatMap(node =>
        graph.needs(node).flatMap(other => (shown.has(other) ? [[node.id, other.id] as const] : [])),
      ),
    }
  }

  render(layout: Layout): SVGElement[] {
    const { nodes, slowPath } = this.graph
    const nextSlow = new Map(slowPath.map((node, index) => [node.id, slowPath[index + 1]?.id]))
    this.#edgeElements = this.input.edges.map(([from, to], index) => {
      const edge = svg('path', { class: 'edge', d: layout.edges[index] })
      edge.classList.toggle('lazy', nodes[from]?.lazyDependencies.includes(to))
      edge.classList.toggle('slow', nextSlow.get(from) === to)
      return edge
    })
    for (const [index, node] of this.nodes.entries()) {
      const { x = 0, y = 0, width = 0, height = 0 } = layout.boxes[index] ?? {}
      const element = svg(
        'a',
        {
          class: `node ${node.kind}`,
          href: `#graph/${node.id}`,
          transform: `translate(${x - width / 2} ${y - height / 2})`,
        },
        svg('title', {}, node.key),
        svg('rect', { width, height, rx: 7 }),
        svg('text', { class: 'label', x: BOX.padding, y: 18 }, this.#texts[index]?.label),
        svg('text', { class: 'caption', x: BOX.padding, y: 33 }, this.#texts[index]?.caption),
      )
      this.#nodeElements.set(node, element)
    }
    return [this.#edgeLayer, ...this.#nodeElements.values()]
  }

  /** Marks the chosen node and its edges, and fades the nodes that a search has not `found`. */
  highlight(chosen: GraphNode | undefined, found: ReadonlySet<GraphNode> | undefined): void {
    for (const [node, element] of this.#nodeElements) {
      element.classList.toggle('chosen', node === chosen)
      element.classList.toggle('faded', !!found && !found.has(node))
    }
    for (const [index, ends] of this.input.edges.entries())
      this.#edgeElements[index]?.classList.toggle('chosen', !!chosen && ends.includes(chosen.id))
    // Edges share their last stretch, so the marked ones go on top.
    const weightOf = (edge: Element) => Number(edge.matches('.chosen, .slow')) + Number(edge.matches('.slow'))
    setContent(
      this.#edgeLayer,
      this.#edgeElements.toSorted((one, other) => weightOf(one) - weightOf(other)),
    )
  }
}

function shortened(key: string): string {
  const characters = [...key.replace(/\s+/g, ' ')]
  return characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join('')}…` : characters.join('')
}

function captionOf({ kind, reason, buildMilliseconds = 0, isUnfinished }: GraphNode, hiddenNeighbours: number): string {
  const time = buildMilliseconds >= 1 && printTime(buildMilliseconds)
  const more = hiddenNeighbours > 0 && `+${printCount(hiddenNeighbours)} more`
  return [kind, WRAPPERS.includes(reason) && reason, time, isUnfinished && 'unfinished', more]
    .filter(Boolean)
    .join(' · ')
}
