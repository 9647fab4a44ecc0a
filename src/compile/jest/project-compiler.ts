import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { InjigError } from '../../inject/errors.js'
import { existsSync, readFileSync } from '../source/disk.js'
import { EDITS } from './edits.js'
import type { ProjectConfig, Transformer } from './protocol.js'

/** The options of `injig/jest-transform`. */
export interface CompilerChoice {
  /** The transformer to run after the compile step. By default: @swc/jest, ts-jest or babel-jest, the first found. */
  readonly with?: string
  /** That transformer's own options. */
  readonly options?: object | undefined
  /** Set by `withInjig`: run the config's next `transform` entry, or Jest's default if the config had none. */
  readonly wraps?: 'transform' | 'default'
}

/** The transformer that turns the project's TypeScript into JavaScript. */
export interface ProjectCompiler {
  readonly name: string
  readonly options: object
  readonly transformer: Transformer
  /** True for `@swc/jest` with no settings of its own. Each file's settings are then taken from the tsconfig. */
  readonly followsTsconfig?: boolean
}

export const NO_COMPILER: ProjectCompiler = { name: '', options: {}, transformer: { process: code => ({ code }) } }

const BABEL_CONFIGS = ['', '.js', '.cjs', '.mjs', '.cts', '.ts', '.json'].flatMap(extension => [
  `babel.config${extension}`,
  `.babelrc${extension}`,
])

export function checkChoice(choice: CompilerChoice): void {
  const unknownOptions = Object.keys(choice).filter(name => !['with', 'options', 'wraps', EDITS].includes(name))
  if (unknownOptions.length === 0 && ['string', 'undefined'].includes(typeof choice.with)) return
  throw new InjigError({
    code: 'invalid-option',
    problem: `injig/jest-transform takes a name as "with", and "options", but got ${JSON.stringify(choice)}`,
    fix: "Write: ['injig/jest-transform', { with: 'ts-jest', options: { /* ts-jest's options */ } }]",
  })
}

export function loadCompiler(choice: CompilerChoice, config: ProjectConfig): ProjectCompiler {
  const root = config.rootDir
  const name = choice.with?.replace('<rootDir>', root) ?? detect(root)
  const path = locate(name, root)
  if (!path) {
    throw new InjigError({
      code: 'missing-compiler',
      problem: `injig/jest-transform cannot find "${name}" from ${root}`,
      fix: `Run: npm install --save-dev ${name === '@swc/jest' ? '@swc/jest @swc/core' : name}`,
    })
  }
  // ts-jest heeds `useESM` only for the files that Jest loads as ES modules.
  const options = name === 'ts-jest' ? { useESM: true, ...choice.options } : (choice.options ?? {})
  const loaded = createRequire(path)(path)
  const exported = loaded.createTransformer ? loaded : (loaded.default ?? loaded)
  const transformer = exported.createTransformer?.(options) ?? exported
  if (typeof transformer.process !== 'function') {
    throw new InjigError({
      code: 'missing-compiler',
      problem: `"${name}" is not a synchronous Jest transformer`,
      fix: 'Set "with" to @swc/jest, ts-jest, babel-jest, or another transformer that has a process() method.',
    })
  }
  const followsTsconfig = name === '@swc/jest' && !choice.options && !existsSync(join(config.cwd, '.swcrc'))
  return { name, options, transformer, followsTsconfig }
}

function detect(root: string): string {
  const installed = ['@swc/jest', 'ts-jest'].find(name => locate(name, root))
  if (installed) return installed
  // Jest always brings babel-jest, but that compiles TypeScript only where it is configured to.
  if (hasBabelConfig(root)) return 'babel-jest'
  throw new InjigError({
    code: 'missing-compiler',
    problem: 'Jest has nothing to compile TypeScript with: no @swc/jest, no ts-jest, and no Babel configuration',
    at: root,
    fix: 'Run: npm install --save-dev @swc/jest @swc/core',
  })
}

function locate(name: string, root: string): string | undefined {
  const project = join(root, 'package.json')
  const found = resolveFrom(project, name)
  if (found || name !== 'babel-jest') return found
  // Under a strict package manager, Jest's own babel-jest resolves only from inside Jest, so follow the chain of
  // packages to it.
  return ['jest', 'jest-cli', 'jest-config', name].reduce<string | undefined>(
    (from, next) => from && resolveFrom(from, next),
    project,
  )
}

function resolveFrom(file: string, name: string): string | undefined {
  try {
    return createRequire(file).resolve(name)
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') return undefined
    throw error
  }
}

export function hasBabelConfig(folder: string): boolean {
  if (BABEL_CONFIGS.some(name => existsSync(join(folder, name)))) return true
  const manifest = join(folder, 'package.json')
  if (existsSync(manifest) && 'babel' in JSON.parse(readFileSync(manifest, 'utf8'))) return true
  return dirname(folder) !== folder && hasBabelConfig(dirname(folder))
}
