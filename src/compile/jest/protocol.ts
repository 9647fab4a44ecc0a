/** The part of Jest's transformer interface that injig uses, so that its types need no Jest package. */

export interface ProjectConfig {
  readonly rootDir: string
  readonly resetModules: boolean
  readonly cwd: string
  readonly cache: boolean
  readonly cacheDirectory: string
  readonly transform: readonly (readonly [pattern: string, path: string, options?: object])[]
  readonly moduleNameMapper: readonly (readonly [pattern: string, replacement: string | readonly string[]])[]
}

export interface TransformOptions {
  readonly config: ProjectConfig
  readonly configString: string
  readonly cacheFS: Map<string, string>
  readonly instrument: boolean
  readonly supportsStaticESM: boolean
  readonly transformerConfig: unknown
}

export interface Transformed {
  readonly code: string
  readonly map?: string | object | null | undefined
}

type Method<Result> = (source: string, file: string, options: TransformOptions) => Result

export interface Transformer {
  readonly canInstrument?: boolean
  readonly getCacheKey?: Method<string>
  readonly getCacheKeyAsync?: Method<Promise<string>>
  readonly process: Method<Transformed>
  readonly processAsync?: Method<Promise<Transformed>>
}
