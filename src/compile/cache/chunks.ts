import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { InjigError } from '../../inject/errors.js'
import { remembered } from '../../metadata/remembered.js'
import type { WireNode } from '../../metadata/wire.js'
import type { Address, Notes } from '../emit/drafts.js'
import { mkdtempSync, rmSync } from '../source/disk.js'
import { digestOf } from '../source/disk-view.js'
import { Folder } from './folder.js'

export interface StoredNode {
  readonly wire: WireNode
  readonly notes: Notes
}

interface Chunk {
  readonly text: string
  readonly links: readonly string[]
  nodes?: (string | StoredNode)[]
}

/**
 * The chunks: files that hold descriptions of types, in the format of metadata/wire.ts. Each chunk is named by the
 * digest of its text, so it never changes, and any number of compiled files and runs can share it.
 */
export class Chunks {
  /** The chunks that are known to be on disk, together with every chunk that they link to. */
  readonly #known = new Map<string, Chunk>()
  #folder: Folder | undefined

  constructor(folder: Folder | undefined) {
    this.#folder = folder
  }

  /** Where compiled code finds the chunks. */
  get path(): string | undefined {
    return this.#folder?.path
  }

  /** Whether a chunk is present and undamaged, and so is every chunk that it links to, directly or not. */
  isWhole(digest: string): boolean {
    const found = new Map<string, Chunk>()
    const wanted = new Set([digest])
    for (const name of wanted) {
      if (this.#known.has(name)) continue
      const text = this.#folder?.read(name)
      if (text === undefined || digestOf(text) !== name) return false
      found.set(name, chunkOf(text))
      for (const link of found.get(name)?.links ?? []) wanted.add(link)
    }
    for (const [name, chunk] of found) this.#known.set(name, chunk)
    return true
  }

  /** Stores a chunk, and gives its digest. */
  add(text: string): string {
    const digest = digestOf(text)
    remembered(this.#known, digest, () => chunkOf(text))
    if (!this.#folder?.write(digest, text)) this.#moveToTemporaryFolder()
    return digest
  }

  /** Writes again the known chunks that have left the folder, since code that is already compiled still reads them. */
  restore(): void {
    for (const [digest, { text }] of this.#known) if (this.#folder?.read(digest) !== text) this.add(text)
  }

  get(digest: string): Pick<Chunk, 'text' | 'links'> | undefined {
    return this.isWhole(digest) ? this.#known.get(digest) : undefined
  }

  /**
   * The node at an address. If that address holds only a link, this follows the link, and `address` says where it led.
   */
  at([digest, index]: Address): StoredNode & { readonly address: Address } {
    const chunk = this.#known.get(digest) as Chunk
    chunk.nodes ??= chunk.text.split('\n').slice(1)
    let node = chunk.nodes[index] as string | StoredNode
    if (typeof node === 'string') {
      const [wire, notes = {}] = JSON.parse(node)
      node = chunk.nodes[index] = { wire, notes }
    }
    const { wire } = node
    const isLink = Array.isArray(wire) && wire[0] === 'link'
    return isLink ? this.at([chunk.links[wire[1]] as string, wire[2]]) : { ...node, address: [digest, index] }
  }

  #moveToTemporaryFolder(): void {
    const folder = new Folder(mkdtempSync(join(tmpdir(), 'injig-types-')))
    process.once('exit', () => rmSync(folder.path, { recursive: true, force: true }))
    this.#folder = folder
    if ([...this.#known].every(([digest, { text }]) => folder.write(digest, text))) return
    throw new InjigError({
      code: 'missing-types',
      problem: `the compile step can write neither to its cache nor to ${folder.path}`,
      fix: 'Free some disk space, or set TMPDIR to a folder that can be written.',
    })
  }
}

function chunkOf(text: string): Chunk {
  return { text, links: JSON.parse(text.slice(0, text.indexOf('\n'))) }
}
