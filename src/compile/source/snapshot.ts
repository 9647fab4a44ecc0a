import { join } from 'node:path'
import type { Fact } from './disk-view.js'
import type { FileCache } from './file-cache.js'
import { packageName, relativePath } from './paths.js'
import { foldersAbove, type Resolution } from './resolver.js'
import type { SourceFile } from './source-file.js'

/**
 * The project as the compilation of one file reads it. Each file that is read and each import that is resolved is
 * recorded as a `Fact`, so that the cache can tell later whether the output is stale.
 */
export class Snapshot {
  readonly #facts = new Map<string, string>()

  constructor(private readonly files: FileCache) {}

  /** The facts recorded so far. The output is stale as soon as any of them changes. */
  get facts(): Fact[] {
    return [...this.#facts]
  }

  isInPackage(path: string): boolean {
    return this.files.disk.isInPackage(path)
  }

  /** A file's path from the project's root, as ids and messages have it. */
  nameOf(path: string): string {
    return relativePath(this.files.disk.root, path)
  }

  read(path: string): SourceFile | undefined {
    this.#facts.set(...this.files.disk.fact('file', path))
    return this.files.read(path)
  }

  resolve(specifier: string, { path }: SourceFile): Resolution {
    this.#facts.set(...this.files.disk.fact('import', path, specifier))
    return this.files.disk.resolve(specifier, path)
  }

  /**
   * Reads a module without recording a fact, so an edit to it will not make the output stale. Use it only for hints.
   */
  glance(specifier: string, importer: SourceFile): SourceFile | undefined {
    const { types } = this.files.disk.resolve(specifier, importer.path)
    return types === undefined ? undefined : this.glanceAt(types)
  }

  /** Like `glance`, for a file's path. */
  glanceAt(path: string): SourceFile | undefined {
    return this.files.read(path)
  }

  /**
   * Whether a package.json above the importer lists the package. For a specifier that does not resolve, this tells a
   * package from an alias that injig does not know.
   */
  isListedPackage(specifier: string, importer: SourceFile): boolean {
    const names = [packageName(specifier), `@types/${packageName(specifier)}`].map(name => `${JSON.stringify(name)}:`)
    return foldersAbove(importer.path).some(folder => {
      const text = this.read(join(folder, 'package.json'))?.text ?? ''
      const lists = text.match(/"\w*[dD]ependencies"\s*:\s*\{[^}]*/g) ?? []
      return lists.some(list => names.some(name => list.includes(name)))
    })
  }
}
