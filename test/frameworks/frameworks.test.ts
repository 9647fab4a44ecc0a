import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { filesIn } from '../support/files.js'
import { checkout, createProject, vitestConfig } from '../support/project.js'

const folders = { 'with-metadata': true, 'without-metadata': false }

/** The fixtures twice over, each copy under its own tsconfig. */
function copies(runner: 'vitest' | 'jest') {
  const adapter = readFileSync(join(checkout, `test/support/runner.${runner}.ts`), 'utf8')
  const copy = (folder: string, emitDecoratorMetadata: boolean) => ({
    ...filesIn('test/frameworks/fixtures', folder),
    [`${folder}/runner.ts`]: adapter,
    [`${folder}/package.json`]: JSON.stringify({ imports: { '#runner': './runner.ts' } }),
    [`${folder}/tsconfig.json`]: JSON.stringify({
      compilerOptions: { strict: true, target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata },
    }),
  })
  return Object.assign({}, ...Object.entries(folders).map(entry => copy(...entry)))
}

function expectAllPassed({ status, output, tests }) {
  expect(status, output).toBe(0)
  expect(tests.filter(test => test.title === 'is compiled as its folder says')).toHaveLength(2)
}

it('injects real NestJS, Inversify and tsyringe classes under Vitest', async () => {
  const project = createProject({ ...copies('vitest'), 'vitest.config.mjs': vitestConfig() })
  expectAllPassed(await project.vitest())
})

it('injects real NestJS, Inversify and tsyringe classes under Jest', async () => {
  const transform = { '\\.js$': ['injig/jest-transform', { with: '@swc/jest' }] }
  const projects = Object.keys(folders).map(rootDir => ({ rootDir, preset: 'injig', transform }))
  const project = createProject({ ...copies('jest'), 'jest.config.json': JSON.stringify({ projects }) })
  expectAllPassed(await project.jest(['--runInBand']))
})
