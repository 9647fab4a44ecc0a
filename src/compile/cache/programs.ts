import { type DiskView, digestOf, type Fact } from '../source/disk-view.js'
import type { Folder } from './folder.js'

/**
 * The files that the checker had open (its _program_) when it described some types. The checker does not say which
 * files an answer came from. So a description is taken to depend on the file that declares the type, on all that this
 * file imports, and on everything in `global` and `ambientFiles`.
 */
export interface ProgramRecord {
  /**
   * The facts that every description depends on: the packages' files, and each project's settings and list of ambient
   * files.
   */
  readonly global: readonly Fact[]
  /** The project's files that declare globals or augment modules, and so can change a type without being imported. */
  readonly ambientFiles: readonly string[]
  /**
   * For each file of the project: the facts about its text and its imports, and which of the project's files it
   * imports.
   */
  readonly files: Readonly<Record<string, { readonly facts: readonly Fact[]; readonly imports: readonly string[] }>>
}

/**
 * What a description depends on, and so what decides whether it can be used again: the digest of a `ProgramRecord`, and
 * the type's _homes_, which are the files of that program that declare the type.
 */
export type Basis = readonly [program: string, ...homes: string[]]

interface Checked {
  readonly record: ProgramRecord
  /** For each file checked so far: whether it, and all that it imports directly or not, is as the record has it. */
  readonly isUnchanged: Map<string, boolean>
  holds?: boolean
}

/** Stores `ProgramRecord`s, and tells from them whether a description is still valid, without starting the checker. */
export class Programs {
  readonly #records = new Map<string, ProgramRecord>()
  readonly #checked = new Map<string, Checked | undefined>()
  #generation = 0

  constructor(
    private readonly disk: DiskView,
    private readonly folder: Folder | undefined,
  ) {}

  add(record: ProgramRecord): string {
    const text = JSON.stringify(record)
    const digest = digestOf(text)
    this.#records.set(digest, record)
    this.#checked.delete(digest)
    this.folder?.write(digest, text)
    return digest
  }

  holds([program, ...homes]: Basis): boolean {
    const checked = this.#checkedAs(program)
    if (!checked) return false
    const { global, ambientFiles } = checked.record
    checked.holds ??= this.disk.holds(global) && ambientFiles.every(path => this.#isUnchanged(checked, path))
    return checked.holds && homes.every(path => this.#isUnchanged(checked, path))
  }

  /** The project's files that the descriptions with these bases depend on. */
  filesOf(bases: readonly Basis[]): Set<string> {
    const all = new Set<string>()
    for (const [program, ...homes] of bases) {
      const record = this.#checkedAs(program)?.record
      const reached = new Set([...homes, ...(record?.ambientFiles ?? [])].filter(path => !all.has(path)))
      for (const path of reached) {
        all.add(path)
        for (const next of record?.files[path]?.imports ?? []) if (!all.has(next)) reached.add(next)
      }
    }
    return all
  }

  #checkedAs(digest: string): Checked | undefined {
    if (this.#generation !== this.disk.generation) this.#checked.clear()
    this.#generation = this.disk.generation
    if (!this.#checked.has(digest)) {
      const record = this.#records.get(digest) ?? this.#load(digest)
      this.#checked.set(digest, record && { record, isUnchanged: new Map() })
    }
    return this.#checked.get(digest)
  }

  #load(digest: string): ProgramRecord | undefined {
    const text = this.folder?.read(digest)
    return text !== undefined && digestOf(text) === digest ? JSON.parse(text) : undefined
  }

  #isUnchanged({ record, isUnchanged }: Checked, home: string): boolean {
    if (this.disk.isInPackage(home)) return true
    const importers = new Map<string, string | undefined>([[home, undefined]])
    for (const path of importers.keys()) {
      const known = isUnchanged.get(path)
      if (known) continue
      const file = record.files[path]
      if (known === false || !file || !this.disk.holds(file.facts)) {
        for (let each: string | undefined = path; each; each = importers.get(each)) isUnchanged.set(each, false)
        return false
      }
      for (const next of file.imports) if (!importers.has(next)) importers.set(next, path)
    }
    for (const path of importers.keys()) isUnchanged.set(path, true)
    return true
  }
}
