/** The compile step as the runners' plugins see it. */
import type { CacheFolders } from './cache/cache.js'
import type { Alias } from './source/resolver.js'

/** How the output is written. */
export interface Style {
  /** Whether a class that is imported only as a type is loaded by `import()` or by `require`. */
  readonly format: 'esm' | 'cjs'
  /**
   * True to put added code on existing lines, so that no line of the user's code moves. A tool that gets no source map
   * needs that.
   */
  readonly keepsLines?: boolean
  /** The compiler that runs next ignores `emitDecoratorMetadata`, so this step does what it asks. */
  readonly addsDecoratorMetadata?: boolean
  /**
   * Set if the code will run where the cache cannot be read, as in a browser or a bundle. The output then imports the
   * descriptions of its types, from modules whose code `loadTypes` gives.
   */
  readonly importsTypes?: boolean
}

export interface CompilerOptions extends Style {
  readonly root: string
  readonly alias?: Alias
  /** Conditions of package `exports` that the runner adds to Node's own. */
  readonly conditions?: readonly string[]
  /** By default, folders in the project's node_modules/.cache/injig. With `false`, nothing outlasts the process. */
  readonly cache?: CacheFolders | false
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
  /** The project's other files whose content the output depends on. */
  readonly dependencies: readonly string[]
  readonly warnings: readonly string[]
}

export interface Compiler {
  /** Undefined if the file needs nothing, or does not parse. `style` overrides the options for this file. */
  compile(source: string, file: string, style?: Partial<Style>): Compiled | undefined
  /** Call this when files may have changed. It says whether any file that the compiler has read did change. */
  refresh(): boolean
  /** The code of a module that was imported under `importsTypes`. Undefined for any other specifier. */
  loadTypes(specifier: string): string | undefined
  /** Ends the checker's process, if one is running. It would start again if it were needed. */
  close(): void
}
