import { spawnSync } from 'node:child_process'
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

const bench = fileURLToPath(new URL('.', import.meta.url))
const checkout = join(bench, '..')

export const fixture = name => readFileSync(join(bench, 'fixtures', name), 'utf8')

function install(modules, runner) {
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
  for (const name of ['package.json', 'dist']) cpSync(join(checkout, name), join(injig, name), { recursive: true })
  for (const name of Object.keys(JSON.parse(readFileSync(join(checkout, 'package.json'))).dependencies)) {
    mkdirSync(dirname(join(injig, 'node_modules', name)), { recursive: true })
    symlinkSync(join(checkout, 'node_modules', name), join(injig, 'node_modules', name), 'junction')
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

/** A project in a temporary folder, with the package as it was last built. It is removed when the process ends. */
export function createProject({ runner = 'vitest', hasInjig = true, files = {} }) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'injig-bench-')))
  process.setMaxListeners(0).on('exit', () => rmSync(root, { recursive: true, force: true }))
  install(join(root, 'node_modules'), runner)
  const compilerOptions = { target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true }
  const all = {
    'package.json': '{}',
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    ...configFor(runner, hasInjig),
    ...files,
  }
  for (const [path, text] of Object.entries(all)) {
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), text)
  }

  return {
    root,
    readJson: path => JSON.parse(readFileSync(join(root, path), 'utf8')),
    clearCaches() {
      for (const name of ['.cache', '.vite']) rmSync(join(root, 'node_modules', name), { recursive: true, force: true })
    },
    /** Runs the tests, which must pass, and gives the wall time in seconds. */
    run(more = []) {
      const args =
        runner === 'vitest'
          ? ['node_modules/vitest/vitest.mjs', 'run', '--reporter=dot']
          : ['node_modules/jest/bin/jest.js']
      const began = performance.now()
      const { status, stdout, stderr } = spawnSync(process.execPath, [...args, ...more], {
        cwd: root,
        encoding: 'utf8',
        maxBuffer: 2 ** 28,
      })
      if (status !== 0) throw new Error(`The tests failed:\n${(stdout + stderr).slice(-4000)}`)
      return (performance.now() - began) / 1000
    },
  }
}
