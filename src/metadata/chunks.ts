/**
 * Opens chunks, the shared files that describe types (see wire.ts). Each chunk is read once, and each of its nodes is
 * parsed when it is first needed.
 */
import { remembered } from './remembered.js'
import type { ChunkSource, WireNode } from './wire.js'

/** The nodes of a table or of a chunk. */
export interface Nodes {
  at(index: number): WireNode
  /** The nodes of another chunk. `index` is the `chunk` of a `['link', chunk, node]` in this table or chunk. */
  linked(index: number): Nodes
}

// Node's functions are taken at load, before a test can put spies on them. A browser has neither function, but there
// each chunk is imported as text, and never named by a path.
const builtIn = globalThis.process?.getBuiltinModule
const readFileSync = builtIn?.('node:fs').readFileSync

const opened = new Map<ChunkSource, Nodes>()

export function nodesOf(at: Nodes['at'], links: readonly ChunkSource[]): Nodes {
  return { at, linked: index => remembered(opened, links[index] as ChunkSource, open) }
}

function open(source: ChunkSource): Nodes {
  const [links = '', ...lines] = (typeof source === 'string' ? read(source) : source[0]).split('\n')
  const parsed = new Map<number, [WireNode]>()
  const at = (index: number) => remembered(parsed, index, () => JSON.parse(lines[index] as string))[0]
  if (typeof source !== 'string') return nodesOf(at, source[1])
  const folder = source.replace(/[^\\/]+$/, '')
  return nodesOf(
    at,
    JSON.parse(links).map((name: string) => folder + name),
  )
}

function read(path: string): string {
  let cause: unknown
  for (const attempt of [() => readFileSync?.(path, 'utf8'), () => readInAnotherProcess(path)]) {
    try {
      const text = attempt()
      if (text?.startsWith('[')) return text
    } catch (error) {
      cause ??= error
    }
  }
  throw new Error(
    `injig cannot read ${path}, where its compile step put the types of this file. If that folder was removed during the run, run the tests again.`,
    { cause },
  )
}

/** The fallback for a test that has replaced the whole file system of this process, as mock-fs does. */
function readInAnotherProcess(path: string): string | undefined {
  const script = 'process.stdout.write(fs.readFileSync(process.argv[1]))'
  const options = { encoding: 'utf8', env: {}, maxBuffer: Number.POSITIVE_INFINITY } as const
  return builtIn?.('node:child_process').spawnSync(process.execPath, ['-e', script, path], options).stdout
}
