import { readdirSync } from 'node:fs'
import { dirname, isAbsolute, join } from 'node:path'
import picomatch from 'picomatch'
import { remembered } from '../../metadata/remembered.js'
import { existsSync } from '../source/disk.js'
import { isInPackage, packageFolderOf, relativePath, textOf } from '../source/paths.js'
import { Resolver } from '../source/resolver.js'
import type { TransformContext } from './protocol.js'
import { canImport, runTimeImports } from './run-time-imports.js'

/**
 * injig's entry points for applications. The entry points for tests do not count: an in-source test may import them,
 * but a build drops that test.
 */
const RUN_TIME_ENTRY = /^injig(\/(node|admin))?$/

/**
 * Fails a build that finds an import of injig after it has built a file without types, since it cannot build that file
 * again.
 */
export function lateUse(user: string, passed: string): never {
  throw new Error(
    `injig(): ${user} imports injig, but only a plugin leads to it, and ${passed} was built without its types by then.\n` +
      'Write injig({ build: true }), or injig({ build: false }) if the application has no typed keys.',
  )
}

/**
 * Finds out whether an application imports injig at run time. That must be known before the first file is compiled, so
 * the scan follows imports ahead of the bundler. It starts from the entry points, and again from any module that the
 * bundler brings and the scan had not reached, such as a module that a plugin adds.
 */
export class BuildScan {
  /** The text of each module that was read. */
  readonly #seen = new Map<string, string>()
  readonly #packages = new Map<string, boolean>()
  readonly #resolver = new Resolver()
  #entriesRead: Promise<unknown> | undefined
  /** A module that imports injig. */
  #user: string | undefined
  /** The first file that was left without its types, because no import of injig was known yet. */
  #passed: string | undefined

  constructor(
    private readonly root: string,
    private readonly entries: readonly string[],
    /** Called when a module turns out to import injig after another file went by without its types. */
    private readonly onLateUse: (user: string, passed: string) => void,
  ) {}

  /**
   * Whether the application is known to import injig. Call this for every module of the build. `isCompilable` says that
   * the compile step would run on this module if the answer were yes.
   */
  async usesInjig(context: TransformContext, id: string, source: string, isCompilable: boolean): Promise<boolean> {
    this.#entriesRead ??= Promise.all(this.entries.map(entry => this.#follow(context, entry, undefined)))
    await this.#entriesRead
    // An id with a query is an asset, or a part of a file that the scan reads whole, such as a `.vue` file's script.
    if (!id.includes('?')) await this.#read(context, id, source)
    if (!this.#user) {
      if (isCompilable) this.#passed ??= id
      return false
    }
    const passed = this.#passed
    this.#passed = undefined
    const nameOf = (path: string) => relativePath(this.root, path.replace('\0', ''))
    if (passed) this.onLateUse(nameOf(this.#user), nameOf(passed))
    return true
  }

  async #follow(context: TransformContext, specifier: string, importer: string | undefined): Promise<void> {
    if (importer && RUN_TIME_ENTRY.test(specifier)) this.#user ??= importer
    if (this.#user || specifier.startsWith('injig/')) return
    // A failure is ignored here. The bundler reports the import itself, if it turns out to need it.
    const found = await context.resolve(specifier, importer, { isEntry: !importer }).catch(() => null)
    const path = found?.external && importer ? this.#resolver.resolve(specifier, importer).code : found?.id
    if (path && isAbsolute(path) && canImport(path)) await this.#read(context, path)
  }

  async #read(context: TransformContext, path: string, source?: string): Promise<void> {
    const isVirtual = !isAbsolute(path)
    // A development server transforms a module again after each edit, which may have added an import.
    const isRead = this.#seen.get(path) !== undefined && (source === undefined || this.#seen.get(path) === source)
    if (this.#user || isRead || !(isVirtual || canImport(path)) || this.#isUnrelatedPackage(path)) return
    const text = source ?? textOf(path)
    if (text === undefined) return
    this.#seen.set(path, text)
    const { specifiers, globs } = runTimeImports(path, text)
    await Promise.all([
      ...specifiers.map(specifier => this.#follow(context, specifier, path)),
      ...this.#expand(globs, path).map(file => this.#read(context, file)),
    ])
  }

  #isUnrelatedPackage(path: string): boolean {
    const folder = packageFolderOf(path)
    if (!folder || !isInPackage(relativePath(this.root, path))) return false
    return remembered(this.#packages, folder, () => !/"injig"\s*:/.test(textOf(join(folder, 'package.json')) ?? ''))
  }

  #expand(globs: readonly string[], importer: string): string[] {
    const anchored = (glob: string) =>
      join(glob.startsWith('/') ? this.root : dirname(importer), glob).replaceAll('\\', '/')
    const ignore = globs
      .filter(glob => glob.startsWith('!'))
      .map(glob => (glob.startsWith('!*') ? glob.slice(1) : anchored(glob.slice(1))))
    return globs
      .filter(glob => /^(\.\.?)?\//.test(glob))
      .flatMap(glob => {
        const { base, glob: rest } = picomatch.scan(glob)
        const folder = anchored(base)
        if (!rest) return [folder]
        const [matches, isIgnored] = [picomatch(rest), picomatch(ignore, { dot: true })]
        return (existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [])
          .map(name => name.replaceAll('\\', '/'))
          .filter(name => matches(name) && !isInPackage(name) && !isIgnored(`${folder}/${name}`))
          .map(name => `${folder}/${name}`)
      })
  }
}
