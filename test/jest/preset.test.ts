import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { babelConfig, checkoutTest, jestConfig, shop, tsconfig } from './shop.js'

function shopProject(config: object, files: Record<string, string> = {}, without: string[] = []) {
  const project = createProject({
    ...shop(),
    ...jestConfig(config),
    'checkout.test.ts': checkoutTest,
    'tsconfig.json': tsconfig({ module: 'commonjs' }),
    ...files,
  })
  for (const link of without) rmSync(join(project.root, 'node_modules', link))
  return project
}

const preset = { preset: 'injig' }
const illTyped = {
  'typed.test.ts': `import { it } from '@jest/globals'\nit('is ill typed', () => { const n: number = 'one'; void n })`,
}

describe('choice of compiler', () => {
  it("takes @swc/jest first, with tsconfig's decorator settings, and leaves JavaScript to babel-jest", async () => {
    const project = shopProject(
      preset,
      {
        ...illTyped,
        'tsconfig.json': '{ "extends": "./base.json" } // a comment',
        'base.json': tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true, target: 'es2021' }),
        'decorators.test.ts': `
        import 'reflect-metadata'
        const mark = (..._: unknown[]) => {}
        @mark class Marked { unset!: string; constructor(@mark text: string) {} }
        it('emits metadata', () => expect(Reflect.getMetadata('design:paramtypes', Marked)).toEqual([String]))
        it('assigns fields', () => expect(Object.keys(new Marked(''))).toEqual([]))`,
        'view.test.tsx': `
        import { harness } from 'injig/jest'
        import type { PriceList } from './prices'
        jest.mock('react/jsx-runtime', () => ({ jsx: (_: string, props: object) => props }), { virtual: true })
        harness().it('reads TSX', (prices: PriceList) => { expect(<b title={prices.of('tea')} />).toEqual({ title: 350 }) })`,
        'script.test.js': `
        const { tax } = require('./tax')
        jest.mock('./tax', () => ({ tax: () => 1 }))
        it('hoists in JavaScript', () => expect(tax()).toBe(1))`,
      },
      ['babel-jest'],
    )
    const { tests, status, output } = await project.jest(['--runInBand'])
    expect(status, output).toBe(0)
    expect(tests).toHaveLength(6)
  })

  it('takes ts-jest next, which still checks types', async () => {
    const { statuses, output } = await shopProject(preset, illTyped, ['@swc']).jest(['--runInBand'])
    expect(statuses, output).toEqual({ charges: 'passed' })
    expect(output).toMatch(/typed.test.ts:2:\d+.*TS2322/)
  })

  it('takes babel-jest where Babel is configured', async () => {
    const project = shopProject(preset, { 'babel.config.json': babelConfig }, ['@swc', 'ts-jest'])
    const { statuses, output } = await project.jest()
    expect(statuses, output).toEqual({ charges: 'passed' })
  })

  it('gives the install command when there is none', async () => {
    const { output } = await shopProject(preset, {}, ['@swc', 'ts-jest']).jest()
    expect(output).toContain('npm install --save-dev @swc/jest @swc/core')
  })

  it("refuses a compiler's options in the place of its own", async () => {
    const project = shopProject({ transform: { '\\.ts$': ['injig/jest-transform', { isolatedModules: true }] } })
    const { output } = await project.node(['node_modules/jest/bin/jest.js', '--cacheDirectory=.cache'])
    expect(output).toContain("{ with: 'ts-jest', options:")
  })
})

describe('missing metadata', () => {
  const transform = { '^.+\\.(t|j)s$': '@swc/jest' }

  it('names the preset where there is none', async () => {
    const { tests } = await shopProject({ transform }).jest()
    expect(tests[0].failureMessages[0]).toContain("preset: 'injig'")
    expect(tests[0].failureMessages[0]).not.toContain('hides')
  })

  it("says that the project's own transform hides the preset's", async () => {
    const { tests } = await shopProject({ ...preset, transform }).jest()
    expect(tests[0].failureMessages[0]).toMatch(/`transform`.*hides[\s\S]*injig\/jest-transform/)
  })

  it('blames neither for a class that the compile step does not read', async () => {
    const { tests } = await shopProject(preset, {
      'legacy.js': 'exports.Legacy = class Legacy { constructor(unknown) {} }',
      'checkout.test.ts': `
        import { harness } from 'injig/jest'
        import { Legacy } from './legacy'
        harness().it('asks', [Legacy], legacy => {})`,
    }).jest()
    expect(tests[0].failureMessages[0]).toContain('outside node_modules')
  })
})

describe('choice of tests', () => {
  const copies = Object.fromEntries([1, 2, 3].map(n => [`copy${n}.test.ts`, checkoutTest]))

  it('finds the tests related to a file that is imported only as a type', async () => {
    const project = shopProject(preset, {
      'spelled.test.ts': "import type { PriceList } from './prices.js'",
      'unrelated.test.ts': "import './tax'",
    })
    const { output } = await project.node([
      'node_modules/jest/bin/jest.js',
      '--listTests',
      '--findRelatedTests',
      'prices.ts',
      '--cacheDirectory=.cache',
    ])
    expect(output.match(/\w+\.test\.ts/g)?.sort()).toEqual(['checkout.test.ts', 'spelled.test.ts'])
  })

  it('runs shards, in worker processes and in worker threads', async () => {
    const project = shopProject(preset, copies)
    for (const flags of [['--shard=1/2'], ['--shard=2/2', '--workerThreads']]) {
      const { tests, output } = await project.jest([...flags, '--maxWorkers=2', '--no-cache'])
      expect(
        tests.map(test => test.status),
        output,
      ).toEqual(['passed', 'passed'])
    }
  })
})

it('follows moduleNameMapper', async () => {
  const project = shopProject(
    {
      ...preset,
      moduleNameMapper: { '^@shop/(.*)$': ['<rootDir>/missing/$1', '<rootDir>/$1'], '^(\\.{1,2}/.*)\\.js$': '$1' },
    },
    { 'checkout.test.ts': checkoutTest.replace('./gateway', '@shop/gateway').replace('./checkout', './checkout.js') },
  )
  const { statuses, output } = await project.jest()
  expect(statuses, output).toEqual({ charges: 'passed' })
})
