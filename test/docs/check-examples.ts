import { beforeAll, expect, it } from 'vitest'
import { createNodeProject } from '../support/node-runners.js'
import { vitestConfig } from '../support/project.js'

const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  target: 'es2022',
  module: 'preserve',
  types: ['node'],
}

/** Declares the tests that compile these examples, and run each under the runner that it imports. */
export function checkExamples(examples) {
  let project
  beforeAll(async () => {
    project = createNodeProject({
      ...Object.fromEntries(examples.map(({ path, code }) => [path, code])),
      'package.json': '{ "type": "module" }',
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'vitest.config.js': vitestConfig(),
      'jest.config.json': '{ "preset": "injig" }',
    })
    for (const { path } of examples.filter(({ path }) => path.endsWith('.prisma'))) {
      const generate = ['node_modules/prisma/build/index.js', 'generate', '--schema', path]
      const { status, output } = await project.node(generate, { CHECKPOINT_DISABLE: '1' })
      expect(status, output).toBe(0)
    }
  })

  it('gives each example a file of its own', () => {
    const paths = examples.map(({ path }) => path)
    expect(paths).toEqual([...new Set(paths)])
  })

  it('compiles the examples', async () => {
    expect(await project.node(['node_modules/typescript/bin/tsc'])).toEqual({ status: 0, output: '' })
  })

  it.each(['vitest', 'jest'])('passes the examples for %s', async runner => {
    const paths = examples.filter(each => each.runner === runner && !each.failure).map(({ path }) => path)
    expect(paths).not.toEqual([])
    const { status, output } = await project[runner](paths)
    expect(status, output).toBe(0)
    expect(output).toMatch(new RegExp(`Test (Files|Suites:) +${paths.length} passed`))
  })

  it.each(examples.filter(each => /mocha|node-test/.test(each.runner)))('passes $path', async ({ runner, path }) => {
    const { status, output, results } = await project.test(runner, [path])
    expect([status, results.length > 0], output).toEqual([0, true])
  })

  it.each(examples.filter(each => each.failure))('fails $path as its page says', async ({ runner, path, failure }) => {
    const { tests, output } = await project[runner]([path])
    expect(tests.map(test => test.status)).toEqual(['failed'])
    for (const line of failure.split('\n')) expect(output).toContain(line.trim())
  })
}
