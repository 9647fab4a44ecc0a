import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { checkout, INSTALL_FLAGS, installFlagsAt, REGISTRY_DATE } from '../packed.mjs'
import { sh } from '../trials.mjs'

const PNPM = 'pnpm@10.34.10'
const YARN = '@yarnpkg/cli-dist@4.18.1'

/** Users may refuse young releases, so the lowest version that injig accepts of each dependency is at least this old. */
const FLOOR_AGE = 60 * 24 * 3600_000

/** What has pnpm and Yarn see the registry as npm's `--before` does. */
const minutesSinceRegistryDate = () => Math.max(0, Math.ceil((Date.now() - Date.parse(REGISTRY_DATE)) / 60_000))

/** What a test file needs installed, by what it imports. */
const NEEDS = {
  vitest: /from '(injig\/)?vitest'/,
  jest: /from '(injig\/jest|@jest\/globals)'/,
  sinon: /from '(injig\/)?sinon'/,
}

/** A project outside the checkout with the packed package and one choice of versions. */
export class Cell {
  constructor(folder, tarball, packages) {
    this.folder = folder
    this.packages = packages
    const devDependencies = { ...packages, injig: `file:${tarball}` }
    this.write('package.json', { private: true, type: 'module', devDependencies })
  }

  write(path, content) {
    writeFileSync(join(this.folder, path), typeof content === 'string' ? content : JSON.stringify(content))
  }

  /** The cell's own Node, if it installs one. */
  get node() {
    return this.packages.node ? join(this.folder, 'node_modules/node/bin/node') : process.execPath
  }

  installWithNpm() {
    sh(this.folder, 'npm', ['install', ...INSTALL_FLAGS, '--loglevel=error'])
    const unasked = Object.keys(NEEDS).filter(name => !this.packages[name])
    const present = unasked.filter(name => existsSync(join(this.folder, 'node_modules', name)))
    if (present.length > 0) throw new Error(`${present.join(', ')} got installed unasked`)
  }

  /** With each dependency of injig at the lowest version that it accepts. A floor that is too young does not install. */
  installFloors() {
    const { dependencies } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))
    const floors = Object.entries(dependencies).map(([name, range]) => [name, /\d+\.\d+\.\d+/.exec(range)[0]])
    const before = new Date(Date.parse(REGISTRY_DATE) - FLOOR_AGE).toISOString()
    const pinned = floors.map(floor => floor.join('@'))
    sh(this.folder, 'npm', ['install', '--save-exact', ...pinned, ...installFlagsAt(before), '--loglevel=error'])
    const others = floors.filter(([name]) => existsSync(join(this.folder, 'node_modules/injig/node_modules', name)))
    if (others.length > 0) throw new Error(`injig got its own copies of ${others.map(([name]) => name).join(', ')}`)
  }

  /** With Plug'n'Play there is no node_modules: packages stay in archives. */
  installWithYarn() {
    const npmRegistryServer = execFileSync('npm', ['config', 'get', 'registry'], { encoding: 'utf8' }).trim()
    const settings = { npmRegistryServer, npmMinimalAgeGate: minutesSinceRegistryDate() }
    this.write('.yarnrc.yml', { ...settings, enableTelemetry: false, enableImmutableInstalls: false })
    this.write('yarn.lock', '')
    this.yarn('install')
  }

  yarn(...args) {
    sh(this.folder, 'npm', ['exec', '--yes', ...INSTALL_FLAGS, `--package=${YARN}`, '--', 'yarn', ...args])
  }

  /** With nothing hoisted, a package sees only what it declares. */
  installWithStrictPnpm() {
    const minimumReleaseAge = minutesSinceRegistryDate()
    this.write('pnpm-workspace.yaml', { hoist: false, publicHoistPattern: [], minimumReleaseAge })
    sh(this.folder, 'npm', ['exec', '--yes', ...INSTALL_FLAGS, '--', PNPM, 'install', '--reporter=append-only'])
  }

  /** Copies a folder of tests, less the files that need a runner or sinon that this cell lacks. */
  copyTests(name) {
    const isUsable = path =>
      !path.endsWith('.ts') ||
      Object.entries(NEEDS).every(([need, pattern]) => this.packages[need] || !pattern.test(readFileSync(path, 'utf8')))
    cpSync(join(checkout, 'test', name), join(this.folder, name), { recursive: true, filter: isUsable })
  }

  /** The behaviour suite. */
  runSpec(runner) {
    this.copyTests('spec')
    this.runTests(runner, ['spec/'])
  }

  /** Runs tests that import their runner as `#runner`. */
  runTests(runner, paths) {
    cpSync(join(checkout, `test/support/runner.${runner}.ts`), join(this.folder, 'runner.ts'))
    this.write('tsconfig.json', { compilerOptions: { strict: true, target: 'es2022', experimentalDecorators: true } })
    if (runner === 'vitest') {
      this.write(
        'vitest.config.js',
        `import injig from 'injig/vite'
        export default { plugins: [injig()], resolve: { alias: { '#runner': import.meta.dirname + '/runner.ts' } } }`,
      )
      sh(this.folder, this.node, ['node_modules/vitest/vitest.mjs', 'run', ...paths, '--reporter=dot'])
    } else {
      const moduleNameMapper = { '^#runner$': '<rootDir>/runner.ts', '^(\\.{1,2}/.*)\\.js$': '$1' }
      this.write('jest.config.json', { preset: 'injig', moduleNameMapper, cacheDirectory: '.cache' })
      sh(this.folder, this.node, ['node_modules/jest/bin/jest.js', ...paths])
    }
  }

  /** Users' code against the published declarations, which are checked too: one that names a missing package fails. */
  checkTypes(typescript, options = {}) {
    this.copyTests('types')
    const files = readdirSync(join(this.folder, 'types')).filter(name => /(?<!\.test)\.ts$/.test(name))
    const compilerOptions = { strict: true, noEmit: true, target: 'es2022', module: 'nodenext', types: ['node'] }
    this.write('types/tsconfig.json', { compilerOptions: { ...compilerOptions, ...options }, files })
    sh(this.folder, this.node, [`node_modules/${typescript}/bin/tsc`, '--project', 'types'])
  }

  /** Runs tests of the checkout that start a runner, and gives them this cell's packages to do it with. */
  rerun(files, namePattern = '.') {
    const args = ['node_modules/vitest/vitest.mjs', 'run', ...files, '--testNamePattern', namePattern]
    sh(checkout, this.node, args, { INJIG_TEST_MODULES: join(this.folder, 'node_modules') })
  }
}
