import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { filesIn } from '../support/files.js'
import { checkout, createProject, vitestConfig } from '../support/project.js'

const read = (path: string) => readFileSync(join(checkout, path), 'utf8')

/** Runs a folder of Nest fixtures. `unexpected` names each test that failed, or that passed though its title says "fails:". */
export async function runFixtures(folder: string, runner: 'vitest' | 'jest') {
  const compilerOptions = { strict: true, target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: true }
  const project = createProject({
    ...filesIn(folder),
    'runner.ts': read(`test/support/runner.${runner}.ts`),
    'faults.ts': read('test/spec/faults.ts'),
    'package.json': JSON.stringify({ imports: { '#runner': './runner.ts' } }),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'vitest.config.mjs': vitestConfig('maxWorkers: 1, testTimeout: 30_000, hookTimeout: 30_000'),
    'jest.config.json': JSON.stringify({ preset: 'injig', testTimeout: 30_000 }),
  })
  // Nest 12 is ESM, which Jest can require only with this flag.
  const result = await (runner === 'vitest'
    ? project.vitest()
    : project.jest(['--runInBand'], { NODE_OPTIONS: '--experimental-vm-modules' }))
  const unexpected = result.tests.filter(
    ({ title, status }) => status !== (/^fails:/.test(title) ? 'failed' : 'passed'),
  )
  return { ...result, unexpected: unexpected.map(test => test.fullName) }
}
