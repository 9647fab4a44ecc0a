import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { filesIn } from '../support/files.js'
import { checkout, createProject, vitestConfig } from '../support/project.js'

const read = (path: string) => readFileSync(join(checkout, path), 'utf8')

const tsconfig = (emitDecoratorMetadata: boolean) =>
  JSON.stringify({
    compilerOptions: { strict: true, target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata },
  })

const JEST_PROJECTS = [
  { preset: 'injig', testPathIgnorePatterns: ['untyped'] },
  { preset: 'injig', rootDir: 'untyped' },
]

function run(runner: 'vitest' | 'jest') {
  const project = createProject({
    ...filesIn('test/nest/fixtures'),
    'runner.ts': read(`test/support/runner.${runner}.ts`),
    'faults.ts': read('test/spec/faults.ts'),
    'package.json': JSON.stringify({ imports: { '#runner': './runner.ts' } }),
    'tsconfig.json': tsconfig(true),
    'untyped/tsconfig.json': tsconfig(false),
    'vitest.config.mjs': vitestConfig('isolate: false, maxWorkers: 1, testTimeout: 30_000'),
    'jest.config.json': JSON.stringify({ projects: JEST_PROJECTS, testTimeout: 30_000 }),
  })
  // Nest 12 is ESM, which Jest can require only so.
  return runner === 'vitest'
    ? project.vitest()
    : project.jest(['--runInBand'], { NODE_OPTIONS: '--experimental-vm-modules' })
}

describe.each(['vitest', 'jest'] as const)('%s', runner => {
  let result
  beforeAll(async () => {
    result = await run(runner)
  }, 240_000)
  const failureOf = (title: string) =>
    result.tests.find(test => test.title === `fails: ${title}`).failureMessages.join()

  it('runs Nest applications', () => {
    const unexpected = result.tests.filter(
      ({ title, status }) => status !== (/^fails:/.test(title) ? 'failed' : 'passed'),
    )
    expect(
      unexpected.map(test => test.fullName),
      result.output,
    ).toEqual([])
    expect(result.output).toMatch(/Test (Files|Suites):? +2 failed( \||,) 5 passed/)
    expect(result.output).not.toMatch(/Unhandled|did not exit/)
  })

  it('keeps the guards', () => {
    expect(failureOf('unused mock')).toMatch(/unused-mock.*Mocked<Stranger>/)
    expect(failureOf('a near miss')).toContain('Did you mean Mocked<Store>?')
    expect(failureOf('unused binding')).toMatch(/unused-binding.*UNKNOWN/)
  })

  it("lists Nest's objects in a failure", () => {
    expect(failureOf('report')).toMatch(/real: .*Store.*\n +mocked: Mailer\n/)
    expect(failureOf('report')).not.toMatch(/ModuleRef|Reflector/)
  })

  it('refuses what cannot reach a shared application', () => {
    expect(failureOf('mock in a shared application')).toMatch(/shared-mock.*Mailer/)
    expect(failureOf('binding in a shared application')).toMatch(/shared-mock.*Store/)
    expect(failureOf('spy on a shared route')).toMatch(/shared-mock.*Gate/)
    expect(failureOf('spy on shared middleware')).toMatch(/shared-mock.*Stamp/)
    expect(failureOf("spy on a shared setup's guard")).toMatch(/shared-mock.*Door/)
    expect(failureOf('spy on a shared filter')).toMatch(/shared-mock.*Net/)
  })
})
