import { type CompilerChoice, loadCompiler, type ProjectCompiler } from './project-compiler.js'
import type { ProjectConfig, TransformOptions } from './protocol.js'
import { Steps, type Style } from './steps.js'

const isWatching = process.argv.some(argument => /^--watch(All|-all)?(=true)?$/.test(argument))

/** Jest makes new transformers for every test file. What is costly to make lives here, for as long as the process. */
const projects = new Map<string, Project>()

export class Project {
  readonly #compilers = new Map<string, ProjectCompiler>()
  readonly #steps: Record<string, Steps> = {}
  #edits = 0

  constructor(
    private readonly config: ProjectConfig,
    /** As it was before any edit, so that an edit does not empty Jest's disk cache. */
    readonly configString: string,
  ) {}

  compiler(choice: CompilerChoice): ProjectCompiler {
    const key = JSON.stringify([choice.with, choice.options])
    const compiler = this.#compilers.get(key) ?? loadCompiler(choice, this.config)
    this.#compilers.set(key, compiler)
    return compiler
  }

  steps(style: Style): Steps {
    const name = `${style.format} ${style.keepsLines}`
    this.#steps[name] ??= new Steps(this.config, style, isWatching)
    return this.#steps[name]
  }

  /**
   * Under `--watch --runInBand` Jest keeps a file's output in memory until that file itself changes, without asking for
   * a cache key. It keeps one such store for each serialised config, so an edit must show in how the config serialises.
   */
  showEditsIn(options: object): void {
    if ('toJSON' in options) return
    const toJSON = () => {
      if (Object.values(this.#steps).filter(steps => steps.refresh()).length > 0) this.#edits++
      return this.#edits === 0 ? { ...options } : { ...options, injigEdits: this.#edits }
    }
    Object.defineProperty(options, 'toJSON', { value: toJSON })
  }
}

const byConfig = new WeakMap<ProjectConfig, Project>()

export function projectOf({ config, configString }: TransformOptions, choice: CompilerChoice): Project {
  // A worker is sent a new copy of the config with every test file.
  const project = byConfig.get(config) ?? projects.get(configString) ?? new Project(config, configString)
  projects.set(project.configString, project)
  byConfig.set(config, project)
  if (isWatching) project.showEditsIn(choice)
  return project
}
