import { Graph, layout } from '@dagrejs/dagre'
import { edgePaths } from './edge-paths.js'
import type { Box, Size } from './geometry.js'

export interface LayoutInput {
  readonly boxes: readonly (Size & { readonly id: number })[]
  readonly edges: readonly (readonly [from: number, to: number])[]
}

/** `boxes` and `edges` are in the same order as in the `LayoutInput`. */
export interface Layout extends Size {
  readonly boxes: readonly Box[]
  /** As SVG paths. */
  readonly edges: readonly string[]
}

/** dagre's default ranker gives shorter edges, but takes ten times as long on a large graph. */
const MOST_FOR_BEST_RANKER = 200

/** Left to right reads best, so top to bottom must show the drawing this many times larger to be chosen. */
const LEAST_GAIN = 1.1

/** Lays a graph out in the direction that shows it larger in a frame. */
export function layOutFor(input: LayoutInput, frame: Size): Layout {
  const scaleOf = ({ width, height }: Size) => Math.min(1, frame.width / width, frame.height / height)
  const across = layOut(input, false)
  if (scaleOf(across) * LEAST_GAIN > 1) return across
  const downwards = layOut(input, true)
  return scaleOf(downwards) > scaleOf(across) * LEAST_GAIN ? downwards : across
}

/** A layout from top to bottom is one from left to right, of boxes that are turned on their side and back again. */
function layOut({ boxes, edges }: LayoutInput, isDownwards: boolean): Layout {
  const turned = ({ x = 0, y = 0, width = 0, height = 0 }: Partial<Box>): Box =>
    isDownwards ? { x: y, y: x, width: height, height: width } : { x, y, width, height }
  const ranker = boxes.length > MOST_FOR_BEST_RANKER ? 'tight-tree' : 'network-simplex'
  const graph = new Graph()
  graph.setGraph({ rankdir: 'LR', nodesep: 14, edgesep: 8, ranksep: isDownwards ? 34 : 48, ranker })
  for (const box of boxes) graph.setNode(`${box.id}`, { ...turned(box) })
  for (const [from, to] of edges) graph.setEdge(`${from}`, `${to}`, {})
  if (boxes.length > 0) layout(graph)
  const { width, height } = turned(graph.graph())
  const boxOf = (id: number): Box => graph.node(`${id}`)
  const placed = boxes.map(({ id }) => boxOf(id))
  const pathOf = edgePaths(placed, isDownwards)
  const paths = edges.map(([from, to]) => pathOf(boxOf(from), boxOf(to), graph.edge(`${from}`, `${to}`).points))
  return { width, height, boxes: placed.map(turned), edges: paths }
}

/** The page's one script is also its worker, so that a large layout does not freeze the page. */
const ownSource = globalThis.document?.currentScript?.textContent ?? ''

export function actAsLayoutWorker(): void {
  addEventListener('message', event => postMessage(layOut(event.data, false)))
}

export function layOutInWorker(input: LayoutInput, signal: AbortSignal): Promise<Layout> {
  return new Promise((resolve, reject) => {
    const url = URL.createObjectURL(new Blob([ownSource], { type: 'text/javascript' }))
    const worker = new Worker(url)
    const end = () => {
      worker.terminate()
      URL.revokeObjectURL(url)
    }
    signal.addEventListener('abort', end)
    worker.addEventListener('message', event => {
      end()
      resolve(event.data)
    })
    worker.addEventListener('error', event => {
      end()
      reject(new Error(event.message ?? 'this browser does not allow a worker here'))
    })
    worker.postMessage(input)
  })
}
