/** The preset compiles injig once for each worker. Nothing else about a test file may show it. */
import { expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { checkoutTest, shop } from './shop.js'

const TEST = `${checkoutTest}
const isCompiledOnce = () => !Object.keys(require.cache).some(path => path.endsWith('core.code.js'))

it('has an injig of its own, made of its own globals', async () => {
  const injig = require('injig')
  expect(injig.InjigError.marked).toBeUndefined()
  injig.InjigError.marked = true
  expect(injig.InjigError.prototype).toBeInstanceOf(Error)
  expect(injig.createInjector([])).toBeInstanceOf(Promise)
  process.stdout.write(isCompiledOnce() ? '<once>' : '<plain>')
})

it('gets a new copy when it asks for one', () => {
  const { bind } = require('injig')
  jest.isolateModules(() => expect(require('injig').bind).not.toBe(bind))
  expect(require('injig').bind).toBe(bind)
  jest.resetModules()
  expect(require('injig').bind).not.toBe(bind)
})`

const CONFIGS = {
  plain: {},
  faked: { fakeTimers: { enableGlobally: true }, restoreMocks: true },
  automock: { automock: true, unmockedModulePathPatterns: ['/injig/', '/automock/'] },
  hosted: { testRunner: '<rootDir>/../runner.js', testEnvironment: '<rootDir>/../environment.js' },
  fallback: { runtime: 'jest-runtime' },
}

it.each([['--coverageProvider=babel'], ['--coverageProvider=v8']])('keeps files apart (%s)', async provider => {
  const projects = Object.entries(CONFIGS).map(([rootDir, more]) => ({ preset: 'injig', rootDir, ...more }))
  const files = Object.keys(CONFIGS).map(name => ({
    ...shop(name),
    [`${name}/a.test.ts`]: TEST,
    [`${name}/b.test.ts`]: TEST,
  }))
  const project = createProject({
    ...Object.assign({}, ...files),
    'jest.config.json': JSON.stringify({ projects, coverageReporters: ['json-summary'] }),
    'runner.js':
      "const run = require('jest-circus/runner')\nmodule.exports = (...args) => (run.default ?? run)(...args)",
    'environment.js': "module.exports = class extends require('jest-environment-node').default {}",
  })
  const { status, output, tests } = await project.jest(['--runInBand', '--coverage', provider])
  expect([status, tests.length], output).toEqual([0, 30])
  expect(output.match(/<\w+>/g).sort()).toEqual([...Array(8).fill('<once>'), '<plain>', '<plain>'])
  const covered = Object.keys(JSON.parse(project.read('coverage/coverage-summary.json')))
  expect(covered.filter(path => path.includes('node_modules'))).toEqual([])
  expect(covered.filter(path => path.endsWith('checkout.ts'))).toHaveLength(5)
})

it('keeps no test file in memory', async () => {
  const files = { ...shop(), 'a.test.ts': checkoutTest, 'b.test.ts': checkoutTest }
  const project = createProject({ ...files, 'jest.config.json': '{ "preset": "injig" }' })
  const { status, output, tests } = await project.jest(['--runInBand', '--detectLeaks'])
  expect([status, tests.length], output).toEqual([0, 2])
})
