/**
 * All that injig changes of a Mocha run. Mocha announces a test's result before the `afterEach` hooks, but the guards
 * and the shutdown must follow those hooks, and may still fail the test. So the announcement is held back until then.
 */
import * as Mocha from 'mocha'
import { messageOf } from '../inject/errors.js'
import { type File, filesOf, lineageOf } from './mocha-suites.js'
import { asOneError, errorsOf, hasStack, verdictOf } from './test-errors.js'

type Step = () => Promise<void>
type Announcement = [event: string, subject: Mocha.Runnable, error?: unknown]

/** Mocha's `Runner`, with the members that its types keep private. */
interface Run {
  readonly suite: Mocha.Suite
  readonly test: Mocha.Test
  currentRunnable: Mocha.Runnable | undefined
  /** Runs the hooks of one kind that `suite` has. */
  hook(kind: string, done: (error?: unknown) => void): void
  emit(event: string, ...args: unknown[]): boolean
  fail(subject: Mocha.Runnable, error: unknown): void
}

/** One attempt at a test, from its first hook to its last. */
export interface Attempt {
  readonly test: Mocha.Test
  /** The same for every attempt, though Mocha makes a new `Test` for a retry. */
  readonly id: object
  /** What the harness's hooks threw. */
  readonly errors: unknown[]
  /** Set once the test has an injector. A test that never has one is left to Mocha. */
  held?: Announcement[]
}

const RESULTS = ['pass', 'fail', 'pending', 'retry', 'test end']

/** Where the run is. `suite` is set from the first hook to the last, and `isSettingUp` in the `before` hooks of `suite`. */
export const now: { suite?: Mocha.Suite | undefined; isSettingUp?: boolean; attempt?: Attempt | undefined } = {}

/** What is left to do at the end of a describe block or a file. */
const steps = new Map<object, Step[]>()

export function afterSuite(suite: object, step: Step): void {
  steps.set(suite, [...(steps.get(suite) ?? []), step])
}

const prototype = Mocha.Runner.prototype as unknown as Run
const { hook, emit } = prototype
/** `setImmediate`, as Mocha saved it before any timers were faked. */
const immediately: (resume: () => void) => void = Reflect.get(Mocha.Runner, 'immediately')

prototype.emit = function (event, ...args) {
  const { held } = now.attempt ?? {}
  if (!held || !RESULTS.includes(event)) return emit.call(this, event, ...args)
  const [subject, error] = args as [Mocha.Test, Error?]
  // A reporter would have set this, and `afterEach` hooks read it.
  if (event === 'fail') subject.err ??= error
  held.push([event, ...args] as Announcement)
  return true
}

prototype.hook = function (kind, done) {
  const { suite } = this
  const isFirstOfTest = kind === 'beforeEach' && suite.root
  const isFirstOfSuite = kind === 'beforeAll'
  const left = isFirstOfTest
    ? filesLeft(suite, this.test)
    : isFirstOfSuite && suite.parent?.root && filesLeft(suite.parent, suite)
  tearDown(this, left || [], () => {
    Object.assign(now, { suite, isSettingUp: isFirstOfSuite })
    if (isFirstOfTest) now.attempt = attemptAt(this.test)
    hook.call(this, kind, error => afterHooks(this, kind, suite, () => done(error)))
  })
}

function attemptAt(test: Mocha.Test): Attempt {
  return { test, id: (test as { retriedTest?(): object | undefined }).retriedTest?.() ?? test, errors: [] }
}

/** Mocha comes here even if a hook has failed. The root's `afterEach` hooks are the last of every test. */
function afterHooks(run: Run, kind: string, suite: Mocha.Suite, resume: () => void): void {
  if (kind === 'afterEach' && suite.root) finish(run, resume)
  else if (kind !== 'afterAll') resume()
  else {
    const ended = suite.root ? [...filesOf(suite).values()].reverse() : []
    // When a run is aborted, Mocha skips the current test's remaining hooks, so that test may still have to be finished
    // here.
    finish(run, () =>
      tearDown(run, [suite, ...ended], () => {
        now.suite = suite.parent
        resume()
      }),
    )
  }
}

/** The files that have nothing left to run once `next` begins. Mocha runs the root's own tests before any describe block. */
function filesLeft(root: Mocha.Suite, next: Mocha.Test | Mocha.Suite): File[] {
  const open = [...filesOf(root).values()].filter(file => steps.has(file) && !file.isSetup && file.path !== next.file)
  const ahead = open.length > 0 ? root.suites.slice(root.suites.indexOf(next as Mocha.Suite) + 1) : []
  return open.filter(file => !ahead.some(suite => suite.file === file.path))
}

function tearDown(run: Run, suites: readonly object[], resume: () => void): void {
  const due = suites.flatMap(suite => steps.get(suite) ?? [])
  for (const suite of suites) steps.delete(suite)
  if (due.length === 0) resume()
  else {
    const parent = suites.find(suite => suite instanceof Mocha.Suite) ?? lineageOf(run.suite)[0]
    asHook(run, parent, resume, async () => {
      const errors = await errorsOf(due)
      if (errors.length > 0) throw asOneError(errors)
    })
  }
}

function finish(run: Run, resume: () => void): void {
  const { attempt } = now
  const held = attempt?.held
  if (attempt && held) asHook(run, attempt.test.parent, resume, () => announce(run, attempt, held))
  else {
    now.attempt = undefined
    resume()
  }
}

async function announce(run: Run, { test, id, errors }: Attempt, held: Announcement[]): Promise<void> {
  const failure = held.find(([event]) => event === 'fail' || event === 'retry')
  const verdict = await verdictOf(id, failure ? [failure[2], ...errors] : errors, test.pending).finally(() => {
    now.attempt = undefined
  })
  const isOverturned = verdict && !failure
  if (failure) failure[2] = printedWhole(verdict?.error)
  if (isOverturned) {
    test.pending = false
    run.fail(test, printedWhole(verdict.error))
  }
  // If a failed test or hook has an `err` already, Mocha's reporters count the event's error as a second failure.
  for (const [event, subject] of held) if (event === 'fail') Reflect.deleteProperty(subject, 'err')
  for (const [event, ...args] of held) {
    if (!isOverturned || (event !== 'pass' && event !== 'pending')) run.emit(event, ...args)
  }
}

/** Of a message such as "total: expected 1 to equal 2", Mocha prints only the label, and would drop the report. */
function printedWhole(error: unknown): unknown {
  const label = /^([^:]+): expected/.exec(messageOf(error))
  if (!label || !hasStack(error)) return error
  const reworded = (text: string) => text.replace(label[0], () => `${label[1]}, expected`)
  return Object.assign(error, { message: reworded(messageOf(error)), stack: reworded(error.stack) })
}

/** Does work between two of Mocha's steps, with no timeout. An uncaught error meanwhile is a failure of this "hook". */
function asHook(run: Run, parent: Mocha.Suite | undefined, resume: () => void, work: Step): void {
  const own = new Mocha.Hook('"shutdown" hook of injig')
  const errors: unknown[] = []
  const previous = run.currentRunnable
  run.currentRunnable = Object.assign(own, { parent, callback: (error: unknown) => errors.push(error) })
  void errorsOf([work]).then(thrown => {
    errors.push(...thrown)
    if (errors.length > 0) run.fail(own, asOneError(errors))
    run.currentRunnable = previous
    immediately(resume)
  })
}
