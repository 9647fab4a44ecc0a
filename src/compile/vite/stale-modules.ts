import { resolve } from 'node:path'
import { isAmbient } from '../source/ambient-files.js'
import { textOf } from '../source/paths.js'
import type { Server, Watcher } from './protocol.js'

/**
 * Makes Vite transform a module again when a file that its types came from changes. Vite alone would not: if the module
 * also imports the changed file, Vite keeps the module's old output.
 */
export class StaleModules {
  /**
   * The files that each module's output depends on. Undefined for a module that needed no output, since an edit to any
   * file could turn one of its calls into a call of injig.
   */
  readonly #dependencies = new Map<string, ReadonlySet<string> | undefined>()
  readonly #servers = new Set<Server>()
  readonly #watchers = new WeakSet<Watcher>()

  /** `onChange` is told of every change, before any module is transformed again. */
  constructor(private readonly onChange: () => void) {}

  serve(server: Server): void {
    this.#servers.add(server)
    this.watch(server.watcher)
  }

  watch(watcher: Watcher): void {
    if (this.#watchers.has(watcher)) return
    this.#watchers.add(watcher)
    watcher.on('change', file => this.#invalidate(concernsAll(file) ? undefined : resolve(file)))
    // A file that comes or goes can change what any import means.
    const onListing = (file: string) => /\.([cm]?[jt]sx?|json)$/.test(file) && this.#invalidate(undefined)
    watcher.on('add', onListing)
    watcher.on('unlink', onListing)
  }

  note(file: string, dependencies: readonly string[] | undefined): void {
    this.#dependencies.set(file, dependencies && new Set(dependencies))
  }

  invalidateAll(): void {
    this.#invalidate(undefined)
  }

  #invalidate(changed: string | undefined): void {
    this.onChange()
    const graphs = [...this.#servers].flatMap(server =>
      Object.values(server.environments).map(each => each.moduleGraph),
    )
    for (const [file, dependencies] of this.#dependencies) {
      if (changed !== undefined && dependencies && !dependencies.has(changed)) continue
      this.#dependencies.delete(file)
      for (const graph of graphs)
        for (const module of graph.getModulesByFile(file) ?? []) graph.invalidateModule(module)
    }
  }
}

/**
 * Whether a change to this file can affect every module. That is so for a tsconfig, a package.json, a lockfile, and a
 * file that now declares globals or augments a module.
 */
function concernsAll(file: string): boolean {
  if (/([jt]sconfig.*\.json|package\.json|[-.]lock(\.\w+)?)$/.test(file)) return true
  return /\.[cm]?tsx?$/.test(file) && isAmbient(file, textOf(file) ?? '')
}
