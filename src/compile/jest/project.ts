import { remembered } from '../../metadata/remembered.js'
import type { Compiler, Style } from '../contract.js'
import { Edits, withoutEdits } from './edits.js'
import { type CompilerChoice, loadCompiler, NO_COMPILER, type ProjectCompiler } from './project-compiler.js'
import type { ProjectConfig, TransformOptions } from './protocol.js'
import { compilerFor, Steps } from './steps.js'
import { swcOptionsAt } from './swc-options.js'
import { wrappedChoice } from './wrapped-transform.js'

/** Jest makes new transformers for every test file. What is costly to make lives here, for as long as the process. */
const projects = new Map<string, Project>()

export const edits = new Edits(() => [...projects.values()].filter(project => project.refresh()).length > 0)

class Project {
  readonly #compilers = new Map<string, ProjectCompiler>()
  readonly #steps: Record<string, Steps> = {}
  readonly #compileStep: Compiler
  #swcOptions: ((file: string) => object) | undefined

  constructor(
    private readonly config: ProjectConfig,
    readonly configString: string,
  ) {
    this.#compileStep = compilerFor(config)
  }

  compiler(given: CompilerChoice, file: string): ProjectCompiler {
    const choice = given.wraps ? wrappedChoice(given, file, this.config) : given
    if (!choice) return NO_COMPILER
    const compiler = this.#load(choice)
    if (!compiler.followsTsconfig) return compiler
    this.#swcOptions ??= swcOptionsAt(this.config.rootDir)
    return this.#load({ with: compiler.name, options: this.#swcOptions(file) })
  }

  #load(choice: CompilerChoice): ProjectCompiler {
    const key = JSON.stringify([choice.with, choice.options])
    const compiler = this.#compilers.get(key) ?? loadCompiler(choice, this.config)
    this.#compilers.set(key, compiler)
    return compiler
  }

  steps(style: Style): Steps {
    const name = `${style.format} ${style.keepsLines}`
    this.#steps[name] ??= new Steps(this.#compileStep, style)
    return this.#steps[name]
  }

  /** Forgets every file's output if anything that the compile step read has changed, and says whether anything had. */
  refresh(): boolean {
    const hasChanged = this.#compileStep.refresh()
    if (hasChanged) for (const steps of Object.values(this.#steps)) steps.forget()
    return hasChanged
  }
}

export function projectOf({ config, configString }: TransformOptions): Project {
  return remembered(projects, withoutEdits(configString), key => new Project(config, key))
}
