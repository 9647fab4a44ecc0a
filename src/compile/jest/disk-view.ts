import { remembered } from '../../metadata/remembered.js'
import { AmbientFileFinder } from '../source/ambient-files.js'
import { textOf } from '../source/paths.js'
import { type Alias, type Resolution, Resolver } from '../source/resolver.js'
import type { Inputs } from '../source/snapshot.js'
import type { SourceFile } from '../source/source-file.js'
import { digestOf } from './digest.js'

/** What one compilation read beside its own file, in a form that can be stored. A missing file has an empty digest. */
export interface Fingerprint {
  readonly files: readonly (readonly [path: string, digest: string])[]
  readonly imports: readonly (readonly [importer: string, specifier: string, target: string])[]
  readonly searches: readonly (readonly [search: string, digest: string])[]
}

/** The project as this process has seen it: each file and import is looked at once, until `refresh`. */
export class DiskView {
  readonly #resolver: Resolver
  readonly #ambient: AmbientFileFinder
  readonly #searches = new Map<string, string>()
  readonly #digests = new Map<string, string>()
  readonly #targets = new Map<string, string>()

  constructor(alias: Alias) {
    this.#resolver = new Resolver(alias)
    this.#ambient = new AmbientFileFinder(this.#resolver)
  }

  record({ files, imports, ambientFiles }: Inputs): Fingerprint {
    const fingerprint: Fingerprint = {
      files: [...files].map(([path, read]) => [path, read ? digestOfFile(read) : '']),
      imports: [...imports.values()].map(({ importer, specifier, found }) => [importer, specifier, targetOf(found)]),
      searches: [...ambientFiles].map(([search, found]) => [search, digestOf(JSON.stringify(found))]),
    }
    for (const [search, digest] of fingerprint.searches) remembered(this.#searches, search, () => digest)
    for (const [path, digest] of fingerprint.files) remembered(this.#digests, path, () => digest)
    for (const [importer, specifier, target] of fingerprint.imports) {
      remembered(this.#targets, `${importer}\0${specifier}`, () => target)
    }
    return fingerprint
  }

  /** Whether each file has the same content, each import leads to the same file, and no augmentation came or went. */
  matches({ files, imports, searches }: Fingerprint): boolean {
    return (
      searches.every(([search, digest]) => remembered(this.#searches, search, this.#searchNow) === digest) &&
      files.every(([path, digest]) => remembered(this.#digests, path, digestNow) === digest) &&
      imports.every(
        ([importer, specifier, target]) =>
          remembered(this.#targets, `${importer}\0${specifier}`, this.#targetNow) === target,
      )
    )
  }

  /** Looks at everything again. If anything has changed, it forgets all and says so. */
  refresh(): boolean {
    this.#resolver.refresh()
    this.#resolver.forgetPackages()
    this.#ambient.forget()
    const isSame =
      [...this.#searches].every(([search, digest]) => this.#searchNow(search) === digest) &&
      [...this.#digests].every(([path, digest]) => digestNow(path) === digest) &&
      [...this.#targets].every(([key, target]) => this.#targetNow(key) === target)
    if (isSame) return false
    this.#digests.clear()
    this.#targets.clear()
    this.#searches.clear()
    return true
  }

  readonly #searchNow = (search: string): string => digestOf(JSON.stringify(this.#ambient.find(search)))

  readonly #targetNow = (key: string): string => {
    const [importer = '', specifier = ''] = key.split('\0')
    return targetOf(this.#resolver.resolve(specifier, importer))
  }
}

function targetOf({ types = '', code = '' }: Resolution): string {
  return types === code ? types : `${types}\0${code}`
}

const fileDigests = new WeakMap<SourceFile, string>()

function digestOfFile(file: SourceFile): string {
  return remembered(fileDigests, file, () => digestOf(file.text))
}

function digestNow(path: string): string {
  const text = textOf(path)
  return text === undefined ? '' : digestOf(text)
}
