import type { GraphNode } from '../data.js'
import { badge, button, html, note, searchBox, setContent, svg } from './dom.js'
import { Drawing } from './drawing.js'
import { ARROW_LENGTH } from './edge-paths.js'
import { failureView } from './failure-view.js'
import { printCount } from './format.js'
import type { GraphIndex } from './graph-index.js'
import { type Layout, layOutFor, layOutInWorker } from './layout.js'
import { detailsOf, nodeList } from './side-panel.js'
import { Viewport } from './viewport.js'

const KINDS = ['real', 'mock', 'spy', 'absent', 'unbuilt', 'fault'] as const

/**
 * The drawing and its side panel. For a large graph only the chosen node's surroundings are drawn, until the reader
 * chooses Draw all.
 */
export class GraphView {
  readonly element: HTMLElement
  readonly #content = svg('g')
  readonly #panel = html('div', { class: 'panel' })
  readonly #extent = html('div', { class: 'extent', role: 'status' })
  readonly #search = searchBox('Search by name, kind or file', matches => this.#find(matches))
  readonly #viewport: Viewport
  #shown: { drawing: Drawing; layout: Layout; centre: GraphNode | undefined } | undefined
  #chosen: GraphNode | undefined
  #found: Set<GraphNode> | undefined
  #layingOut: AbortController | undefined

  constructor(private readonly graph: GraphIndex) {
    const arrow = svg(
      'marker',
      {
        id: 'arrow',
        viewBox: '0 0 8 8',
        refX: 7,
        refY: 4,
        markerWidth: ARROW_LENGTH,
        markerHeight: ARROW_LENGTH,
        markerUnits: 'userSpaceOnUse',
        orient: 'auto',
      },
      svg('path', { d: 'M0 0L8 4L0 8z' }),
    )
    const frame = svg('svg', { 'aria-label': 'Dependency graph' }, svg('defs', {}, arrow), this.#content)
    this.#viewport = new Viewport(frame, this.#content)
    const zoom = html(
      'div',
      { class: 'zoom' },
      button('−', () => this.#viewport.zoom(1 / 1.3), { 'aria-label': 'Zoom out' }),
      button('+', () => this.#viewport.zoom(1.3), { 'aria-label': 'Zoom in' }),
      button('Fit', () => this.#shown && this.#viewport.fit(this.#shown.layout)),
    )
    this.element = html(
      'div',
      { class: 'graph' },
      html(
        'div',
        { class: 'canvas' },
        graph.failure && failureView(graph.failure),
        this.#extent,
        frame,
        html('footer', {}, legendOf(graph), zoom),
      ),
      html('aside', {}, this.#search, this.#panel),
    )
    this.#search.addEventListener(
      'keydown',
      event => event.key === 'Enter' && this.#panel.querySelector<HTMLElement>('li a')?.click(),
    )
    // A click on the node that is chosen already fires no `hashchange`, but should still end a search and show the node.
    this.element.addEventListener('click', ({ target }) => {
      if ((target as Element).closest('a')?.getAttribute('href') === location.hash) this.choose(this.#chosen)
    })
  }

  /** Shows a node and its details. The view must be in the document by now, since the drawing is fitted to its size. */
  choose(node: GraphNode | undefined): void {
    const { graph } = this
    this.#chosen = node
    this.#found = undefined
    this.#search.value = ''
    if (!this.#shown || (node && this.#shown.centre && this.#shown.centre !== node)) {
      this.#drawAround(graph.isSmall ? undefined : (node ?? graph.start))
    } else {
      const box = this.#boxOf(node)
      if (box) this.#viewport.reveal(box)
    }
    this.#update()
  }

  #find(matches: (text: string) => boolean): void {
    const found = this.graph.nodes.filter(node =>
      matches([node.key, this.graph.qualifierOf(node), node.kind, node.at].join(' ')),
    )
    // The shortest matching name comes first, since Enter chooses the first.
    const distance = ({ key }: GraphNode) => (matches(key) ? key.length : Number.MAX_SAFE_INTEGER)
    found.sort((one, other) => distance(one) - distance(other))
    this.#found = this.#search.value.trim() === '' ? undefined : new Set(found)
    this.#update()
  }

  #update(): void {
    const [chosen, found, { nodes, suspects }] = [this.#chosen, this.#found, this.graph]
    this.#shown?.drawing.highlight(chosen, found)
    if (found) setContent(this.#panel, note(`${printCount(found.size)} found`), nodeList([...found], this.graph))
    else if (chosen) setContent(this.#panel, detailsOf(chosen, this.graph))
    else {
      const all = nodeList([...new Set([...suspects, ...nodes])], this.graph)
      setContent(this.#panel, note(nodes.length > 0 ? 'Choose a node.' : 'Nothing has been planned.'), all)
    }
    this.#panel.scrollTop = 0
  }

  /** Draws a node's surroundings, or the whole graph if there is no `centre`. */
  #drawAround(centre: GraphNode | undefined): void {
    const drawing = new Drawing(this.graph, centre ? this.graph.around(centre) : this.graph.nodes)
    this.#show(drawing, layOutFor(drawing.input, this.#viewport.size), centre)
  }

  async #drawAll(): Promise<void> {
    const drawing = new Drawing(this.graph, this.graph.nodes)
    this.#layingOut = new AbortController()
    setContent(
      this.#extent,
      'Laying out the whole graph…',
      button('Cancel', () => this.#drawAround(this.#shown?.centre)),
    )
    try {
      this.#show(drawing, await layOutInWorker(drawing.input, this.#layingOut.signal), undefined)
    } catch (error) {
      setContent(this.#extent, `The whole graph cannot be laid out: ${(error as Error).message}`)
    }
  }

  #show(drawing: Drawing, layout: Layout, centre: GraphNode | undefined): void {
    const { nodes, isSmall } = this.graph
    this.#layingOut?.abort()
    this.#shown = { drawing, layout, centre }
    setContent(this.#content, drawing.render(layout))
    drawing.highlight(this.#chosen, this.#found)
    const total = printCount(nodes.length)
    if (centre) {
      const text = html('span', {}, `${drawing.nodes.length} of ${total} nodes, around `, html('b', {}, centre.key))
      setContent(
        this.#extent,
        text,
        button('Draw all', () => this.#drawAll()),
      )
    } else if (!isSmall) {
      setContent(
        this.#extent,
        `All ${total} nodes`,
        button('Draw fewer', () => this.#drawAround(this.#chosen ?? nodes[0])),
      )
    } else if (!this.#viewport.canShowWhole(layout)) {
      setContent(this.#extent, `Drag to see the rest of the ${total} nodes, or choose Fit to see them all at once.`)
    }
    // Fit only now, because the line of text that was set above changes the room that the drawing has.
    this.#viewport.fit(layout, this.#boxOf(this.#chosen ?? centre ?? (isSmall ? this.graph.start : undefined)))
  }

  #boxOf(node: GraphNode | undefined) {
    return node && this.#shown?.layout.boxes[this.#shown.drawing.nodes.indexOf(node)]
  }
}

function legendOf({ nodes, markedPath, suspects }: GraphIndex): HTMLElement {
  const counts = KINDS.map(kind => ({ kind, count: nodes.filter(node => node.kind === kind).length }))
  const line = (look: string, text: string) => html('span', { class: `line ${look}` }, text)
  return html(
    'div',
    { class: 'legend' },
    counts.map(({ kind, count }) => count > 0 && badge(`${printCount(count)} ${kind}`, kind)),
    suspects.some(node => node.kind !== 'fault') && badge(`${suspects.length} involved`, 'bad'),
    line('', 'needs'),
    nodes.some(node => node.lazyDependencies.length > 0) && line('lazy', 'on demand'),
    markedPath.length > 1 && line('slow', 'slow path'),
  )
}
