/** The errors, guards and reports of `inject` as a user meets them, and the warnings about doubtful assertions. */
import { beforeAll, describe, expect, it } from 'vitest'
import { filesIn } from '../../support/files.js'
import { createProject } from '../../support/project.js'

const fixtures = {
  ...filesIn('test/runs/inject/fixtures'),
  'checkout.ts': filesIn('test/spec/fixtures')['checkout.ts'],
  ...Object.fromEntries(Object.entries(filesIn('test/runs/fixtures')).filter(([name]) => name.startsWith('resets-'))),
  'vitest.config.mjs': `import injig from 'injig/vite'
    export default { plugins: [injig()], resolve: { alias: { '#runner': import.meta.dirname + '/runner.ts' } } }`,
  'jest.config.js': `module.exports = { preset: 'injig', moduleNameMapper: { '^#runner$': '<rootDir>/runner.ts' },
    testPathIgnorePatterns: ['vitest-only'] }`,
}

const placeOf = (file, text) => `${file}:${fixtures[file].split('\n').findIndex(line => line.includes(text)) + 1}`

const FAIL_WHEN_STRICT = [
  ['takes an interface for its subject', '[nothing-real]', 'variable "till" (Till) is a mock', 'Ask for Checkout'],
  ['stubs the wrong method', '[unused-stub]: Gateway.refund', placeOf('wrong.test.ts', '// the wrong method')],
  ['stubs the wrong method in row 1', '[unused-stub]'],
  ["stubs the wrong method in the harness's it", '[unused-stub]'],
  ['has its refusal caught', '[unstubbed]'],
]

const FAIL_ALWAYS = [
  ['fails an assertion', 'real: Checkout, Prices', 'mocked: Gateway, Log'],
  ['stubs a real class', 'variable "prices" (Prices) is real', 'write: Mocked<Prices>'],
  ['is concurrent', '[concurrent-inject]', "h.it.concurrent('name', (checkout: Checkout) => …)"],
  ["is concurrent in the harness's it", '[concurrent-inject]', '(checkout: Checkout) => …'],
  ['asserts on that mock', '[unused-mock]', placeOf('wrong.test.ts', '// nothing receives it')],
  ['has the only subject of its block', '[unused-mock]'],
  ["would lose a harness's modules", '[planned-otherwise]', 'lacks its option "modules"'],
  ['lacks a binding', '[missing-binding]', 'variable "port" (number)'],
]

const titlesOf = rows => rows.map(([title]) => title).sort()
const warningsIn = ({ output }) =>
  [...output.matchAll(/injig warning \[([\w-]+)].*\n {2}test "(.*?)"/g)].map(([, code, title]) => [title, code])

describe.each(['vitest', 'jest'])('%s', runner => {
  let strict
  let lenient
  let files
  const file = name => files.find(each => each.name.endsWith(name))
  const failedIn = tests => tests.flatMap(({ status, title }) => (status === 'failed' ? title : [])).sort()

  beforeAll(async () => {
    const project = createProject({ ...fixtures, 'runner.ts': filesIn('test/support')[`runner.${runner}.ts`] })
    const oneWorker = runner === 'jest' ? '--runInBand' : '--maxWorkers=1'
    strict = await project[runner]([oneWorker], { GUARDS: 'strict' })
    files = JSON.parse(project.read('report.json')).testResults
    lenient = await project[runner]([oneWorker, 'wrong.test'])
  })

  it.for([...FAIL_WHEN_STRICT, ...FAIL_ALWAYS])('explains a test that %s', ([title, ...texts]) => {
    const failure = strict.tests.find(each => each.title === title).failureMessages.join('\n')
    for (const text of texts) expect(failure).toContain(text)
  })

  it('fails no other test, and by default only those that are sure to be wrong', () => {
    expect(failedIn(file('wrong.test.ts').assertionResults)).toEqual(titlesOf([...FAIL_WHEN_STRICT, ...FAIL_ALWAYS]))
    expect(failedIn(lenient.tests)).toEqual(titlesOf(FAIL_ALWAYS))
    expect(warningsIn(lenient)).toEqual([['takes an interface for its subject', 'nothing-real']])
  })

  it('warns of a mock that no subject of its block receives', () => {
    const warned = [...lenient.output.matchAll(/nothing in any test of its block receives (\S+),.*\n +(.*)/g)]
    expect(warned.map(([, ...parts]) => parts)).toEqual([
      ['Mocked<Order>', placeOf('wrong.test.ts', '// no subject receives it')],
    ])
  })

  it('fails the file of a test that drops a promise', () => {
    expect(file('late.test.ts').message).toContain('Write: await checkout.pay(…)')
  })

  it('loads the classes of variables before the modules are reset', () => {
    expect(file('resets.test.ts')).toMatchObject({ status: 'passed' })
  })

  it.runIf(runner === 'vitest')("works with Vitest's fixtures, context and retries", () => {
    expect(failedIn(file('vitest-only.test.ts').assertionResults)).toEqual(['stubs in vain beside a fixture'])
  })

  it('fills and guards the variables of a helper file', () => {
    expect(failedIn(file('imported.test.ts').assertionResults)).toEqual(['stubs an imported mock in vain'])
  })

  it("warns of doubtful assertions under 'strict', and fails none", () => {
    const { status, assertionResults } = file('doubtful.test.ts')
    const codeFor = title =>
      /bare/.test(title) ? 'bare-throw' : /unused/.test(title) ? 'unused-mock' : 'made-up-assertion'
    const titles = assertionResults.map(each => each.title).filter(title => title.startsWith('warns'))
    expect(status).toBe('passed')
    expect(warningsIn(strict)).toEqual(titles.map(title => [title, codeFor(title)]))
    expect(strict.output).toContain(placeOf('doubtful.test.ts', '// made up'))
    expect(strict.output).toContain('Catalogue.offer() → undefined')
  })
})
