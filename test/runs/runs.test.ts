/** What only shows from outside: failing tests, run for real by each runner. */
import { readdirSync, readFileSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { createProject } from '../support/project.js'

const read = path => readFileSync(new URL(path, import.meta.url), 'utf8')

function projectFor(runner) {
  const fixtures = readdirSync(new URL('fixtures', import.meta.url)).map(name => [
    name.replace(/^(\w+)\.ts/, '$1.test.ts'),
    read(`fixtures/${name}`),
  ])
  const config = {
    vitest: {
      'vitest.config.mjs': `import injig from 'injig/vite'
        export default { plugins: [injig()], resolve: { alias: { '#runner': import.meta.dirname + '/runner.ts' } } }`,
    },
    jest: {
      'jest.config.js':
        "module.exports = { preset: 'injig', moduleNameMapper: { '^#runner$': '<rootDir>/runner.ts' } }",
    },
  }
  return createProject({
    ...Object.fromEntries(fixtures),
    ...config[runner],
    'runner.ts': read(`../support/runner.${runner}.ts`),
  })
}

const withoutStack = text => text.replace(/\n\s+at .*/g, '').trim()

describe.each(['vitest', 'jest'])('%s', runner => {
  let project
  let run
  const test = title => run.tests.find(each => each.title === title)
  const failures = title => test(title).failureMessages.map(withoutStack).join('\n')

  beforeAll(async () => {
    project = projectFor(runner)
    run = await project[runner](runner === 'jest' ? ['--runInBand'] : [])
  })

  it('says of each fault what, how, where and what to type', async () => {
    const titles = [...read('fixtures/faults.ts').matchAll(/[)t]\(\s*'([a-z]+ [a-z ]+)',/g)].map(match => match[1])
    const messages = titles.map(title => `# ${title}\n${failures(title).replace(/\n\ninjig:[\s\S]*/, '')}\n`)
    await expect(messages.join('\n')).toMatchFileSnapshot('faults.txt')
  })

  const whole = 'start db,start app,stop app,stop db'
  const appNotStopped = 'start db,start app,stop db'
  it.for([
    ['a failing body', whole, ['in the body']],
    ['a thrown string', whole, ['just text']],
    ['a timeout in the body', whole, [/timeout|timed out|STACK_TRACE_ERROR/i]],
    ['a failing constructor', whole, ['the constructor of Broken failed: in a constructor']],
    ['a failing factory', 'start db,stop db', ['the factory of App failed: in a factory']],
    ['a failing start hook', 'start db,stop db', ['a start hook of Db failed: in a start hook']],
    ['a failing body and stop hook', appNotStopped, ['in the body', 'App failed to stop: in a stop hook']],
    ['a timeout during start', whole, [/timeout|timed out|STACK_TRACE_ERROR/i]],
    ['a failure after the timeout', 'start db,stop db', ['the factory of App failed: too late']],
    ['a stop that never ends, under fake timers', appNotStopped, ['App did not stop within 100 ms']],
    ['an expected failure with a failing stop hook', appNotStopped, ['in a stop hook']],
    ['a failing plain test', whole, ['in the body']],
    ['a failing beforeEach', whole, ['in beforeEach']],
    ['a failing afterEach', whole, ['in afterEach']],
    ['an expected failure', whole, []],
    ...(runner === 'vitest'
      ? [
          ['a skip from inside', whole, []],
          ['a skip with a failing stop hook', appNotStopped, ['in a stop hook']],
        ]
      : []),
  ])('stops what started before the next test, and loses no error, after %s', ([title, events, errors]) => {
    expect(JSON.parse(project.read('events.json'))[title].join()).toBe(events)
    expect(test(title).status === 'failed').toBe(errors.length > 0)
    for (const error of errors) expect(failures(title)).toMatch(error)
  })

  it('does so for concurrent tests and retries, and outlives a reset of modules', () => {
    expect(run.statuses).toMatchObject({
      passes: 'passed',
      fails: 'failed',
      'times out': 'failed',
      'all are stopped, after their hooks': 'passed',
      'has a fresh injector for each attempt': 'passed',
      'still has the bound token': 'passed',
    })
    expect(failures('fails to stop')).toContain('in a stop hook')
  })

  it('retains nothing of a finished test', () => {
    expect(failures('keeps nothing of a finished test')).toBe('')
  })

  it("adds to a failing test's own error and diff what was made up, real and mocked", () => {
    expect(failures('forgets a stub').split('\n\ninjig:\n')[1].split('\n')).toEqual([
      '  not stubbed, so the result was made up:',
      '    Gateway.charge(300) → Promise<undefined>',
      '  real: Checkout, Prices',
      "  mocked: Gateway, Named<'main', Audit>",
    ])
    expect(run.output).toMatch(/- +"receipt": "r1",\n\s*\+ +"receipt": undefined/)
    expect(run.output).toContain('Gateway.charge(300) → Promise<undefined>')
    expect(failures('watches the wrong mock')).toContain("Did you mean Mocked<Named<'main', Audit>>?")
    expect(run.output).toContain('odd')
  })

  it('names an unstubbed call under strictMocks, and the indicator that stays unhealthy', () => {
    expect(failures('is strict')).toContain('Gateway.charge(300)')
    expect(failures('never gets healthy')).toContain('gave up waiting for health, which is unhealthy: "database"')
  })

  it('lets right tests pass, and prints nothing for them', async () => {
    const pattern = 'passes (in|a)|builds nothing|uses its|allows what'
    const right = await project[runner](['reports', '-t', pattern])
    expect([right.status, right.tests.filter(each => each.status === 'passed').length]).toEqual([0, 6])
    expect(right.output).not.toContain('injig:')
  })
})

it('names the set-up line if the plugin is missing, while the explicit form runs', async () => {
  const { tests } = await createProject({
    'a.test.ts': `
      import { expect, it as plain } from 'vitest'
      import { bind, harness, mocked, token } from 'injig/vitest'
      const Gateway = token<{ charge(): void }>('Gateway')
      class Typed { constructor(readonly gateway: { charge(): void }) {} }
      class Listed extends Typed { static inject = [Gateway] as const }
      const { it } = harness()
      it('typed test', (typed: Typed) => {})
      it('typed class', [Typed], typed => {})
      plain('typed binding', () => { bind<Typed>() })
      it('explicit', [Listed, mocked(Gateway)], (listed, gateway) => {
        listed.gateway.charge()
        expect(gateway.charge).toHaveBeenCalled()
      })
      it.with(bind('a').toValue(1), bind('a').toValue(2))('twice', () => {})`,
  }).vitest()
  expect(tests.map(test => test.status)).toEqual(['failed', 'failed', 'failed', 'passed', 'failed'])
  for (const test of tests.slice(0, 3))
    expect(test.failureMessages[0]).toMatch(/\[missing-metadata][\s\S]*plugins: \[injig\(\)]/)
  expect(tests[4].failureMessages[0]).toContain('a.test.ts:15 and a.test.ts:15')
})
