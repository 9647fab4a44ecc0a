import { Graph, layout } from '@dagrejs/dagre'
import { edgePaths } from './edge-paths.js'
import type { Box, Size } from './geometry.js'

export interface LayoutInput {
  readonly boxes: readonly (Size & { readonly id: number })[]
  readonly edges: readonly (readonly [from: number, to: number])[]
}

/** Its lists are in the order of the input's. */
export interface Layout extends Size {
  readonly boxes: readonly Box[]
  /** As SVG paths. */
  readonly edges: readonly string[]
}

/** The default ranker gives shorter edges, but takes ten times as long on a large graph. */
const MOST_FOR_BEST_RANKER = 200

export function layOut({ boxes, edges }: LayoutInput): Layout {
  const ranker = boxes.length > MOST_FOR_BEST_RANKER ? 'tight-tree' : 'network-simplex'
  const graph = new Graph()
  graph.setGraph({ rankdir: 'LR', nodesep: 14, edgesep: 8, ranksep: 48, ranker })
  for (const { id, width, height } of boxes) graph.setNode(`${id}`, { width, height })
  for (const [from, to] of edges) graph.setEdge(`${from}`, `${to}`, {})
  if (boxes.length > 0) layout(graph)
  const { width = 0, height = 0 } = graph.graph()
  const boxOf = (id: number): Box => graph.node(`${id}`)
  const placed = boxes.map(({ id }) => boxOf(id))
  const pathOf = edgePaths(placed)
  const paths = edges.map(([from, to]) => pathOf(boxOf(from), boxOf(to), graph.edge(`${from}`, `${to}`).points))
  return { width, height, boxes: placed, edges: paths }
}

/** The page's one script is also its worker, so that a large layout does not freeze the page. */
const ownSource = globalThis.document?.currentScript?.textContent ?? ''

export function actAsLayoutWorker(): void {
  addEventListener('message', event => postMessage(layOut(event.data)))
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
