/** What only shows from outside under Mocha and node:test. */
import { beforeAll, describe, expect, it } from 'vitest'
import { filesIn } from '../support/files.js'
import { createNodeProject, NODE_RUNNERS } from '../support/node-runners.js'

const projectFor = (runner, files = {}) =>
  createNodeProject({
    ...filesIn('test/node-runners/fixtures'),
    'package.json': '{ "type": "module", "imports": { "#runner": "./runner.ts" } }',
    'runner.ts': `export * from 'injig/${runner}'
      export { after, afterEach, beforeEach, describe, it as plainIt } from '${runner.replace('-', ':')}'`,
    ...files,
  })

describe.each(NODE_RUNNERS)('%s', runner => {
  let project
  let run
  beforeAll(async () => {
    project = projectFor(runner)
    run = await project.test(runner, ['mishaps.test.ts', `${runner}-only.test.ts`])
  })

  it.for([
    ['a failing body', [/in the body[\s\S]*real: Db/]],
    ['a thrown string', ['just text']],
    ['a frozen error', [/in the body[\s\S]*real: Db/]],
    ['a timeout', [/time(d )?out[\s\S]*real: Db/i]],
    ['an uncaught error', ['in a timer']],
    ['a failing stop hook', ['Db failed to stop: in a stop hook']],
    ['a failing body and stop hook', ['in the body', 'Db failed to stop: in a stop hook']],
    ['an unused stub', ['[unused-stub]']],
    ['a forgotten stub', ["Gateway.charge(300) → Promise<''>"]],
    ['a failing plain test', ['in the body']],
    ['a failing beforeEach', ['in beforeEach']],
    ['a failing afterEach', ['in afterEach']],
  ])('fails once, loses no error, and stops what started before the next test, after %s', ([title, errors]) => {
    expect(JSON.parse(project.read('events.json'))[title]).toEqual(['start', 'stop'])
    expect(run.statusesOf(title)).toEqual(['failed'])
    for (const error of errors) {
      expect(run.errorOf(title)).toMatch(error)
      expect(run.output).toMatch(error)
    }
  })

  it("fails only the test whose plan or injected hook fails, and has the guards wait for the runner's hooks", () => {
    expect(run.status).not.toBe(0)
    expect(run.statusesOf('a missing binding')).toEqual(['failed'])
    expect(run.errorOf('a missing binding')).toContain('[missing-binding]')
    expect(run.statusesOf('goes on after them')).toEqual(['passed'])
    expect(run.statusesOf('uses its stub late')).toEqual(['passed'])
    expect(run.statusesOf('an unused stub on a variable')).toEqual(['failed'])
    expect(run.statusesOf('skips from inside')).toEqual(['skipped'])
  })

  it("stops objects even if the runner's own closing hooks fail", () => {
    expect(JSON.parse(project.read('events.json'))['a failing plain afterEach']).toEqual(['start', 'stop'])
    expect(run.output).toMatch(/in a plain after\n[\s\S]*Db failed to stop: in a stop hook/)
  })

  it('keeps the diff of a failed assertion', () => {
    expect(run.output).toMatch(/\+ +(receipt: ''|"receipt": "r1")/)
  })

  if (runner === 'mocha') {
    it.for([
      'shows afterEach the result',
      'has the context as this',
      'takes done',
      "takes the global namespace's done",
      'has a new injector for a retry',
      'says what Mocha lacks',
      "titles row 0 with '%s', $c and 100%",
    ])('passes a test that %s', title => expect(run.statusesOf(title), run.errorOf(title)).toEqual(['passed']))

    it('skips from an injected hook, and prints the report of an assertion that has a label', () => {
      expect(run.statusesOf('skips from a hook')).toEqual(['skipped'])
      expect(run.output.slice(run.output.lastIndexOf('has a labelled assertion'))).toContain('real: Checkout, Prices')
    })
  } else {
    it.for([
      'shares its injector with plain subtests',
      'a step',
      'an injected subtest',
      'stops the injector after that',
      'have an injector each (20)',
      'have an injector each (1)',
      'cannot call start()',
    ])('passes the test "%s"', title => expect(run.statusesOf(title), run.errorOf(title)).toEqual(['passed']))

    it('runs t.after before the shutdown, and watches the tests of the default export', () => {
      expect(run.errorOf('has a failing t.after')).toContain('the injector is running')
      expect(run.errorOf('is watched by the guards')).toContain('[unused-stub]')
    })

    it("names the test's own line", () => {
      const line =
        project
          .read('mishaps.test.ts')
          .split('\n')
          .findIndex(each => each.includes("it('a timeout'")) + 1
      expect(run.output).toContain(`test at mishaps.test.ts:${line}:3\n✖ a timeout`)
    })
  }

  it('fails the run for a late call, or a shared object at the top of a file that fails to stop', async () => {
    project.write({
      'late.test.ts': `
        import { bind, harness, type Mocked } from '#runner'
        import type { Checkout, Gateway } from './shop.js'
        class Db { preDestroy() { throw new Error('in a stop hook') } }
        const { it } = harness({ guards: 'strict', shared: bind(Db) })
        let pay
        it('keeps a mock', (checkout: Checkout, _: Mocked<Gateway>, _db: Db) => { pay = () => checkout.pay([]) })
        it('calls it', () => pay())`,
    })
    const { status, output } = await project.test(runner, ['late.test.ts'])
    expect(status).not.toBe(0)
    expect(output).toContain('[late-call]')
    expect(output).toContain('Db failed to stop: in a stop hook')
  })
})

describe('mocha with several files', () => {
  const file = (name, title = 'it') => `
    import assert from 'node:assert'
    import { bind, harness } from 'injig/mocha'
    class Port {
      postConstruct() { console.log('EVENT open ${name}') }
      preDestroy() { console.log('EVENT close ${name}') }
    }
    const { it, beforeEach } = harness({ shared: bind(Port) })
    beforeEach((_: Port) => console.log('EVENT hook ${name}'))
    describe('${name}', () => { ${title}('runs ${name}', (_: Port) => {}) })`
  const files = {
    'a.test.ts': file('a'),
    'b.test.ts': file('b'),
    'only.test.ts': file('only', 'it.only'),
    'setup.ts': `import { harness } from 'injig/mocha'\nharness().beforeEach(() => console.log('EVENT setup'))`,
    'wrong.test.ts': `import { harness } from 'injig/node-test'\nharness()`,
  }
  let project
  beforeAll(() => {
    project = projectFor('mocha', files)
  })
  const eventsOf = async args => {
    const { status, output } = await project.test('mocha', args, { env: { CI: '' } })
    expect(status, output).toBe(0)
    return [...output.matchAll(/EVENT (.*)/g)].map(([, event]) => event).join()
  }

  it("keeps a file's hooks and shared objects to that file, and gives a setup file's hooks to all", async () => {
    expect(await eventsOf(['--file=setup.ts', 'a.test.ts', 'b.test.ts'])).toMatch(
      /^(setup,open a|open a,setup),hook a,close a,(setup,open b|open b,setup),hook b,close b$/,
    )
  })

  it('does not take a file that .only has emptied for a setup file', async () => {
    expect(await eventsOf(['a.test.ts', 'only.test.ts'])).toBe('open only,hook only,close only')
  })

  it('runs in parallel', async () => {
    const events = await eventsOf(['--parallel', '--jobs=2', 'a.test.ts', 'b.test.ts'])
    expect(events.split(',').sort()).toEqual(['close a', 'close b', 'hook a', 'hook b', 'open a', 'open b'])
  })

  it('refuses the entry of node:test, which refuses its entry in turn', async () => {
    expect((await project.test('mocha', ['wrong.test.ts'])).output).toContain("import { harness } from 'injig/mocha'")
    expect((await project.test('node-test', ['a.test.ts'])).output).toContain('outside a test file that Mocha loads')
  })
})
