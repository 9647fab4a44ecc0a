/** The guards as a user meets them, in each mode and on each runner. Their honest neighbours are in test/spec. */
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { filesIn } from '../../support/files.js'
import { checkout, createProject } from '../../support/project.js'

const fixtures = {
  ...filesIn('test/runs/guards/fixtures'),
  'checkout.ts': filesIn('test/spec/fixtures')['checkout.ts'],
}

/** The matrix has projects without it. */
const hasSinon = existsSync(join(process.env.INJIG_TEST_MODULES ?? join(checkout, 'node_modules'), 'sinon'))

const CONFIGS = {
  'vitest.config.mjs': `import injig from 'injig/vite'
    export default { plugins: [injig()], resolve: { alias: { '#runner': import.meta.dirname + '/runner.ts' } } }`,
  'jest.config.js': `module.exports = {
    preset: 'injig', moduleNameMapper: { '^#runner$': '<rootDir>/runner.ts' }, testPathIgnorePatterns: ['vitest-only'] }`,
}

const placeOf = (file, text) => `${file}:${fixtures[file].split('\n').findIndex(line => line.includes(text)) + 1}`

const WRONG = [
  ['takes an interface for its subject', 'nothing-real', 'parameter "till" (Till) is a mock', 'Ask for Checkout'],
  ['takes one in a bag', 'nothing-real', 'member "till"'],
  ['takes one beside an eager object', 'nothing-real'],
  ['takes a class that a hook mocks', 'nothing-real', 'remove the Mocked<Prices>'],
  [
    'stubs the wrong method',
    'unused-stub',
    'Gateway.refund is stubbed, but was never called',
    placeOf('wrong.test.ts', '// the wrong method'),
    "Gateway.charge(300), Log.record('')",
  ],
  ['stubs it once', 'unused-stub', 'No mock was called'],
  ['stubs too late', 'unused-stub', 'called only before that'],
  ['stubs what a constructor has called', 'unused-stub', 'in beforeEach'],
  ['stubs a spy', 'unused-stub', 'Prices.discount', "Prices.of('tea')"],
  ['stubs in a concurrent test', 'unused-stub', 'Gateway.refund'],
  ['has its refusal caught', 'unstubbed', 'Gateway.charge(300) was called, but is not stubbed'],
  ['takes a refusal for the error that it expects', 'unstubbed'],
  ['watches a mock beside a bridge', 'unused-mock', 'Checkout comes from another container'],
  ['does so with listed keys', 'unused-mock'],
  ['overrides beside a bridge', 'unused-binding'],
  ['watches one beside a shared object', 'unused-mock'],
  ['watches one in a bag', 'unused-mock'],
]

const LATE = [
  `Log.record('by a timer') was called after the test "leaves a timer" had ended`,
  `Log.record('') was called after the test "asserts too early" had ended`,
  `Log.record('') was called after the test "drops a promise" had ended`,
  `Log.record('plain') was called after the test "is a plain test" had ended`,
  `Log.record('concurrent') was called after the test "is concurrent" had ended`,
  `Log.record('last') was called after the test "is the last" had ended`,
]
const lateCallsIn = text => [...new Set(text.match(/(?<=\[late-call]: ).*the test ".*/g))].sort()

describe.each(['vitest', 'jest'])('%s', runner => {
  let strict
  let lenient
  let files
  const failureOf = title => strict.tests.find(each => each.title === title).failureMessages.join('\n')

  beforeAll(async () => {
    const project = createProject({
      ...fixtures,
      ...CONFIGS,
      'runner.ts': filesIn('test/support')[`runner.${runner}.ts`],
    })
    const oneWorker = runner === 'jest' ? '--runInBand' : '--maxWorkers=1'
    strict = await project[runner]([oneWorker], { GUARDS: 'strict' })
    files = JSON.parse(project.read('report.json')).testResults
    lenient = await project[runner]([oneWorker, 'wrong.test', 'late.test'])
  })
  const file = name => files.find(each => each.name.endsWith(name))

  describe("under 'strict'", () => {
    it.for(WRONG)('fails a test that %s', ([title, code, ...texts]) => {
      expect(failureOf(title).match(/(?<=^InjigError: \[)[\w-]+/)?.[0]).toBe(code)
      for (const text of texts) expect(failureOf(title)).toContain(text)
    })

    it('fails no other, and prints no warning', () => {
      const failed = file('wrong.test.ts').assertionResults.filter(each => each.status === 'failed')
      expect(failed.map(each => each.title).sort()).toEqual(WRONG.map(([title]) => title).sort())
      expect(strict.output).not.toContain('injig warning')
    })

    it('fails the file of a late call, and names the test that made it', () => {
      const { status, message, assertionResults } = file('late.test.ts')
      expect([status, ...new Set(assertionResults.map(each => each.status))]).toEqual(['failed', 'passed'])
      expect(lateCallsIn(message)).toEqual(LATE.toSorted())
      expect(message).toContain('Write: await checkout.pay(…)')
    })

    it.runIf(hasSinon)("does the same with sinon's spies", () => {
      expect(failureOf('stubs with sinon')).toContain('[unused-stub]: Gateway.charge is stubbed')
      expect(failureOf('stubs some calls with sinon')).toContain(placeOf('sinon.test.ts', '// some calls'))
      expect(failureOf('asserts on a real class with sinon')).toContain('write: Mocked<Prices>')
      expect(strict.output).toContain('was called after the test "leaves a timer with sinon" had ended')
    })

    it('judges each attempt by itself', () => {
      expect(file('retries.test.ts')).toMatchObject({ status: 'passed' })
    })

    it.runIf(runner === 'vitest')('keeps the calls for onTestFailed, and lets a test skip itself', () => {
      expect(file('vitest-only.test.ts').assertionResults.flatMap(each => each.failureMessages)).toEqual([])
      expect(strict.statuses['skips itself after a stub']).toBe('skipped')
    })
  })

  it('by default fails none of them, and warns once of each that has the wrong objects or a late call', () => {
    expect(lenient.status, lenient.output).toBe(0)
    const warned = [...lenient.output.matchAll(/injig warning \[([\w-]+)].*\n {2}test "(.*?)"/g)]
    const expected = WRONG.filter(([, code]) => code !== 'unused-stub' && code !== 'unstubbed')
    expect(warned.map(([, code, title]) => [title, code])).toEqual(expected.map(([title, code]) => [title, code]))
    expect(lateCallsIn(lenient.output)).toEqual(expect.arrayContaining(LATE.slice(0, -1)))
    expect(lenient.output).not.toContain('by a second timer')
  })

  it.for([
    ['fails with an unused stub', 'Gateway.refund is stubbed, but was never called'],
    ['fails with nothing real', '[nothing-real]', 'nothing was real'],
    ['fails for want of an await', 'Write: await checkout.pay(…)'],
    ['stubs a real class', 'parameter "prices" (Prices) is real', 'write: Mocked<Prices>'],
    ['asserts on a real class', 'write: Mocked<Prices>'],
    ['reads the data of a mock that nothing got', '[unused-mock]'],
    ['gives a helper a mock that nothing got', '[unused-mock]'],
    ['imports harness from injig', "import { harness } from 'injig/vitest'"],
    ['reads an absent key', 'Switches.admin → undefined'],
    ['reads one strictly', '[unstubbed]: Switches.admin was read'],
  ])('explains a test that %s', ([title, ...texts]) => {
    for (const text of texts) expect(failureOf(title)).toContain(text)
  })

  it('says what to type for a type used as a value', () => {
    expect(strict.output).toContain('Write: bind<Gateway>()')
  })

  it('prints each error once, with no dump of its fields', () => {
    expect(strict.output).toContain('[unused-stub]')
    expect(strict.output).not.toContain('Serialized Error')
  })
})
