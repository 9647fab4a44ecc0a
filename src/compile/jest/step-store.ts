import { join } from 'node:path'
import type { CompilerOptions } from '../compiler.js'
import { mkdirSync, readFileSync, writeFileSync } from '../source/disk.js'
import { isMissingFile, realPath } from '../source/paths.js'
import { type Resolution, Resolver } from '../source/resolver.js'
import type { Inputs } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'
import { digestOf } from './digest.js'
import { OWN_CODE } from './own-code.cjs'

export interface Outcome {
  /** Absent if the file needs nothing. */
  readonly code: string | undefined
  readonly warnings: readonly string[]
  /** The other files that were read for it. */
  readonly dependencies: readonly string[]
}

/** An outcome with all that it rests on. A file that was missing has an empty digest. */
interface Entry extends Outcome {
  readonly source: string
  readonly files: readonly (readonly [path: string, digest: string])[]
  readonly imports: readonly (readonly [importer: string, specifier: string, target: string])[]
}

/**
 * The compile step's outcomes on disk. Jest needs each file's outcome for its cache key, so without them every worker
 * of every run would parse the whole project. One is given back only if each file that was read for it has the same
 * content, and each import leads to the same file.
 */
export class StepStore {
  readonly #resolver: Resolver
  readonly #settings: string
  readonly #digests = new Map<string, string>()
  readonly #targets = new Map<string, string>()

  constructor(
    private readonly folder: string,
    { root, format, keepsLines, alias }: CompilerOptions,
  ) {
    this.#resolver = new Resolver(alias)
    // Node's version decides which globals are classes.
    this.#settings = digestOf(JSON.stringify([realPath(root), format, keepsLines, process.version, OWN_CODE]))
  }

  load(source: string, file: string): Outcome | undefined {
    const [checksum, json = ''] = textOf(this.#pathFor(file))?.split('\n') ?? []
    // Another worker may be writing it.
    if (checksum !== digestOf(json)) return undefined
    const entry: Entry = JSON.parse(json)
    const isCurrent =
      entry.source === digestOf(source) &&
      entry.files.every(([path, digest]) => this.#digestNow(path) === digest) &&
      entry.imports.every(([importer, specifier, target]) => this.#targetNow(importer, specifier) === target)
    return isCurrent ? entry : undefined
  }

  save(source: string, file: string, outcome: Outcome, { files, imports }: Inputs): void {
    const entry: Entry = {
      ...outcome,
      source: digestOf(source),
      files: [...files].map(([path, read]) => [path, read ? digestOfFile(read) : '']),
      imports: [...imports.values()].map(({ importer, specifier, found }) => [importer, specifier, targetOf(found)]),
    }
    const json = JSON.stringify(entry)
    mkdirSync(this.folder, { recursive: true })
    writeFileSync(this.#pathFor(file), `${digestOf(json)}\n${json}`)
  }

  /** Forgets what it has seen of the project, which it otherwise looks at once. */
  refresh(): void {
    this.#digests.clear()
    this.#targets.clear()
    this.#resolver.refresh()
    this.#resolver.forgetPackages()
  }

  #pathFor(file: string): string {
    return join(this.folder, digestOf(`${this.#settings}\0${realPath(file)}`))
  }

  #digestNow(path: string): string {
    let digest = this.#digests.get(path)
    if (digest === undefined) {
      const text = textOf(path)
      digest = text === undefined ? '' : digestOf(text)
      this.#digests.set(path, digest)
    }
    return digest
  }

  #targetNow(importer: string, specifier: string): string {
    const key = `${importer}\0${specifier}`
    const target = this.#targets.get(key) ?? targetOf(this.#resolver.resolve(specifier, importer))
    this.#targets.set(key, target)
    return target
  }
}

function targetOf({ types = '', code = '' }: Resolution): string {
  return types === code ? types : `${types}\0${code}`
}

const fileDigests = new WeakMap<SourceFile, string>()

function digestOfFile(file: SourceFile): string {
  const digest = fileDigests.get(file) ?? digestOf(file.text)
  fileDigests.set(file, digest)
  return digest
}

function textOf(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch (error) {
    if (isMissingFile(error)) return undefined
    throw error
  }
}
