import { join } from 'node:path'
import { CachedCompiler } from '../cache/cached-compiler.js'
import type { Compiler, Style } from '../contract.js'
import { loadAnalyser } from '../load-analyser.cjs'
import { existsSync, readFileSync } from '../source/disk.js'
import { isInPackage, isTypeScriptSource } from '../source/paths.js'
import type { Alias } from '../source/resolver.js'
import type { ProjectConfig } from './protocol.js'

/** What the compile step made of a file. */
export interface Step {
  readonly source: string
  readonly code: string
  /** Absent if the file is unchanged. It is made on demand, as a file that Jest has cached needs none. */
  readonly map?: () => string
}

export function isProjectTypeScript(file: string): boolean {
  return isTypeScriptSource(file) && !isInPackage(file)
}

/** The cache lies inside Jest's, so that `--no-cache` and `--clearCache` apply to it too. */
export function compilerFor(config: ProjectConfig): Compiler {
  const folder = (name: string) => join(config.cacheDirectory, name)
  const cache = config.cache && { files: folder('injig'), types: folder('injig-types') }
  return new CachedCompiler({ root: config.rootDir, format: 'cjs', alias: aliasOf(config), cache }, loadAnalyser)
}

/** Runs the compile step once for each file of one project, in one style. */
export class Steps {
  readonly #done = new Map<string, Step>()

  constructor(
    private readonly compiler: Compiler,
    private readonly style: Style,
  ) {}

  of(source: string, file: string): Step {
    if (!isProjectTypeScript(file)) return { source, code: source }
    const known = this.#done.get(file)
    if (known?.source === source) return known
    const compiled = this.compiler.compile(source, file, this.style)
    const step = compiled
      ? { source, code: compiled.code, map: () => JSON.stringify(compiled.map) }
      : { source, code: source }
    this.#done.set(file, step)
    for (const warning of compiled?.warnings ?? []) process.stderr.write(`${warning}\n`)
    return step
  }

  forget(): void {
    this.#done.clear()
  }
}

/**
 * Stands in for `cacheFS`, Jest's cache of file contents, and gives each file as the compile step rewrote it. ts-jest's
 * language service prefers that cache to the source that it is handed. If it sees every file already rewritten, it also
 * need not build a new program for each file.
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
