import { join } from 'node:path'
import type { Fact } from './disk-view.js'
import type { FileCache } from './file-cache.js'
import { packageName, relativePath } from './paths.js'
import { foldersAbove, type Resolution } from './resolver.js'
import type { SourceFile } from './source-file.js'

/** The project as one compilation reads it. It notes each file and import that it is asked for. */
export class Snapshot {
  readonly #facts = new Map<string, string>()

  constructor(private readonly files: FileCache) {}

  /** What the compilation's output rests on. */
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

  /** Reads a module for a hint only: the output must not rest on it. */
  glance(specifier: string, importer: SourceFile): SourceFile | undefined {
    const { types } = this.files.disk.resolve(specifier, importer.path)
    return types === undefined ? undefined : this.glanceAt(types)
  }

  glanceAt(path: string): SourceFile | undefined {
    return this.files.read(path)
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
}
