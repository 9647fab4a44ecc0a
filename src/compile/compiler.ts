import MagicString from 'magic-string'
import { addDecoratorMetadata } from './decorator-metadata.js'
import { isRewritten, rewrite } from './emit/rewrite.js'
import { Table } from './emit/table.js'
import { Thunks } from './emit/thunks.js'
import { Linker } from './link/linker.js'
import { SiteFinder } from './sites/sites.js'
import { survey } from './sites/survey.js'
import { Tracer } from './sites/tracer.js'
import { AmbientFileFinder } from './source/ambient-files.js'
import { FileCache } from './source/file-cache.js'
import { isTypeScriptSource, realPath } from './source/paths.js'
import { type Alias, Resolver } from './source/resolver.js'
import { Inputs, Snapshot } from './source/snapshot.js'
import { TypeReader } from './types/type-reader.js'

export type { Alias }

export interface CompilerOptions {
  readonly root: string
  /** Whether a class that is imported only as a type is loaded by `import()` or by `require`. */
  readonly format: 'esm' | 'cjs'
  readonly alias?: Alias
  /** Conditions of package `exports` that the runner adds to Node's own. */
  readonly conditions?: readonly string[]
  /** Adds no line above the file's end, for a coverage tool that is given no source map. */
  readonly keepsLines?: boolean
  /** The compiler that runs next ignores `emitDecoratorMetadata`, so this step does what it asks. */
  readonly addsDecoratorMetadata?: boolean
}

export interface SourceMap {
  version: number
  sources: string[]
  sourcesContent: string[]
  names: string[]
  mappings: string
}

export interface Compiled {
  readonly code: string
  readonly map: SourceMap
  /** The other files whose content the output depends on. */
  readonly dependencies: string[]
  /** The specifiers that the output may load. */
  readonly lazyImports: string[]
  readonly warnings: string[]
}

export interface Compiler {
  /** Undefined if the file needs nothing, or does not parse. `inputs` is filled with what that answer rests on. */
  compile(source: string, file: string, inputs?: Inputs): Compiled | undefined
  /** Frees what is kept of a file, or of all. Changes are noticed without it. */
  invalidate(file?: string): void
}

/** A file with no class gets nothing unless it calls something that it may have imported. */
const MAY_HAVE_SITES = /\bclass\b|\b(?:import|require|it|test|toFactory|invoke|inject|beforeEach|afterEach)\b/

export function createCompiler(options: CompilerOptions): Compiler {
  const { root, format, alias, conditions, keepsLines, addsDecoratorMetadata } = options
  const cache = new FileCache(realPath(root))
  const resolver = new Resolver(alias, conditions)
  const ambient = new AmbientFileFinder(resolver)

  return {
    compile(source, path, inputs = new Inputs()) {
      if (!isTypeScriptSource(path) || !MAY_HAVE_SITES.test(source) || isRewritten(source)) return undefined
      const file = cache.withText(realPath(path), source)
      const found = survey(file)
      if (found.classes.length + found.calls.length === 0) return undefined

      const snapshot = new Snapshot(file, cache, resolver, ambient, inputs)
      const typeLinker = new Linker(snapshot, true)
      const valueLinker = new Linker(snapshot, false)
      const reader = new TypeReader(file, typeLinker, valueLinker)
      const { sites, warnings } = new SiteFinder(reader, new Tracer(valueLinker), snapshot, found).find()
      if (sites.length + warnings.length === 0) return undefined

      const thunks = new Thunks(snapshot, typeLinker, found.valueImports, format)
      const code =
        sites.length > 0 ? rewrite(file, sites, new Table(sites, reader), thunks, keepsLines) : new MagicString(source)
      if (addsDecoratorMetadata) addDecoratorMetadata(code, file, found.classes, typeLinker)
      let map: SourceMap | undefined
      return {
        code: code.toString(),
        // A cache key needs only the code.
        get map() {
          map ??= mapOf(code, path)
          return map
        },
        dependencies: snapshot.dependencies(),
        lazyImports: [...thunks.lazyImports],
        warnings,
      }
    },

    invalidate(path) {
      cache.forget(path === undefined ? undefined : realPath(path))
      resolver.forgetPackages()
      ambient.forget()
    },
  }
}

function mapOf(code: MagicString, path: string): SourceMap {
  const { mappings } = code.generateMap({ hires: 'boundary' })
  return { version: 3, sources: [path], sourcesContent: [code.original], names: [], mappings }
}
