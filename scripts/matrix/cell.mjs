import { execFileSync } from 'node:child_process'
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { checkout, INSTALL_FLAGS, installFlagsAt, REGISTRY_DATE } from '../packed.mjs'
import { sh } from '../trials.mjs'

const PNPM = 'pnpm@10.34.10'
const YARN = '@yarnpkg/cli-dist@4.18.1'

/** Some users refuse to install recent releases, so the lowest accepted version of each dependency must be this old. */
const FLOOR_AGE = 60 * 24 * 3600_000

/** pnpm and Yarn have no `--before`. A minimum age of this many minutes hides the same releases from them. */
const minutesSinceRegistryDate = () => Math.max(0, Math.ceil((Date.now() - Date.parse(REGISTRY_DATE)) / 60_000))

/** A test file that matches a pattern can run only in a cell that has that package. */
const NEEDS = {
  vitest: /from '(injig\/)?vitest'/,
  jest: /from '(injig\/jest|@jest\/globals)'/,
  mocha: /from '(injig\/)?mocha'/,
  sinon: /from '(sinon|injig\/(sinon|mocha|node-test))'/,
}

const TSCONFIG = { compilerOptions: { strict: true, target: 'es2022', experimentalDecorators: true } }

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
    if (this.packages.typescript) this.#checkOwnTypeScript()
  }

  /** injig brings a TypeScript of its own, which must not become the project's `tsc`. */
  #checkOwnTypeScript() {
    const printed = execFileSync(join(this.folder, 'node_modules/.bin/tsc'), ['--version'], { encoding: 'utf8' })
    if (!printed.startsWith(`Version ${this.packages.typescript}`)) {
      throw new Error(`The project asked for TypeScript ${this.packages.typescript}, but its tsc prints: ${printed}`)
    }
  }

  /** Installs each of injig's dependencies at the lowest version that injig accepts. Fails if that is under `FLOOR_AGE`. */
  installFloors() {
    const { dependencies } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))
    const { typescript, ...ranged } = dependencies
    // injig pins TypeScript exactly, and that version may be younger. npm keeps it once it is installed.
    const manifest = JSON.parse(readFileSync(join(this.folder, 'package.json'), 'utf8'))
    this.write('package.json', { dependencies: { typescript } })
    sh(this.folder, 'npm', ['install', ...INSTALL_FLAGS, '--loglevel=error'])
    this.write('package.json', { ...manifest, dependencies: { typescript } })

    const floors = Object.entries(ranged).map(([name, range]) => [name, /\d+\.\d+\.\d+/.exec(range)[0]])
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

  /** Copies a folder of tests. Leaves out each file that imports a runner, or sinon, which this cell does not have. */
  copyTests(name) {
    const isUsable = path =>
      !path.endsWith('.ts') ||
      Object.entries(NEEDS).every(([need, pattern]) => this.packages[need] || !pattern.test(readFileSync(path, 'utf8')))
    cpSync(join(checkout, 'test', name), join(this.folder, name), { recursive: true, filter: isUsable })
  }

  /** Runs the behaviour suite, test/spec. */
  runSpec(runner) {
    this.copyTests('spec')
    if (runner === 'vitest' || runner === 'jest') this.runTests(runner, ['spec/'])
    else this.#runSpecOnNode(runner)
  }

  /** Mocha and node:test leave the loading to Node, which finds `#runner` in package.json. */
  #runSpecOnNode(runner) {
    cpSync(join(checkout, 'test/support'), join(this.folder, 'support'), { recursive: true })
    const manifest = JSON.parse(readFileSync(join(this.folder, 'package.json'), 'utf8'))
    this.write('package.json', { ...manifest, imports: { '#runner': `./support/runner.${runner}.ts` } })
    this.write('tsconfig.json', TSCONFIG)
    const files = readdirSync(join(this.folder, 'spec')).flatMap(name =>
      name.endsWith('.test.ts') ? `spec/${name}` : [],
    )
    const command =
      runner === 'mocha'
        ? ['node_modules/mocha/bin/mocha.js', '--require=tsx', '--require=injig/register', '--reporter=dot']
        : ['--import=tsx', '--import=injig/register', '--test', '--test-concurrency=2', '--test-reporter=dot']
    sh(this.folder, this.node, [...command, ...files])
  }

  /** Runs tests that import their runner as `#runner`. */
  runTests(runner, paths) {
    cpSync(join(checkout, `test/support/runner.${runner}.ts`), join(this.folder, 'runner.ts'))
    this.write('tsconfig.json', TSCONFIG)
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

  /** Compiles test/types against injig's declarations. Those are checked too, so an import of a missing package fails. */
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
