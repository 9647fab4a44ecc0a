import { expect, it } from 'vitest'
import { createProject, vitestConfig } from '../support/project.js'

const test = (name, imports = '', parameter = 'thing: Thing') => `import { harness } from 'injig/vitest'
${imports}
class Thing {}
harness().it('${name}', (${parameter}) => {})`

it('finds the tests related to a file that holds only types', async () => {
  const project = createProject({
    'vitest.config.mjs': vitestConfig(),
    'ports/index.ts': "export type * from './gateway'",
    'ports/gateway.ts': 'export interface Gateway { charge(): void }',
    'ambient.d.ts': 'export interface Clock { now(): number }\nexport const clock: Clock',
    'checkout.ts': "import type { Gateway } from './ports'\nexport class Checkout { constructor(gateway: Gateway) {} }",
    'direct.test.ts': test('direct', "import type { Gateway } from './ports'", 'gateway: Gateway'),
    'deep.test.ts': test('deep', "import type { Checkout } from './checkout'", 'checkout: Checkout'),
    'declared.test.ts': test('declared', "import type { Clock } from './ambient'", 'clock: Clock'),
    'unrelated.test.ts': test('unrelated'),
  })
  const args = ['node_modules/vitest/vitest.mjs', 'related', '--run', '--reporter=verbose']
  const { output } = await project.node([...args, 'ports/gateway.ts', 'ambient.d.ts'])
  expect(output.match(/✓ \w+/g)?.sort(), output).toEqual(['✓ declared', '✓ deep', '✓ direct'])
})

it('says which project lacks the plugin, and comes before a plugin that removes types', async () => {
  const { statuses, tests, output } = await createProject({
    'vitest.config.mjs': `import injig from 'injig/vite'
      const inline = (name, more) => ({ extends: false, ...more, test: { name, include: [name + '.test.ts'] } })
      const strip = { name: 'strip', enforce: 'pre', transform: code => code.replace('thing: Thing', 'thing') }
      const projects = [
        'packages/*',
        inline('extended', { extends: true }),
        inline('stripped', { plugins: [strip, injig()] }),
        inline('excluded', { plugins: [injig({ include: 'src/**' })] }),
      ]
      export default { plugins: [injig()], test: { projects } }`,
    'packages/shop/package.json': '{ "name": "shop" }',
    'packages/shop/a.test.ts': test('apart'),
    'extended.test.ts': test('extended'),
    'stripped.test.ts': test('stripped').replace('=> {}', "=> { if (!(thing instanceof Thing)) throw 'not injected' }"),
    'excluded.test.ts': test('excluded'),
  }).vitest()
  const failure = title => tests.find(each => each.title === title).failureMessages[0]
  expect(statuses, output).toEqual({ apart: 'failed', extended: 'passed', stripped: 'passed', excluded: 'failed' })
  expect(failure('apart')).toMatch(/the project "shop" does not inherit it[\s\S]*extends: true/)
  expect(failure('excluded')).toContain('`include` and `exclude`')
})
