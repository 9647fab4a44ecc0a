import { join } from 'node:path'
import type { Alias, Compiled, Compiler, CompilerOptions } from '../compiler.js'
import { existsSync, readFileSync } from '../source/disk.js'
import { isInPackage, isTypeScriptSource } from '../source/paths.js'
import { Inputs } from '../source/snapshot.js'
import { DiskView } from './disk-view.js'
import { loadCompileStep } from './load-compile-step.cjs'
import type { ProjectConfig } from './protocol.js'
import { type Outcome, StepStore } from './step-store.js'

/** What the compile step made of a file. */
export interface Step {
  readonly source: string
  readonly code: string
  /** Absent if the file is unchanged. Made on demand, as a file that Jest has cached needs none. */
  readonly map?: () => string
}

export type Style = Pick<CompilerOptions, 'format' | 'keepsLines'>

export function isProjectTypeScript(file: string): boolean {
  return isTypeScriptSource(file) && !isInPackage(file)
}

/** Runs the compile step once for each file of one project, in one style. */
export class Steps {
  readonly #compiler: Compiler
  readonly #store: StepStore | undefined
  readonly #done = new Map<string, Step>()
  readonly #disk: DiskView

  constructor(config: ProjectConfig, style: Style) {
    const options = { root: config.rootDir, ...style, alias: aliasOf(config) }
    this.#compiler = loadCompileStep()(options)
    this.#disk = new DiskView(options.alias)
    this.#store = config.cache ? new StepStore(join(config.cacheDirectory, 'injig'), options) : undefined
  }

  of(source: string, file: string): Step {
    if (!isProjectTypeScript(file)) return { source, code: source }
    const known = this.#done.get(file)
    if (known?.source === source) return known
    const { code, warnings, compiled } = this.#outcomeOf(source, file)
    const map = () => JSON.stringify((compiled ?? this.#compiler.compile(source, file))?.map)
    const step = code === undefined ? { source, code: source } : { source, code, map }
    this.#done.set(file, step)
    for (const warning of warnings) process.stderr.write(`${warning}\n`)
    return step
  }

  /** A stored outcome lacks `compiled`, and with it the source map. */
  #outcomeOf(source: string, file: string): Outcome & { readonly compiled?: Compiled | undefined } {
    const stored = this.#store?.load(source, file)
    if (stored && this.#disk.matches(stored)) return stored
    const inputs = new Inputs()
    const compiled = this.#compiler.compile(source, file, inputs)
    const outcome = { code: compiled?.code, warnings: compiled?.warnings ?? [], ...this.#disk.record(inputs) }
    this.#store?.save(source, file, outcome)
    return { ...outcome, compiled }
  }

  /** Forgets everything if a file or an import has changed since it was read, and says whether one had. */
  refresh(): boolean {
    if (!this.#disk.refresh()) return false
    this.#compiler.invalidate()
    this.#done.clear()
    return true
  }
}

/**
 * Stands in for Jest's cache of file contents, where ts-jest's language service looks in preference to the source that
 * it is handed. Showing it every file already rewritten also spares it a new program for each.
 */
export class RewrittenFiles extends Map<string, string> {
  constructor(private readonly steps: Steps) {
    super()
  }

  override get(file: string): string | undefined {
    if (!isProjectTypeScript(file) || !existsSync(file)) return undefined
    return this.steps.of(readFileSync(file, 'utf8'), file).code
  }
}

/** As in Jest: the first pattern that matches decides, and each of its replacements is a whole specifier. */
function aliasOf({ moduleNameMapper }: ProjectConfig): Alias {
  const rules = moduleNameMapper.map(([pattern, to]) => ({ pattern: new RegExp(pattern), replacements: [to].flat() }))
  return specifier => {
    const rule = rules.find(({ pattern }) => pattern.test(specifier))
    const groups = rule?.pattern.exec(specifier)
    return rule?.replacements.map(each => each.replace(/\$(\d+)/g, (_, index) => groups?.[Number(index)] ?? ''))
  }
}
