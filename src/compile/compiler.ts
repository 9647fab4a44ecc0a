import { Analyser } from './analyser.js'
import { CachedCompiler } from './cache/cached-compiler.js'
import type { Compiler, CompilerOptions } from './contract.js'

export type { Compiled, Compiler, CompilerOptions, SourceMap } from './contract.js'
export type { Alias } from './source/resolver.js'

export function createCompiler(options: CompilerOptions): Compiler {
  return new CachedCompiler(options, () => Analyser)
}
