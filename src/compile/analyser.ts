import MagicString from 'magic-string'
import type { Cache, Outcome } from './cache/cache.js'
import { Descriptions } from './checker/descriptions.js'
import type { Style } from './contract.js'
import { addDecoratorMetadata } from './decorator-metadata.js'
import { Inquiry } from './emit/inquiry.js'
import { rewrite } from './emit/rewrite.js'
import { Table } from './emit/table.js'
import { Thunks } from './emit/thunks.js'
import { Linker } from './link/linker.js'
import { SiteFinder } from './sites/sites.js'
import { survey } from './sites/survey.js'
import { Tracer } from './sites/tracer.js'
import type { DiskView } from './source/disk-view.js'
import { FileCache } from './source/file-cache.js'
import { Snapshot } from './source/snapshot.js'
import type { SourceFile } from './source/source-file.js'
import { TypeReader } from './types/type-reader.js'

/**
 * Compiles a file whose output is not in the cache: it finds the sites that need metadata, reads their types, and
 * rewrites the file.
 */
export class Analyser {
  readonly #files: FileCache
  readonly #descriptions: Descriptions

  constructor(
    disk: DiskView,
    private readonly cache: Cache,
  ) {
    this.#files = new FileCache(disk)
    this.#descriptions = new Descriptions(this.#files, cache)
  }

  analyse(path: string, style: Style): Outcome {
    const { chunks } = this.cache
    const file = this.#files.read(path) as SourceFile
    const found = survey(file)
    const snapshot = new Snapshot(this.#files)
    const typeLinker = new Linker(snapshot, true)
    const valueLinker = new Linker(snapshot, false)
    const reader = new TypeReader(typeLinker, valueLinker, file)
    const inquiry = new Inquiry(wanted => this.#descriptions.describe(wanted, file), chunks)
    const { sites, warnings } = new SiteFinder(file, reader, new Tracer(valueLinker), inquiry, found).find()
    if (sites.length + warnings.length === 0) return { facts: snapshot.facts, bases: inquiry.bases, chunks: [] }

    const thunks = new Thunks(file, reader, found.valueImports, style.format)
    const table = new Table(sites, reader, inquiry, chunks, thunks)
    const code = sites.length > 0 ? rewrite(file, sites, table, thunks, chunks.path, style) : new MagicString(file.text)
    if (style.addsDecoratorMetadata) addDecoratorMetadata(code, file, found.classes, typeLinker)
    const output = {
      code: code.toString(),
      mappings: code.generateMap({ hires: 'boundary' }).mappings,
      warnings: [...warnings, ...this.#descriptions.warnings.splice(0).map(problem => `${file.name}: ${problem}`)],
    }
    return { output, facts: snapshot.facts, bases: inquiry.bases, chunks: table.links }
  }

  close(): void {
    this.#descriptions.close()
  }
}
