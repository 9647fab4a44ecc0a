import { join } from 'node:path'
import type { FileCache } from './file-cache.js'
import { isRelative, packageName } from './paths.js'
import { foldersAbove, type Resolution, type Resolver } from './resolver.js'
import type { SourceFile } from './source-file.js'

/** The project as one compilation sees it. Each file is checked against the disk once, and noted as a dependency. */
export class Snapshot {
  readonly #files = new Map<string, SourceFile | undefined>()
  readonly #resolutions = new Map<string, Resolution>()
  readonly #bareImporters = new Set<string>()

  constructor(
    readonly main: SourceFile,
    private readonly cache: FileCache,
    private readonly resolver: Resolver,
  ) {
    this.#files.set(main.path, main)
    resolver.refresh()
  }

  read(path: string): SourceFile | undefined {
    if (!this.#files.has(path)) this.#files.set(path, this.cache.read(path))
    return this.#files.get(path)
  }

  resolve(specifier: string, importer: SourceFile): Resolution {
    const key = `${importer.path}\0${specifier}`
    const resolution = this.#resolutions.get(key) ?? this.resolver.resolve(specifier, importer.path)
    this.#resolutions.set(key, resolution)
    if (!isRelative(specifier) && !importer.isInPackage) this.#bareImporters.add(importer.path)
    return resolution
  }

  /** Reads a module for a hint only: the output must not rest on it. */
  glance(specifier: string, importer: SourceFile): SourceFile | undefined {
    const { types } = this.resolver.resolve(specifier, importer.path)
    return types === undefined ? undefined : (this.#files.get(types) ?? this.cache.read(types))
  }

  /** Whether a package.json above the importer lists the package, which tells it from an alias that is not known. */
  isListedPackage(specifier: string, importer: SourceFile): boolean {
    const names = [packageName(specifier), `@types/${packageName(specifier)}`].map(name => `${JSON.stringify(name)}:`)
    return foldersAbove(importer.path).some(folder => {
      const text = this.read(join(folder, 'package.json'))?.text ?? ''
      const lists = text.match(/"\w*[dD]ependencies"\s*:\s*\{[^}]*/g) ?? []
      return lists.some(list => names.some(name => list.includes(name)))
    })
  }

  dependencies(): string[] {
    const files = [...this.#files].flatMap(([path, file]) => (file && file !== this.main ? [path] : []))
    const configs = [...this.#bareImporters].flatMap(importer => this.resolver.configOf(importer) ?? [])
    return [...new Set([...files, ...configs])].sort()
  }
}
