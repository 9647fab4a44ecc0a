import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { build as defaultBuild, keptFolder } from './options.js'
import { measureNode } from './process-usage.js'

const bench = fileURLToPath(new URL('.', import.meta.url))

/** The package that each runner's `it` and `expect` come from. */
export const RUNNERS = { vitest: 'vitest', jest: '@jest/globals' }

export const fixture = name => readFileSync(join(bench, 'fixtures', name), 'utf8')

function install(modules, runner, build) {
  const link = (from, name) => {
    mkdirSync(dirname(join(modules, name)), { recursive: true })
    symlinkSync(join(from, 'node_modules', name), join(modules, name), 'junction')
  }
  const own = readdirSync(join(bench, 'node_modules')).filter(name => !name.startsWith('.') && name !== '@suites')
  for (const name of own) link(bench, name)
  // Suites takes the first doubles that it finds, so it must not find the other runner's.
  const isOtherRunners = path => /doubles\.\w+$/.test(path) && !path.endsWith(runner)
  cpSync(join(bench, 'node_modules/@suites'), join(modules, '@suites'), {
    recursive: true,
    filter: path => !isOtherRunners(path),
  })

  const injig = join(modules, 'injig')
  for (const name of ['package.json', 'dist']) cpSync(join(build, name), join(injig, name), { recursive: true })
  // In a checkout, the checker is installed under an alias.
  const { dependencies } = JSON.parse(readFileSync(join(build, 'package.json')))
  for (const name of [...Object.keys(dependencies), ...(dependencies.typescript ? ['typescript-7'] : [])]) {
    mkdirSync(dirname(join(injig, 'node_modules', name)), { recursive: true })
    symlinkSync(join(build, 'node_modules', name), join(injig, 'node_modules', name), 'junction')
  }
}

function configFor(runner, hasInjig) {
  if (runner === 'vitest') {
    const plugin = hasInjig ? "import injig from 'injig/vite'\nconst plugins = [injig()]" : 'const plugins = []'
    return {
      'vitest.config.mjs': `${plugin}\nexport default { plugins, test: { globals: true, execArgv: ['--expose-gc'], testTimeout: 0 } }`,
    }
  }
  const jsc = {
    target: 'es2022',
    parser: { syntax: 'typescript', decorators: true },
    transform: { legacyDecorator: true, decoratorMetadata: true },
  }
  const config = hasInjig ? { preset: 'injig' } : { transform: { '\\.ts$': ['@swc/jest', { jsc }] } }
  return { 'jest.config.json': JSON.stringify({ ...config, cacheDirectory: '<rootDir>/node_modules/.cache' }) }
}

/** A temporary folder that is removed when the process ends, or with `--keep` a folder that stays. */
function createFolder(name) {
  const parent = keptFolder ?? tmpdir()
  mkdirSync(parent, { recursive: true })
  const folder = realpathSync(mkdtempSync(join(parent, `injig-bench-${name}-`)))
  if (!keptFolder) process.setMaxListeners(0).on('exit', () => rmSync(folder, { recursive: true, force: true }))
  return folder
}

const COMPILER_OPTIONS = { target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true }
/** What a project that uses real libraries has. */
const STRICT_OPTIONS = { target: 'es2022', module: 'nodenext', strict: true, skipLibCheck: true, types: ['node'] }

/** A project with `files`, the benchmarks' packages, and injig as it was last built in the checkout `build`. */
export function createProject({ name = 'project', runner = 'vitest', hasInjig = true, build, isStrict, files }) {
  const root = createFolder(hasInjig ? name : `${name}-no-injig`)
  install(join(root, 'node_modules'), runner, build ?? defaultBuild)
  const write = (path, text) => {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), text)
  }
  write('package.json', '{}')
  write('tsconfig.json', JSON.stringify({ compilerOptions: isStrict ? STRICT_OPTIONS : COMPILER_OPTIONS }))
  for (const [path, text] of Object.entries({ ...configFor(runner, hasInjig), ...files })) write(path, text)

  const command =
    runner === 'vitest'
      ? ['node_modules/vitest/vitest.mjs', 'run', '--reporter=dot']
      : ['node_modules/jest/bin/jest.js']
  return {
    root,
    write,
    readJson: path => JSON.parse(readFileSync(join(root, path), 'utf8')),
    /** `.cache` holds injig's cache and Jest's, and `.vite` holds Vitest's. */
    clearCaches() {
      for (const name of ['.cache', '.vite']) rmSync(join(root, 'node_modules', name), { recursive: true, force: true })
    },
    node: args => measureNode(args, root),
    /** Runs the tests, which must pass, and gives what the run cost. */
    run: (more = []) => measureNode([...command, ...more], root),
  }
}
