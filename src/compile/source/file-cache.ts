import { readFileSync, statSync } from './disk.js'
import { isInPackage, isMissingFile, relativePath } from './paths.js'
import { SourceFile } from './source-file.js'

/** Keeps parsed files for as long as their text stays the same. */
export class FileCache {
  readonly #files = new Map<string, { readonly file: SourceFile; readonly stamp: string | undefined }>()

  constructor(readonly root: string) {}

  /** The file as it is on disk now. */
  read(path: string): SourceFile | undefined {
    try {
      // Timestamps can miss an edit, so they are trusted only for packages, whose files are large and left alone.
      const stamp = isInPackage(path) ? stampOf(path) : undefined
      const known = this.#files.get(path)
      return stamp && known?.stamp === stamp ? known.file : this.withText(path, readFileSync(path, 'utf8'), stamp)
    } catch (error) {
      if (!isMissingFile(error)) throw error
      this.#files.delete(path)
      return undefined
    }
  }

  withText(path: string, text: string, stamp?: string): SourceFile {
    const known = this.#files.get(path)?.file
    const file = known?.text === text ? known : new SourceFile(path, relativePath(this.root, path), text)
    this.#files.set(path, { file, stamp })
    return file
  }

  forget(path?: string): void {
    if (path === undefined) this.#files.clear()
    else this.#files.delete(path)
  }
}

function stampOf(path: string): string {
  const { ino, size, ctimeMs } = statSync(path)
  return `${ino} ${size} ${ctimeMs}`
}
