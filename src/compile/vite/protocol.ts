/** The parts of Vite and Vitest that the plugin uses, so that its types need neither installed. */

export interface InjigPlugin {
  readonly name: string
  readonly enforce: 'pre'
  // Hooks typed by any one version of Vite would not fit the others.
  readonly [hook: string]: unknown
}

export interface UserConfig {
  readonly test?: { readonly projects?: unknown; readonly workspace?: unknown }
}

export interface ResolvedConfig {
  readonly root: string
  readonly command: 'build' | 'serve'
  readonly plugins?: readonly { readonly name: string }[]
  readonly resolve: {
    readonly alias: readonly { readonly find: string | RegExp; readonly replacement: string }[]
    readonly conditions?: readonly string[]
  }
  readonly ssr?: { readonly resolve?: { readonly conditions?: readonly string[] } }
  readonly server: { readonly watch?: object | null }
  readonly build: { readonly watch?: object | null }
}

export interface Watcher {
  on(event: 'add' | 'change' | 'unlink', listener: (file: string) => void): unknown
}

export interface ModuleGraph {
  getModulesByFile(file: string): Iterable<object> | undefined
  invalidateModule(module: object): void
}

export interface Server {
  readonly watcher: Watcher
  readonly ws?: { send(message: { type: 'full-reload' }): void }
  readonly environments: Readonly<Record<string, { readonly moduleGraph: ModuleGraph }>>
}

type DefineCacheKey = (generate: (module: { id: string; sourceCode: string }) => string | false | undefined) => void

export interface WorkerOptions {
  /** Node's flags. */
  execArgv?: readonly string[]
}

export interface VitestContext {
  readonly vitest: {
    readonly config: {
      readonly watch: boolean
      readonly related?: unknown
      readonly changed?: unknown
      poolOptions?: Record<string, WorkerOptions>
    }
    readonly vite: Server
  }
  readonly project: {
    readonly config?: WorkerOptions & { readonly pool?: string; readonly browser?: { readonly enabled?: boolean } }
    readonly name: string
    provide(key: string, value: unknown): void
  }
  readonly defineCacheKeyGenerator?: DefineCacheKey
  readonly experimental_defineCacheKeyGenerator?: DefineCacheKey
}

export interface TransformContext {
  /** Vite's environment, such as `client` or `ssr`. One plugin may serve the builds of several environments. */
  readonly environment?: { readonly name: string }
  resolve(
    specifier: string,
    importer: string | undefined,
    options: { isEntry: boolean },
  ): Promise<{ readonly id: string; readonly external?: unknown } | null>
  addWatchFile(file: string): void
  warn(message: string): void
}
