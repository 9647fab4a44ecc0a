import type { Address } from '../emit/drafts.js'
import type { DiskView, Fact } from '../source/disk-view.js'
import { digestOf } from '../source/disk-view.js'
import { Chunks } from './chunks.js'
import { Folder } from './folder.js'
import OWN_CODE from './own-code.cjs'
import { type Basis, Programs } from './programs.js'

export interface CacheFolders {
  /** The folder for each source file's compiled output. */
  readonly files: string
  /** The folder for the descriptions of types, which compiled files read when they run. */
  readonly types: string
}

/** What the compile step made of one file, and all that must stay the same for that output to be used again. */
export interface Outcome {
  /** Absent if the compile step leaves the file as it is. */
  readonly output?: { readonly code: string; readonly mappings: string; readonly warnings: readonly string[] }
  /** What was read from the disk to compile the file, such as another file's digest or where an import leads. */
  readonly facts: readonly Fact[]
  /** The basis of each description that the file uses. */
  readonly bases: readonly Basis[]
  /** The chunks that the code links to. */
  readonly chunks: readonly string[]
}

/** Where the checker's answer about one type is stored, and which files that answer depends on. */
export interface Description {
  readonly address: Address
  readonly basis: Basis
}

/**
 * A run that writes to the cache also prunes it, about one time in this many. Pruning has to look at every file there.
 */
const PRUNING_ODDS = 50

/**
 * What the compile step keeps on disk, for every runner. An entry is used only if all that it was made from is
 * unchanged.
 */
export class Cache {
  readonly chunks: Chunks
  readonly programs: Programs
  readonly #files: Folder | undefined
  readonly #types: Folder | undefined
  readonly #build: string
  #isToBePruned = Math.random() * PRUNING_ODDS < 1

  constructor(
    private readonly disk: DiskView,
    folders: CacheFolders | undefined,
    /** Differs between compilers whose imports may lead to different files. */
    resolution: string,
  ) {
    this.#files = folders && new Folder(folders.files)
    this.#types = folders && new Folder(folders.types)
    this.chunks = new Chunks(this.#types)
    this.programs = new Programs(disk, this.#types)
    // Node's version decides which globals are classes.
    this.#build = digestOf([disk.root, resolution, process.version, ...OWN_CODE].join('\0'))
  }

  /** `key` names a file and the way in which it is compiled. */
  outcomeOf(key: string, source: string): Outcome | undefined {
    const stored = this.#files?.load<Outcome & { source: string; folder?: string }>(`${this.#build} ${key}`)
    const holds =
      stored?.source === digestOf(source) &&
      stored.folder === this.chunks.path &&
      this.disk.holds(stored.facts) &&
      stored.bases.every(basis => this.programs.holds(basis)) &&
      stored.chunks.every(digest => this.chunks.isWhole(digest))
    return holds ? stored : undefined
  }

  keepOutcome(key: string, source: string, outcome: Outcome): void {
    this.#files?.save(`${this.#build} ${key}`, { ...outcome, source: digestOf(source), folder: this.chunks.path })
    if (!this.#isToBePruned) return
    this.#isToBePruned = false
    this.#files?.prune()
    this.#types?.prune()
    this.chunks.restore()
  }

  descriptionOf(key: string): Description | undefined {
    const stored = this.#types?.load<Description>(`${this.#build} ${key}`)
    return stored && this.programs.holds(stored.basis) && this.chunks.isWhole(stored.address[0]) ? stored : undefined
  }

  keepDescription(key: string, description: Description): void {
    this.#types?.save(`${this.#build} ${key}`, description)
  }
}
