import type { GraphNode } from '../data.js'
import { setContent, svg } from './dom.js'
import type { GraphIndex } from './graph-index.js'
import type { Layout, LayoutInput } from './layout.js'
import { type Line, linesOf } from './node-text.js'

const BOX = { lineHeight: 15, paddingX: 10, paddingY: 4, leastWidth: 72 }
/** The fonts that page.css gives to each kind of line, for measuring the text. */
const FONTS = {
  key: '600 13px system-ui, sans-serif',
  qualifier: '12px system-ui, sans-serif',
  caption: '11px system-ui, sans-serif',
}

/** Some nodes of a graph, and the edges between them, as SVG. */
export class Drawing {
  readonly input: LayoutInput
  readonly #lines: Line[][]
  readonly #nodeElements = new Map<GraphNode, SVGElement>()
  readonly #edgeLayer = svg('g')
  #edgeElements: SVGElement[] = []

  constructor(
    private readonly graph: GraphIndex,
    readonly nodes: readonly GraphNode[],
  ) {
    const shown = new Set(nodes)
    this.#lines = nodes.map(node =>
      linesOf(node, graph, graph.neighbours(node).filter(other => !shown.has(other)).length),
    )
    const ruler = document.createElement('canvas').getContext('2d') as CanvasRenderingContext2D
    const widthOf = ({ text, part }: Line) => {
      ruler.font = FONTS[part]
      return Math.ceil(ruler.measureText(text.trimEnd()).width) + 2 * BOX.paddingX
    }
    this.input = {
      boxes: nodes.map(({ id }, index) => {
        const lines = this.#lines[index] ?? []
        const width = Math.max(BOX.leastWidth, ...lines.map(widthOf))
        return { id, width, height: lines.length * BOX.lineHeight + 2 * BOX.paddingY }
      }),
      edges: nodes.flatMap(node =>
        graph.needs(node).flatMap(other => (shown.has(other) ? [[node.id, other.id] as const] : [])),
      ),
    }
  }

  render(layout: Layout): SVGElement[] {
    const { nodes, markedPath } = this.graph
    const nextSlow = new Map(markedPath.map((node, index) => [node.id, markedPath[index + 1]?.id]))
    this.#edgeElements = this.input.edges.map(([from, to], index) => {
      const edge = svg('path', { class: 'edge', d: layout.edges[index] })
      edge.classList.toggle('lazy', nodes[from]?.lazyDependencies.includes(to))
      edge.classList.toggle('slow', nextSlow.get(from) === to)
      return edge
    })
    for (const [index, node] of this.nodes.entries()) {
      const { x = 0, y = 0, width = 0, height = 0 } = layout.boxes[index] ?? {}
      const lines = (this.#lines[index] ?? []).map(({ text, part }, row) =>
        svg('tspan', { class: part, x: BOX.paddingX, y: BOX.paddingY + (row + 0.8) * BOX.lineHeight }, text),
      )
      const element = svg(
        'a',
        {
          class: `node ${node.kind}${this.graph.isSuspect(node) ? ' suspect' : ''}`,
          href: `#graph/${node.id}`,
          transform: `translate(${x - width / 2} ${y - height / 2})`,
        },
        svg('title', {}, node.key),
        svg('rect', { width, height, rx: 7 }),
        svg('text', { class: 'label' }, lines.slice(0, -1)),
        svg('text', {}, lines.at(-1)),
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
    // Edges share their last stretch, so the marked edges are drawn on top.
    const weightOf = (edge: Element) => Number(edge.matches('.chosen, .slow')) + Number(edge.matches('.slow'))
    setContent(
      this.#edgeLayer,
      this.#edgeElements.toSorted((one, other) => weightOf(one) - weightOf(other)),
    )
  }
}
