import { join } from 'node:path'
import type { CompilerOptions } from '../compiler.js'
import { mkdirSync, writeFileSync } from '../source/disk.js'
import { realPath, textOf } from '../source/paths.js'
import { digestOf } from './digest.js'
import type { Fingerprint } from './disk-view.js'
import { OWN_CODE } from './own-code.cjs'

export interface Outcome extends Fingerprint {
  /** Absent if the file needs nothing. */
  readonly code: string | undefined
  readonly warnings: readonly string[]
}

/**
 * The compile step's outcomes on disk. Jest needs each file's outcome for its cache key, so without them every worker
 * of every run would parse the whole project.
 */
export class StepStore {
  readonly #settings: string

  constructor(
    private readonly folder: string,
    { root, format, keepsLines }: CompilerOptions,
  ) {
    // Node's version decides which globals are classes.
    this.#settings = digestOf(JSON.stringify([realPath(root), format, keepsLines, process.version, OWN_CODE]))
  }

  /** What was stored for this text of the file. Its fingerprint says whether it still holds. */
  load(source: string, file: string): Outcome | undefined {
    const [checksum, json = ''] = textOf(this.#pathFor(file))?.split('\n') ?? []
    // Another worker may be writing it.
    if (checksum !== digestOf(json)) return undefined
    const entry: Outcome & { source: string } = JSON.parse(json)
    return entry.source === digestOf(source) ? entry : undefined
  }

  save(source: string, file: string, outcome: Outcome): void {
    const json = JSON.stringify({ ...outcome, source: digestOf(source) })
    mkdirSync(this.folder, { recursive: true })
    writeFileSync(this.#pathFor(file), `${digestOf(json)}\n${json}`)
  }

  #pathFor(file: string): string {
    return join(this.folder, digestOf(`${this.#settings}\0${realPath(file)}`))
  }
}
