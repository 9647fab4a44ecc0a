/** When objects are stopped, beside the runner's own hooks. Each case is a file, and all log to one list. */
import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { createProject } from '../../support/project.js'

const read = path => readFileSync(new URL(path, import.meta.url), 'utf8')

/** Runs each case as a test file, and gives the events that it logged. */
async function run(runner, args, cases, config = '') {
  const files = Object.entries(cases).map(([name, code]) => [
    `${name}.test.ts`,
    `${runner === 'vitest' ? "import * as vitest from 'vitest'" : ''}
    import { afterAll, beforeAll, bind, describe, expect, harness, plainIt as it } from '#runner'
    import { Database, h, log, Pool, use } from './support'
    log('# ${name}')
    ${code}`,
  ])
  const project = createProject({
    ...Object.fromEntries(files),
    'support.ts': read('fixtures/support.ts'),
    'runner.ts': read(`../../support/runner.${runner}.ts`),
    'reset.js': "import { beforeEach, vi } from 'vitest'\nbeforeEach(() => void vi.resetModules())",
    'token.ts': 'export const mark = {}',
    'holder.ts': "import { mark } from './token'\nexport class Holder { mark = mark }",
    'jest.config.js': "module.exports = { preset: 'injig', moduleNameMapper: { '^#runner$': '<rootDir>/runner.ts' } }",
    'vitest.config.mjs': `import injig from 'injig/vite'
      const alias = { '#runner': import.meta.dirname + '/runner.ts' }
      export default { plugins: [injig()], resolve: { alias }, test: { fileParallelism: false, ${config} } }`,
  })
  const result = await project[runner](args)
  const sections = project.read('events.log').split('# ').slice(1)
  const events = Object.fromEntries(
    sections.map(text => text.trim().split('\n')).map(([name, ...rest]) => [name, rest.join()]),
  )
  return { ...result, events }
}

const AFTER_ALL = `
  const slow = async () => { await new Promise(resolve => setTimeout(resolve, 20)); log('afterAll') }
  afterAll(slow)
  it('uses', () => use(Pool))
  afterAll(slow)`

const SHARED = {
  first: AFTER_ALL,
  second: AFTER_ALL,
  block: `describe('block', () => {
      const own = harness({ shared: bind(Pool) })
      afterAll(() => log('afterAll'))
      own.it('uses', (pool: Pool) => {})
    })
    it('later', () => log('later'))`,
  failing: `it('uses', () => use(Pool))
    afterAll(() => { throw new Error('in afterAll') })`,
}

describe.each([
  ['jest', 'in band', ['--runInBand']],
  ...['stack', 'list', 'parallel'].map(order => ['vitest', order, ['--no-isolate', `--sequence.hooks=${order}`]]),
])('%s (%s)', (runner, _, args) => {
  it('stops shared objects in each file, after its afterAll hooks, even if one fails', async () => {
    const { events, output } = await run(runner, args, SHARED)
    expect(events).toEqual({
      first: 'open pool,afterAll,afterAll,close pool',
      second: 'open pool,afterAll,afterAll,close pool',
      block: 'open pool,afterAll,close pool,later',
      failing: 'open pool,close pool',
    })
    expect(output).toContain('in afterAll')
  })
})

describe('vitest', () => {
  const around = code => `
    if (!vitest.aroundEach) it('lacks aroundEach', () => log('unsupported'))
    else { ${code} }`
  const ROLLBACK = around(`
    vitest.aroundEach(async run => { await use(Database); await run(); log('rollback') })
    it('one', () => log('one'))
    it('two', () => log('two'))`)
  const CASES = {
    rollback: ROLLBACK,
    'rollback again': ROLLBACK,
    late: around(`describe('block', () => {
        vitest.aroundEach(async run => { await run(); await use(Database); log('resumed') })
        it('one', () => log('one'))
      })
      it('two', () => log('two'))`),
    'failed stop': around(`
      vitest.aroundEach(run => run())
      class Stuck { preDestroy() { throw new Error('cannot stop') } }
      harness().it.fails('fails to stop', (stuck: Stuck) => { throw new Error('expected') })`),
    cleanup: around(`
      const own = harness({ shared: bind(Pool) })
      beforeAll(() => () => log('cleanup'))
      own.it('uses', (pool: Pool) => {})`),
    finished: `it('starts when finished', async ({ onTestFinished }) => {
      onTestFinished(() => use(Database))
      await h.start()
    })`,
    fixtures: `
      const test = vitest.test.extend({ port: async ({}, give) => give(80), unused: async ({}, give) => give(log('unused')) })
      h.beforeEach((database: Database) => log('before'))
      h.beforeEach(({ port }, database: Database) => log('port ' + port))
      h.afterEach((context, database: Database) => log('after ' + context.task.name))
      test('extended', () => log('body'))`,
  }

  describe.each([['--isolate'], ['--no-isolate']])('%s', isolation => {
    let result
    const expectEvents = (name, events, skip) => {
      if (result.events[name] === 'unsupported') skip()
      expect(result.events[name], result.output).toBe(events)
    }
    beforeAll(async () => {
      result = await run('vitest', [isolation], CASES)
    })

    it.for(['rollback', 'rollback again'])('keeps an injector until aroundEach is done (%s)', (name, { skip }) => {
      expectEvents(name, 'open,one,rollback,close,open,two,rollback,close', skip)
    })

    it('stops one that aroundEach starts after the test', ({ skip }) => {
      expectEvents('late', 'one,open,resumed,close,two', skip)
    })

    it('fails the test whose shutdown fails there', ({ skip }) => {
      expectEvents('failed stop', '', skip)
      expect(result.tests.filter(test => test.status === 'failed').map(test => test.title)).toEqual(['fails to stop'])
      expect(result.output).toContain('cannot stop')
    })

    it('stops shared objects after the cleanup that a beforeAll returns', ({ skip }) => {
      expectEvents('cleanup', 'open pool,cleanup,close pool', skip)
    })

    it('stops one that onTestFinished starts', ({ skip }) => expectEvents('finished', 'open,close', skip))

    it('runs injected hooks around a test.extend test, with the fixtures that they name', ({ skip }) => {
      expectEvents('fixtures', 'open,before,port 80,body,after extended,close', skip)
    })
  })

  it('loads classes before a JavaScript setup file resets modules', async () => {
    const resets = `import { mark } from './token'
      import type { Holder } from './holder'
      h.it('has one copy', (holder: Holder) => expect(holder.mark).toBe(mark))`
    const { status, output } = await run('vitest', [], { resets }, "setupFiles: ['./reset.js']")
    expect(status, output).toBe(0)
  })
})
