import { RESETS_MODULES, resetsModules } from '../resets-modules.js'
import { digestOf } from '../source/disk-view.js'
import { edits, projectOf } from './project.js'
import { type CompilerChoice, checkChoice, type ProjectCompiler } from './project-compiler.js'
import type { Transformed, Transformer, TransformOptions } from './protocol.js'
import { composeMaps, splitMap, withInlineMap } from './source-maps.js'
import { isProjectTypeScript, RewrittenFiles, type Step } from './steps.js'

/** Tells the adapter that this transformer is in use. It has no source mapping, so coverage does not count it. */
const SIGNATURE = '\n;globalThis.__injigTransform = true;'

/** One file on its way to the project's compiler. */
interface Job {
  readonly compiler: ProjectCompiler
  readonly step: Step
  /** What is appended to the output for the adapter. */
  readonly signature: string
  readonly input: [source: string, file: string, options: TransformOptions]
}

/**
 * Makes a Jest transformer that runs injig's compile step, and then the compiler that `with` names. Call it to build a
 * transformer of your own on top of injig's.
 *
 * @example
 * ```ts
 * import { createTransformer } from 'injig/jest-transform'
 *
 * export default createTransformer({ with: '@swc/jest' })
 * ```
 */
export function createTransformer(choice: CompilerChoice = {}): Transformer {
  checkChoice(choice)
  edits.showIn(choice)
  let canInstrument = false

  function prepare(source: string, file: string, options: TransformOptions): Job {
    const project = projectOf(options)
    const compiler = project.compiler(choice, file)
    const instruments = compiler.transformer.canInstrument === true
    // For coverage, Babel instruments the code that it is given, which is the step's output. With most other compilers,
    // Jest instruments what they return. Babel gets no source map of the step, because Jest 29 would then lose the
    // branch of each `if` that has no `else`. So for Babel the step must keep every line where it was.
    const steps = project.steps({ format: options.supportsStaticESM ? 'esm' : 'cjs', keepsLines: instruments })
    const step = steps.of(source, file)
    canInstrument = instruments
    const passedOn = {
      ...options,
      configString: project.configString,
      cacheFS: new RewrittenFiles(steps),
      instrument: instruments && options.instrument,
      transformerConfig: compiler.options,
    }
    const isSigned = isProjectTypeScript(file) && source.includes('injig')
    const resets = resetsModules(source) || (isSigned && options.config.resetModules)
    const signature = (isSigned ? SIGNATURE : '') + (resets ? RESETS_MODULES : '')
    return { compiler, step, signature, input: [step.code, file, passedOn] }
  }

  return {
    // Jest reads this after `process`. That is just as well: until then, the project's compiler is not known.
    get canInstrument() {
      return canInstrument
    },
    getCacheKey(source, file, options) {
      const job = prepare(source, file, options)
      return cacheKey(job, options, job.compiler.transformer.getCacheKey?.(...job.input))
    },
    async getCacheKeyAsync(source, file, options) {
      const job = prepare(source, file, options)
      const { transformer } = job.compiler
      const key = (await transformer.getCacheKeyAsync?.(...job.input)) ?? transformer.getCacheKey?.(...job.input)
      return cacheKey(job, options, key)
    },
    process(source, file, options) {
      const job = prepare(source, file, options)
      return finish(job, job.compiler.transformer.process(...job.input))
    },
    async processAsync(source, file, options) {
      const job = prepare(source, file, options)
      const { transformer } = job.compiler
      const { input } = job
      return finish(job, (await transformer.processAsync?.(...input)) ?? transformer.process(...input))
    },
  }
}

/** The step's output is in the key, so a file is compiled anew when a type that it names moves or changes. */
function cacheKey({ step, compiler, signature, input }: Job, options: TransformOptions, compilerKey = ''): string {
  const [, file, { configString }] = input
  const settings = [signature, file, compiler.name, compiler.options, options.instrument, options.supportsStaticESM]
  const parts = [JSON.stringify(settings), configString, compilerKey, step.source, step.code]
  return digestOf(parts.join('\0'))
}

function finish({ step, signature }: Job, output: Transformed): Transformed {
  // Output with nothing to add is passed on, unless its source map is only inline. To read an inline map, Jest would
  // load another module, perhaps through a test's spies on `node:fs`.
  if (!step.map && !signature && output.map) return output
  const compiled = splitMap(output)
  const code = compiled.code + signature
  const map = compiled.map && step.map ? composeMaps(compiled.map, step.map()) : compiled.map
  return map ? { code: withInlineMap(code, map), map: JSON.parse(map) } : { code }
}

/**
 * Under Yarn Plug'n'Play, `require` cannot load an ES module from a zip archive unless `import` has loaded it first.
 * The parser is such a module, and is required later.
 */
async function createTransformerInPnp(choice?: CompilerChoice): Promise<Transformer> {
  await import('oxc-parser')
  return createTransformer(choice)
}

/**
 * The Jest transformer, for a configuration that has a `transform` of its own. It runs injig's compile step, and then
 * the compiler that `with` names. You name it in Jest's configuration, and need not import it.
 *
 * @example
 * ```ts
 * export default {
 *   preset: 'injig',
 *   transform: { '^.+\\.ts$': ['injig/jest-transform', { with: 'ts-jest' }] },
 * }
 * ```
 * @see docs/reference/runners.md#set-ups-to-paste
 */
export default {
  // Jest waits for a promise here.
  createTransformer: (process.versions.pnp ? createTransformerInPnp : createTransformer) as typeof createTransformer,
}
