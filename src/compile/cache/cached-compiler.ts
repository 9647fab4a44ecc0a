/**
 * The compile step's entry for every runner. For a file that the cache can answer, it loads neither the parser nor the
 * checker.
 */
import { join } from 'node:path'
import { performance } from 'node:perf_hooks'
import type { Analyser } from '../analyser.js'
import type { Compiled, Compiler, CompilerOptions } from '../contract.js'
import { chunkModule } from '../emit/chunk-modules.js'
import { isRewritten } from '../emit/names.js'
import { projectFolderOf } from '../source/ambient-files.js'
import { withoutSpies } from '../source/disk.js'
import { DiskView } from '../source/disk-view.js'
import { isRelative, isTypeScriptSource, realPath } from '../source/paths.js'
import { Resolver } from '../source/resolver.js'
import { Cache, type CacheFolders, type Outcome } from './cache.js'

/**
 * A quick test that spares parsing. A file has sites only if it has a class, or calls one of injig's functions, either
 * by its usual name or through an import.
 */
const MAY_HAVE_SITES = /\bclass\b|\b(?:import|require|it|test|toFactory|invoke|inject|beforeEach|afterEach)\b/

/** Limits the time spent checking for changed files when no runner has asked for that: 10 means a tenth of all time. */
const LOOKING_SHARE = 10

export class CachedCompiler implements Compiler {
  readonly #disk: DiskView
  readonly #cache: Cache
  readonly #compiled = new Set<string>()
  #analyser: Analyser | undefined
  #nextLook = 0

  constructor(
    private readonly options: CompilerOptions,
    private readonly loadAnalyser: () => typeof Analyser,
  ) {
    const root = realPath(options.root)
    this.#disk = new DiskView(root, new Resolver(options.alias, options.conditions))
    const folders = options.cache === false ? undefined : (options.cache ?? foldersOf(root))
    this.#cache = new Cache(this.#disk, folders, String(options.conditions ?? ''))
  }

  compile(source: string, path: string, given: Partial<CompilerOptions> = {}): Compiled | undefined {
    if (!isTypeScriptSource(path) || !MAY_HAVE_SITES.test(source) || isRewritten(source)) return undefined
    const { format, keepsLines, addsDecoratorMetadata, importsTypes } = { ...this.options, ...given }
    const style = { format, keepsLines, addsDecoratorMetadata, importsTypes }
    const file = realPath(path)
    const key = JSON.stringify([file, style])
    // A file that is compiled a second time means a new run, as in watch mode, so other files may have changed too.
    if (this.#compiled.has(key) && performance.now() >= this.#nextLook) this.refresh()
    this.#compiled.add(key)

    const outcome = withoutSpies(() => {
      this.#disk.assume(file, source)
      const stored = this.#cache.outcomeOf(key, source)
      if (stored) return stored
      this.#analyser ??= new (this.loadAnalyser())(this.#disk, this.#cache)
      const made = this.#analyser.analyse(file, style)
      this.#cache.keepOutcome(key, source, made)
      return made
    })
    if (!outcome.output) return undefined
    const { code, mappings, warnings } = outcome.output
    const dependencies = () => this.#dependenciesOf(outcome, file)
    return {
      code,
      map: { version: 3, sources: [path], sourcesContent: [source], names: [], mappings },
      warnings,
      get dependencies() {
        return dependencies()
      },
    }
  }

  refresh(): boolean {
    const began = performance.now()
    const hasChanged = withoutSpies(() => this.#disk.refresh())
    this.#cache.chunks.restore()
    this.#compiled.clear()
    this.#nextLook = began + (performance.now() - began) * LOOKING_SHARE
    return hasChanged
  }

  loadTypes(specifier: string): string | undefined {
    return chunkModule(specifier, digest => this.#cache.chunks.get(digest))
  }

  close(): void {
    this.#analyser?.close()
  }

  #dependenciesOf({ facts, bases }: Outcome, main: string): string[] {
    const read = facts.flatMap(([question, answer]) => {
      const [about, path = '', specifier = ''] = question.split('\0')
      if (about === 'file') return answer ? path : []
      const mayBePath = about === 'import' && !isRelative(specifier) && !this.#disk.isInPackage(path)
      return (mayBePath && this.#disk.resolver.configOf(path)) || []
    })
    const files = new Set([...read, ...this.#cache.programs.filesOf(bases)])
    return [...files].filter(path => path !== main && !this.#disk.isInPackage(path)).sort()
  }
}

function foldersOf(root: string): CacheFolders | undefined {
  const project = projectFolderOf(join(root, 'package.json'))
  const folder = project && join(project, 'node_modules', '.cache', 'injig')
  return folder ? { files: join(folder, 'files'), types: join(folder, 'types') } : undefined
}
