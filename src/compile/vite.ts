import { createHash } from 'node:crypto'
import { isAbsolute, join } from 'node:path'
import { remembered } from '../metadata/remembered.js'
import { type Compiled, type Compiler, createCompiler } from './compiler.js'
import { isChunkModule } from './emit/chunk-modules.js'
import { RESETS_MODULES, resetsModules } from './resets-modules.js'
import { isDeclarationFile, isInPackage } from './source/paths.js'
import { applyAlias } from './source/resolver.js'
import { BuildScan, lateUse } from './vite/build-scan.js'
import { useCodeCache } from './vite/code-cache.js'
import { createFilter, type Patterns } from './vite/filter.js'
import { loadOtherRunner, resolveOtherRunner } from './vite/other-runner.js'
import type {
  InjigPlugin,
  ResolvedConfig,
  Server,
  TransformContext,
  UserConfig,
  VitestContext,
} from './vite/protocol.js'
import { importsOfTypes } from './vite/related.js'
import { StaleModules } from './vite/stale-modules.js'

const OWN_POOLS = ['forks', 'threads', 'vmForks', 'vmThreads']

/**
 * The options of the Vite plugin `injig()`. Most projects need none.
 *
 * @example
 * ```ts
 * import injig, { type InjigOptions } from 'injig/vite'
 *
 * const options: InjigOptions = { include: ['src/**', 'test/**'] }
 *
 * export default { plugins: [injig(options)] }
 * ```
 * @see docs/reference/compile-step.md
 */
export interface InjigOptions {
  /** The files to compile: globs from the project's root, or regular expressions. By default, all its TypeScript. */
  readonly include?: Patterns
  /** The files to leave alone. By default, those in `node_modules`. */
  readonly exclude?: Patterns
  /**
   * Whether `vite build` adds types to the code. By default, it does so only if the entry points import injig at run
   * time. The development server decides in the same way, unless this is `true`.
   */
  readonly build?: boolean
}

/**
 * The Vite plugin that runs injig's compile step, which records types for use at run time. Add it to vitest.config.ts.
 *
 * @example
 * ```ts
 * import injig from 'injig/vite'
 * import { defineConfig } from 'vitest/config'
 *
 * export default defineConfig({ plugins: [injig()] })
 * ```
 * @see docs/reference/runners.md
 */
export function injig(options: InjigOptions = {}): InjigPlugin {
  if (options.build !== undefined && typeof options.build !== 'boolean') {
    throw new TypeError(`injig(): "build" takes true or false, not ${JSON.stringify(options.build)}`)
  }
  let compiler: Compiler | undefined
  let accepts = (_file: string) => false
  let isWatching = false
  let isUnderVitest = false
  let isOff = false
  /** Set under `vitest related` and `--changed`, where a test must also depend on the files of its types. */
  let followsTypes = false
  let root = ''
  /** Whether this is a build or a development server that gets types only if it imports injig. */
  let decidesByImports = false
  let server: Server | undefined
  /** See `Style.importsTypes`. It is turned off only for Vitest's own pools, which are known to reach the cache. */
  let importsTypes = true
  let mayHaveChanged = false
  const scans = new Map<string | undefined, BuildScan>()
  const stale = new StaleModules(() => {
    mayHaveChanged = true
  })
  /** The file that `cacheKey` compiled last, kept so that the transform which follows need not compile it again. */
  let keyed: { file: string; source: string; result: Compiled | undefined } | undefined

  const fileOf = (id: string) => {
    const [file = '', query = ''] = id.split('?')
    return isAbsolute(file) && !/(^|&)(raw|url)\b/.test(query) && accepts(file) ? file : undefined
  }

  const compileFile = (source: string, file: string) => {
    if (mayHaveChanged) compiler?.refresh()
    mayHaveChanged = false
    return compiler?.compile(source, file, { importsTypes })
  }

  /**
   * The `BuildScan` of a Vite environment, if one is needed. A development server learns of its modules one at a time.
   * If a later module imports injig, the earlier modules lack their types, so all are invalidated and the page reloads.
   */
  const scanOf = (environment: string | undefined) => {
    if (!server || !decidesByImports) return scans.get(environment)
    const startOver = () => {
      stale.invalidateAll()
      server?.ws?.send({ type: 'full-reload' })
    }
    return remembered(
      scans,
      environment,
      () => new BuildScan(root, environment === 'client' ? ['/index.html'] : [], startOver),
    )
  }

  const cacheKey = ({ id, sourceCode }: { id: string; sourceCode: string }) => {
    const file = fileOf(id)
    if (!file) return undefined
    // `false` keeps the file out of Vitest's cache. In watch mode, Vitest would not ask for the key again when a file
    // that the types came from changes.
    if (isWatching || followsTypes) return false
    keyed = { file, source: sourceCode, result: compileFile(sourceCode, file) }
    // A warning is shown when the file is transformed, which a cache hit would skip.
    if (keyed.result?.warnings.length) return false
    return `injig ${createHash('sha256')
      .update(keyed.result?.code ?? '')
      .digest('hex')}`
  }

  const compile = (context: TransformContext, source: string, file: string) => {
    const result = keyed?.file === file && keyed.source === source ? keyed.result : compileFile(source, file)
    keyed = undefined
    if (isWatching) {
      const dependencies = result?.dependencies
      stale.note(file, dependencies)
      for (const dependency of dependencies ?? []) context.addWatchFile(dependency)
    }
    for (const warning of result?.warnings ?? []) context.warn(warning)
    return result
  }

  return {
    name: 'injig',
    enforce: 'pre',

    // Tells the Vitest adapter that the plugin is in the root config, so that it can explain why a project lacks the
    // compile step.
    config: ({ test }: UserConfig) =>
      (test?.projects ?? test?.workspace) ? { test: { provide: { 'injig above projects': true } } } : undefined,

    configResolved(config: ResolvedConfig) {
      const conditions = config.ssr?.resolve?.conditions ?? config.resolve.conditions
      compiler = createCompiler({
        root: config.root,
        format: 'esm',
        // Vite 7 and older compile with esbuild, which emits no decorator metadata. Vite 8 uses oxc, which does.
        addsDecoratorMetadata: config.plugins?.some(plugin => plugin.name === 'vite:esbuild'),
        alias: specifier => {
          const aliased = applyAlias(config.resolve.alias, specifier)
          // Vite tries a path with a leading slash from the project's root first, and then as an absolute path.
          return aliased?.startsWith('/') ? [join(config.root, aliased), aliased] : aliased
        },
        conditions: conditions?.flatMap(each => (each === 'development|production' ? 'development' : each)),
      })
      accepts = createFilter(config.root, options.include, options.exclude)
      isWatching = config.command === 'serve' ? config.server.watch !== null : !!config.build.watch
      isUnderVitest = config.plugins?.some(plugin => plugin.name.startsWith('vitest')) ?? false
      isOff = config.command === 'build' && options.build === false
      root = config.root
      decidesByImports = config.command === 'build' ? options.build === undefined : !isUnderVitest && !options.build
    },

    configureServer(started: Server) {
      server = started
      stale.serve(started)
    },

    configureVitest(context: VitestContext) {
      const { watch, related, changed } = context.vitest.config
      useCodeCache(context)
      isWatching = watch
      followsTypes = !!(related ?? changed)
      const { browser, pool = '' } = context.project.config ?? {}
      importsTypes = !!browser?.enabled || !OWN_POOLS.includes(pool)
      context.project.provide(`injig in project ${context.project.name}`, true)
      // In a workspace, only the root's server watches files.
      stale.watch(context.vitest.vite.watcher)
      const defineCacheKey = context.defineCacheKeyGenerator ?? context.experimental_defineCacheKeyGenerator
      defineCacheKey?.(cacheKey)
    },

    resolveId(specifier: string) {
      if (isChunkModule(specifier)) return `\0${specifier}`
      return isUnderVitest ? resolveOtherRunner(specifier) : undefined
    },
    load: (id: string) => (id.startsWith('\0') && compiler?.loadTypes(id.slice(1))) || loadOtherRunner(id),

    watchChange() {
      mayHaveChanged = true
    },

    closeBundle() {
      if (!isWatching || server) compiler?.close()
    },

    buildStart(this: TransformContext, { input }: { input: string[] | Record<string, string> }) {
      if (!decidesByImports || server) return
      scans.set(this.environment?.name, new BuildScan(root, Object.values(input), lateUse))
    },

    // In `vite build --watch`, a new import may change what every file needs.
    shouldTransformCachedModule: () => (decidesByImports && !server ? true : null),

    transform: {
      // The step must run before another plugin has removed the types.
      order: 'pre',
      async handler(this: TransformContext, source: string, id: string) {
        const file = isOff ? undefined : fileOf(id)
        const scan = scanOf(this.environment?.name)
        if (scan && !(await scan.usesInjig(this, id, source, file !== undefined))) {
          if (file) stale.note(file, undefined)
          return undefined
        }
        // A .d.ts file is imported only so that Vitest knows of the dependency. It is emptied, since it may not be
        // valid as source.
        if (followsTypes && isDeclarationFile(id)) return { code: 'export {}', map: null }

        const result = file ? compile(this, source, file) : undefined
        const imports = followsTypes && file && result ? importsOfTypes(file, result.dependencies) : ''
        // Any script of the project may reset modules, such as a setup file in JavaScript or outside `include`.
        const suffix = imports + (isUnderVitest && isProjectScript(id) && resetsModules(source) ? RESETS_MODULES : '')
        return result || suffix ? { code: (result?.code ?? source) + suffix, map: result?.map ?? null } : undefined
      },
    },
  }
}

function isProjectScript(id: string): boolean {
  return /\.[cm]?[jt]sx?$/.test(id) && !isInPackage(id)
}

export default injig
