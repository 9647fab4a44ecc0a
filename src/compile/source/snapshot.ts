import { join } from 'node:path'
import { type AmbientFileFinder, type AmbientFiles, ambientSearch } from './ambient-files.js'
import type { FileCache } from './file-cache.js'
import { isRelative, packageName } from './paths.js'
import { foldersAbove, type Resolution, type Resolver } from './resolver.js'
import type { SourceFile } from './source-file.js'

/** All that one compilation has asked of the disk, and the answers. */
export class Inputs {
  /** Those beside the compiled file, the missing ones too. */
  readonly files = new Map<string, SourceFile | undefined>()
  readonly imports = new Map<string, { importer: string; specifier: string; found: Resolution }>()
  readonly ambientFiles = new Map<string, AmbientFiles>()
}

/** The project as one compilation sees it. Each file is checked against the disk once, and noted as a dependency. */
export class Snapshot {
  readonly #bareImporters = new Set<string>()
  readonly #searches: { project?: string; packages?: string } = {}

  constructor(
    readonly main: SourceFile,
    private readonly cache: FileCache,
    private readonly resolver: Resolver,
    private readonly ambient: AmbientFileFinder,
    private readonly inputs: Inputs,
  ) {
    resolver.refresh()
  }

  read(path: string): SourceFile | undefined {
    if (path === this.main.path) return this.main
    const { files } = this.inputs
    if (!files.has(path)) files.set(path, this.cache.read(path))
    return files.get(path)
  }

  resolve(specifier: string, { path, isInPackage }: SourceFile): Resolution {
    const key = `${path}\0${specifier}`
    const found = this.inputs.imports.get(key)?.found ?? this.resolver.resolve(specifier, path)
    this.inputs.imports.set(key, { importer: path, specifier, found })
    if (!isRelative(specifier) && !isInPackage) this.#bareImporters.add(path)
    return found
  }

  /** Reads a module for a hint only: the output must not rest on it. */
  glance(specifier: string, importer: SourceFile): SourceFile | undefined {
    const { types } = this.resolver.resolve(specifier, importer.path)
    return types === undefined ? undefined : this.glanceAt(types)
  }

  glanceAt(path: string): SourceFile | undefined {
    return path === this.main.path ? this.main : (this.inputs.files.get(path) ?? this.cache.read(path))
  }

  ambientFiles(among: 'project' | 'packages'): AmbientFiles {
    this.#searches[among] ??= ambientSearch(among, this.main.path) ?? ''
    const search = this.#searches[among]
    const found = search ? this.ambient.find(search) : []
    if (search) this.inputs.ambientFiles.set(search, found)
    return found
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
    const files = [...this.inputs.files].flatMap(([path, file]) => (file ? [path] : []))
    const configs = [...this.#bareImporters].flatMap(importer => this.resolver.configOf(importer) ?? [])
    return [...new Set([...files, ...configs])].sort()
  }
}
