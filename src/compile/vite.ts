import { createHash } from 'node:crypto'
import { isAbsolute, join } from 'node:path'
import { type Compiled, type Compiler, createCompiler } from './compiler.js'
import { RESETS_MODULES, resetsModules } from './resets-modules.js'
import { isInPackage } from './source/paths.js'
import { applyAlias } from './source/resolver.js'
import { createFilter, type Patterns } from './vite/filter.js'
import type { InjigPlugin, ResolvedConfig, Server, TransformContext, VitestContext } from './vite/protocol.js'
import { StaleModules } from './vite/stale-modules.js'

/** Which files the plugin compiles. */
export interface InjigOptions {
  /** The files to compile: globs from the project's root, or regular expressions. By default, all its TypeScript. */
  readonly include?: Patterns
  /** The files to leave alone. By default, those in `node_modules`. */
  readonly exclude?: Patterns
}

/** The Vite plugin that lets injig read types. */
export function injig(options: InjigOptions = {}): InjigPlugin {
  let compiler: Compiler | undefined
  let accepts = (_file: string) => false
  let isWatching = false
  let isUnderVitest = false
  const stale = new StaleModules()
  /** What was compiled for a cache key, until it is transformed. */
  let keyed: { file: string; source: string; result: Compiled | undefined } | undefined

  const fileOf = (id: string) => {
    const [file = '', query = ''] = id.split('?')
    return isAbsolute(file) && !/(^|&)(raw|url)\b/.test(query) && accepts(file) ? file : undefined
  }

  const cacheKey = ({ id, sourceCode }: { id: string; sourceCode: string }) => {
    const file = fileOf(id)
    if (!file) return undefined
    // While watching, Vitest does not ask for the key again when another file changes.
    if (isWatching) return false
    keyed = { file, source: sourceCode, result: compiler?.compile(sourceCode, file) }
    // A warning is shown when the file is transformed, which a cache hit would skip.
    if (keyed.result?.warnings.length) return false
    return `injig ${createHash('sha256')
      .update(keyed.result?.code ?? '')
      .digest('hex')}`
  }

  return {
    name: 'injig',
    enforce: 'pre',

    configResolved(config: ResolvedConfig) {
      const conditions = config.ssr?.resolve?.conditions ?? config.resolve.conditions
      compiler = createCompiler({
        root: config.root,
        format: 'esm',
        // Vite 8 compiles with oxc, which emits it.
        addsDecoratorMetadata: config.plugins?.some(plugin => plugin.name === 'vite:esbuild'),
        alias: specifier => {
          const aliased = applyAlias(config.resolve.alias, specifier)
          // Vite takes a leading slash to mean the root first.
          return aliased?.startsWith('/') ? [join(config.root, aliased), aliased] : aliased
        },
        conditions: conditions?.flatMap(each => (each === 'development|production' ? 'development' : each)),
      })
      accepts = createFilter(config.root, options.include, options.exclude)
      isWatching = config.command === 'serve' ? config.server.watch !== null : !!config.build.watch
    },

    configureServer(server: Server) {
      stale.serve(server)
    },

    configureVitest(context: VitestContext) {
      isUnderVitest = true
      isWatching = context.vitest.config.watch
      // In a workspace, only the root's server watches files.
      stale.watch(context.vitest.vite.watcher)
      const defineCacheKey = context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator
      defineCacheKey?.(cacheKey)
    },

    transform(this: TransformContext, source: string, id: string) {
      // Any script of the project may do it, such as a setup file in JavaScript or outside `include`.
      const mark = isUnderVitest && isProjectScript(id) && resetsModules(source) ? RESETS_MODULES : ''
      const file = fileOf(id)
      if (!file) return mark ? { code: source + mark, map: null } : undefined
      const result = keyed?.file === file && keyed.source === source ? keyed.result : compiler?.compile(source, file)
      keyed = undefined
      if (isWatching) {
        const dependencies = result?.dependencies.filter(each => !isInPackage(each))
        stale.note(file, dependencies)
        for (const dependency of dependencies ?? []) this.addWatchFile(dependency)
      }
      for (const warning of result?.warnings ?? []) this.warn(warning)
      if (mark) return { code: (result?.code ?? source) + mark, map: result?.map ?? null }
      return result && { code: result.code, map: result.map }
    },
  }
}

function isProjectScript(id: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(id) && !isInPackage(id)
}

export default injig
