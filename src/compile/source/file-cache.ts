import type { DiskView } from './disk-view.js'
import { relativePath } from './paths.js'
import { SourceFile } from './source-file.js'

/** Keeps parsed files for as long as their text stays the same. */
export class FileCache {
  readonly #files = new Map<string, SourceFile>()

  constructor(readonly disk: DiskView) {}

  read(path: string): SourceFile | undefined {
    const text = this.disk.textOf(path)
    if (text === undefined) return undefined
    const known = this.#files.get(path)
    const file = known?.text === text ? known : new SourceFile(path, relativePath(this.disk.root, path), text)
    this.#files.set(path, file)
    return file
  }
}
