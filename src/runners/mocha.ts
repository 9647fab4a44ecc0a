import * as Mocha from 'mocha'
import type { Registering, Registration, Runner, RunningTest } from '../harness/runner.js'
import { warmUp } from '../harness/schedule.js'
import { InjigError } from '../inject/errors.js'
import { useSetupHint } from '../inject/setup-hint.js'
import { sinonDoubles } from '../mocks/sinon-doubles.js'
import { passingDone } from './done-callback.js'
import { type Attempt, afterSuite, now } from './mocha-run.js'
import { lineageOf, placeOfDeclarations, suitesAround } from './mocha-suites.js'
import { registerSetupHint } from './register-setup-hint.js'
import { LINKS, testsOf } from './simple-chain.js'

/**
 * What the harness's `it` returns under Mocha. Its methods change Mocha's settings for the test. If the call declared
 * several tests, as it does with `each` or `All`, they change them all.
 *
 * @example
 * ```ts
 * import { type DeclaredTests, harness } from 'injig/mocha'
 * import type { Checkout } from './shop.js'
 *
 * const patient = (tests: DeclaredTests) => tests.timeout('10s').retries(2)
 *
 * patient(harness().it('pays', (checkout: Checkout) => checkout.pay(['tea'])))
 * ```
 */
export interface DeclaredTests {
  /** How long each of the tests may take: milliseconds, or text such as `'5s'`. */
  timeout(time: number | string): this
  /** The duration from which reporters mark each of the tests as slow. */
  slow(time: number | string): this
  /** How many times each of the tests is run again after a failure. */
  retries(count: number): this
}

/** No timeout: loading a class's file has no limit, as an import has none. */
const UNLIMITED = 0

const prepared = new WeakSet<Mocha.Suite>()

function running(attempt: Attempt): RunningTest {
  const { test, id } = attempt
  return {
    id,
    name: test.title,
    suites: suitesAround(test.parent as Mocha.Suite, test.file),
    timeout: test.timeout() || Number.POSITIVE_INFINITY,
    finishLater() {
      attempt.held ??= []
    },
    afterSuite,
  }
}

/** For injig's own tests and hooks, which Mocha calls only during an attempt. */
const attemptNow = () => now.attempt as Attempt

function addHookTo(suite: Mocha.Suite, kind: 'beforeEach' | 'afterEach', run: Mocha.AsyncFunc, timeout?: number): void {
  if (suite.isPending()) return
  suite[kind]('injig', run)
  const hooks: Mocha.Hook[] = Reflect.get(suite, `_${kind}`)
  if (timeout !== undefined) hooks.at(-1)?.timeout(timeout)
}

/**
 * Adds a hook that loads each test's classes, so that loading does not count against a timeout. It runs before any
 * injected hook.
 */
function prepare(suite: Mocha.Suite): void {
  if (lineageOf(suite).some(each => prepared.has(each))) return
  prepared.add(suite)
  addHookTo(suite, 'beforeEach', async () => warmUp(running(attemptNow())), UNLIMITED)
}

function* addTests(registration: Registration): Registering<Mocha.Test[]> {
  const { before, after, body } = registration
  const [timeout] = after as [number?]
  if (now.suite) throw invalid('it() cannot be called inside a test or hook, as Mocha has no subtests')
  if (before[1] !== undefined)
    throw invalid("Mocha's it() takes no options", 'Write: it(name, …).timeout(5000).retries(2)')
  prepare(placeOfDeclarations().suite)
  const tests: Mocha.Test[] = []
  for (const { title, row, only, skip, todo } of testsOf(registration, 'Mocha')) {
    function run(this: Mocha.Context) {
      return body?.(running(attemptNow()), row, passingDone(this, 'Mocha'))
    }
    const declare = only ? Mocha.it.only : Mocha.it
    yield () => tests.push(declare(title, body && !skip && !todo ? run : undefined))
    if (timeout !== undefined) tests.at(-1)?.timeout(timeout)
  }
  return tests
}

function invalid(problem: string, fix?: string): InjigError {
  return new InjigError({ code: 'invalid-argument', problem, fix })
}

function collecting(): object[] {
  if (now.suite) return []
  const { suite, path } = placeOfDeclarations()
  return suitesAround(suite, path)
}

useSetupHint(() => registerSetupHint('mocha --require tsx --require injig/register'))

export const mochaRunner: Runner = {
  doubles: sinonDoubles,
  it: LINKS,
  collecting,
  addTests,
  resultOf(tests): DeclaredTests {
    const setter = (name: keyof DeclaredTests) => (value: number | string) => {
      for (const test of tests as Mocha.Test[]) test[name](value as number)
      return result
    }
    const result: DeclaredTests = { timeout: setter('timeout'), slow: setter('slow'), retries: setter('retries') }
    return result
  },
  addHook({ kind, timeout }, run) {
    const { suite } = placeOfDeclarations()
    const owner = collecting().at(-1) as object
    async function hook(this: Mocha.Context) {
      const attempt = attemptNow()
      const test = running(attempt)
      const own = this.runnable()
      if (!test.suites.includes(owner)) return
      try {
        await run(test, passingDone(this, 'Mocha'))
      } catch (error) {
        // `this.skip()` throws. After a timeout, Mocha has reported the hook and gone on.
        if (own.pending || attempt.test.pending || now.attempt !== attempt) throw error
        // Mocha would give up the whole suite, and for a hook at the top of a file the whole run. Only this test fails:
        // Mocha leaves out the rest of a test whose hook is pending, and the verdict then replaces "pending".
        attempt.errors.push(error)
        attempt.held ??= []
        own.pending = kind === 'beforeEach'
      }
    }
    prepare(suite)
    addHookTo(suite, kind, hook, timeout)
  },
  suiteWithTeardown() {
    if (!now.suite) return collecting().at(-1)
    return now.isSettingUp ? now.suite : undefined
  },
  runningTest: () => now.attempt && running(now.attempt),
}
