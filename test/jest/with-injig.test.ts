import { expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { babelConfig, checkoutTest, shop, tsconfig } from './shop.js'

/** A framework's own transformer. It shows by what it replaces that it ran, and with which options. */
const FRAMEWORK = `const swc = require('@swc/jest').createTransformer({ jsc: { parser: { syntax: 'typescript' } } })
exports.createTransformer = ({ name }) => ({
  process: (source, ...rest) => swc.process(source.replace('UNCOMPILED', name), ...rest),
})`

const suite = (folder, compiledBy) => ({
  ...shop(folder),
  [`${folder}/checkout.test.ts`]: `${checkoutTest.replace("'charges'", `'${folder}'`)}
    expect([String('UNCOMPILED'), require('./script')]).toEqual(${JSON.stringify(compiledBy)})`,
  [`${folder}/script.js`]: "module.exports = 'UNCOMPILED'",
})

const untouched = ['UNCOMPILED', 'UNCOMPILED']

it('goes in front of whatever transform a configuration has', async () => {
  const framework = name => `['<rootDir>/../framework.js', { name: '${name}' }]`
  const configs = {
    own: `withInjig({ transform: { '\\\\.[jt]s$': ${framework('own')} } })`,
    promised: `withInjig(withInjig(Promise.resolve({ transform: { '\\\\.ts$': ${framework('promised')} } })))`,
    made: `withInjig(async () => ({ preset: './shared-preset.js' }))`,
    typed: `withInjig(() => ({ preset: 'ts-jest' }))`,
    both: `withInjig({ preset: 'injig' })`,
    bare: 'withInjig({})',
  }
  const project = createProject({
    'framework.js': FRAMEWORK,
    'jest.config.js': `module.exports = { projects: ${JSON.stringify(Object.keys(configs).map(name => `<rootDir>/${name}`))} }`,
    ...Object.fromEntries(
      Object.entries(configs).map(([name, config]) => [
        `${name}/jest.config.js`,
        `const { withInjig } = require('injig/jest-config')\nmodule.exports = ${config}`,
      ]),
    ),
    ...suite('own', ['own', 'own']),
    ...suite('promised', ['promised', 'UNCOMPILED']),
    ...suite('made', ['preset', 'preset']),
    'made/shared-preset.js': `module.exports = { transform: { '\\\\.[jt]s$': ${framework('preset')} } }`,
    ...suite('typed', untouched),
    'typed/tsconfig.json': tsconfig({ module: 'commonjs', types: ['node'], isolatedModules: true }),
    ...suite('both', untouched),
    ...suite('bare', untouched),
    'bare/babel.config.json': babelConfig,
    'bare/script.js': "export default 0\nmodule.exports = 'UNCOMPILED'",
  })
  const { statuses, output } = await project.jest(['--runInBand'])
  expect(statuses, output).toEqual(Object.fromEntries(Object.keys(configs).map(name => [name, 'passed'])))
  expect(output).not.toContain('Validation')
})

it('wraps inline projects from an ES module, and an entry that comes first is named', async () => {
  const project = createProject({
    ...suite('wrapped', untouched),
    ...suite('hidden', untouched),
    'jest.config.mjs': `import { withInjig } from 'injig/jest-config'
      const transform = { '^.+\\\\.ts$': '@swc/jest' }
      const { projects } = withInjig({ projects: [{ rootDir: 'wrapped', transform }] })
      const inner = withInjig({ rootDir: 'hidden' })
      export default { projects: [...projects, { ...inner, transform: { ...transform, ...inner.transform } }] }`,
  })
  const { statuses, tests, output } = await project.jest(['--runInBand'])
  expect(statuses, output).toEqual({ wrapped: 'passed', hidden: 'failed' })
  const [message] = tests.find(test => test.title === 'hidden').failureMessages
  expect(message).toMatch(/entry "\^.*\(@swc\/jest\) comes first[\s\S]*withInjig\(/)
})

it('refuses what is no configuration', async () => {
  const { output } = await createProject({}).node(['-e', "require('injig/jest-config').withInjig('./jest.config.js')"])
  expect(output).toContain('withInjig() takes a Jest configuration, a promise or a function, not "./jest.config.js"')
})

it('gives swc the settings of the referenced tsconfig that lists each file', async () => {
  const fields = expected => `class Fields { unset!: string }
    it('${expected}', () => expect(Object.keys(new Fields()).length).toBe(${expected === 'defines' ? 1 : 0}))`
  const listing = (include, options) => JSON.stringify({ ...JSON.parse(tsconfig(options)), include })
  const { statuses, output } = await createProject({
    'jest.config.json': '{ "preset": "injig" }',
    'tsconfig.json': JSON.stringify({
      files: [],
      references: ['./tsconfig.app.json', './b', './gone'].map(path => ({ path })),
    }),
    'tsconfig.app.json': listing(['a'], { experimentalDecorators: true, useDefineForClassFields: false }),
    'a/a.test.ts': `${fields('assigns')}\nclass Marked { constructor(@((() => {}) as any) text: string) {} }`,
    'b/tsconfig.json': listing(['.'], {}),
    'b/b.test.ts': fields('defines'),
  }).jest(['--runInBand'])
  expect(statuses, output).toEqual({ assigns: 'passed', defines: 'passed' })
})
