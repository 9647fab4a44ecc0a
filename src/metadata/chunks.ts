/** Opens the chunks that hold the descriptions of types. Each is read once, and a node is parsed when it is first needed. */
import { remembered } from './remembered.js'
import type { ChunkSource, WireNode } from './wire.js'

/** The nodes of a table or of a chunk. */
export interface Nodes {
  at(index: number): WireNode
  /** The chunk that a `link` node means by this number. */
  linked(index: number): Nodes
}

// These are taken at load, before a test can put spies on them. A browser has neither, and is given no paths.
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

/** A test may have replaced the whole file system, as mock-fs does. */
function readInAnotherProcess(path: string): string | undefined {
  const script = 'process.stdout.write(fs.readFileSync(process.argv[1]))'
  const options = { encoding: 'utf8', env: {}, maxBuffer: Number.POSITIVE_INFINITY } as const
  return builtIn?.('node:child_process').spawnSync(process.execPath, ['-e', script, path], options).stdout
}
