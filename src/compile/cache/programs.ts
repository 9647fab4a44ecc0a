import { type DiskView, digestOf, type Fact } from '../source/disk-view.js'
import type { Folder } from './folder.js'

/**
 * What the checker had open when it described some types. It does not say which files an answer came from, so a
 * description is taken to rest on the file that declares the type, all that this file imports, and what is global.
 */
export interface ProgramRecord {
  /** The packages' files, and each project's settings and list of ambient files. */
  readonly global: readonly Fact[]
  readonly ambientFiles: readonly string[]
  /** The project's files: the text and imports of each, and the project's files that those lead to. */
  readonly files: Readonly<Record<string, { readonly facts: readonly Fact[]; readonly imports: readonly string[] }>>
}

/** What a description rests on: the digest of a program's record, and the files of it that declare the type. */
export type Basis = readonly [program: string, ...homes: string[]]

interface Checked {
  readonly record: ProgramRecord
  /** Whether each file, and all that it leads to, is as it was. */
  readonly isUnchanged: Map<string, boolean>
  holds?: boolean
}

/** Tells whether a description still holds, without the checker. */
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

  /** The project's files that some descriptions rest on. */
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
