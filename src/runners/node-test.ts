import * as nodeTest from 'node:test'
import { fileURLToPath } from 'node:url'
import type { CallUser, Registering, Registration, Runner, RunningTest } from '../harness/runner.js'
import { warmUp } from '../harness/schedule.js'
import { InjigError, messageOf } from '../inject/errors.js'
import { useSetupHint } from '../inject/setup-hint.js'
import { sinonDoubles } from '../mocks/sinon-doubles.js'
import {
  afterLastHook,
  isSuite,
  lineageOf,
  placeOfDeclarations,
  runningTasks,
  type Task,
  taskMadeBy,
} from './node-test-tasks.js'
import { registerSetupHint } from './register-setup-hint.js'
import { LINKS, testsOf } from './simple-chain.js'
import { asOneError, errorsOf, verdictOf } from './test-errors.js'

type Step = () => Promise<void>

/** The tests that have an injector. */
const open = new WeakSet<Task>()
const prepared = new WeakSet<Task>()
/** The harness's tests, each with what node:test's `it` returned for it. */
const endings = new WeakMap<object, unknown>()
/** What is left to do at the end of a describe block or the file. */
const steps = new WeakMap<object, Step[]>()

function running(test: Task): RunningTest {
  return {
    id: test,
    name: test.name,
    suites: lineageOf(test).slice(0, -1),
    timeout: test.timeout ?? Number.POSITIVE_INFINITY,
    finishLater() {
      open.add(test)
      afterLastHook(test, () => finish(test))
    },
    afterSuite,
  }
}

/** A plain subtest is a step of the test around it if that has an injector, and so gets no injector of its own. */
function ownerOf(test: Task): Task {
  return lineageOf(test).findLast(each => open.has(each) || endings.has(each)) ?? test
}

/**
 * The test that a hook is running for, or undefined if that is a subtest which shares its parent's injector. A hook's
 * context does not refer to its test, so the test is found by the abort signal that both have.
 */
function testOf(context: { readonly signal: AbortSignal }): RunningTest | undefined {
  const test = runningTasks().find(task => task.signal === context.signal)
  return test && ownerOf(test) === test ? running(test) : undefined
}

function passing(context: object): CallUser {
  return (_, call) => call(context, context)
}

/** What a failed task threw. node:test keeps it as the cause of an error of its own, and a timeout's cause is text. */
function thrownBy({ error }: Task): unknown[] {
  return error ? [error.code === 'ERR_TEST_FAILURE' ? error.cause : error] : []
}

/** node:test keeps only a task's first error, so a later one has to be put in its place. */
function failWith(task: Task, thrown: unknown): void {
  if (!task.error) throw thrown
  if (task.error.code === 'ERR_TEST_FAILURE') Object.assign(task.error, { cause: thrown, message: messageOf(thrown) })
  else task.error = thrown as Error
}

async function finish(test: Task): Promise<void> {
  const verdict = await verdictOf(test, thrownBy(test), test.skipped)
  open.delete(test)
  if (!verdict) return
  try {
    failWith(test, verdict.error)
  } finally {
    if (verdict.hasShutdownFailed) Object.assign(test, { passed: false, skipped: false, expectFailure: false })
  }
}

function afterSuite(suite: object, step: Step): void {
  const task = suite as Task
  const known = steps.get(task)
  steps.set(task, [...(known ?? []), step])
  if (known) return
  afterLastHook(task, async () => {
    const due = steps.get(task) ?? []
    steps.delete(task)
    const errors = await errorsOf(due)
    if (errors.length === 0) return
    // Reporters show what a hook of the root throws, but not the root's own error.
    if (!task.parent) throw asOneError(errors)
    failWith(task, asOneError([...thrownBy(task), ...errors]))
  })
}

/** Arranges for each test's classes to be loaded before that test's timeout starts. */
function prepare(): void {
  const place = placeOfDeclarations()
  if (lineageOf(place).some(each => prepared.has(each))) return
  prepared.add(place)
  nodeTest.beforeEach(async context => {
    // A subtest starts inside the call that declares it, before the harness has noted its parameters.
    await undefined
    const test = testOf(context)
    if (test) await warmUp(test)
  })
}

/**
 * The place where the user's file declares a test. Without this, node:test would report the line inside injig that
 * calls its `it`.
 */
function placeOfCall(caller: Registration['caller']): Task['loc'] {
  const trace: { stack?: string } = {}
  Error.captureStackTrace(trace, caller)
  const [, file, line, column] = /^\s*at (?:.*? \()?(.+):(\d+):(\d+)\)?$/m.exec(trace.stack ?? '') ?? []
  if (!file) return undefined
  return { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line), column: Number(column) }
}

function* addTests(registration: Registration): Registering<Task[]> {
  const { before, after, body, caller } = registration
  const options = { ...(before[1] as object), ...(after[0] === undefined ? {} : { timeout: after[0] as number }) }
  const loc = placeOfCall(caller)
  const tests: Task[] = []
  prepare()
  for (const { title, row, ...modes } of testsOf(registration, 'node:test')) {
    const run = async (context: nodeTest.TestContext) => {
      await undefined
      try {
        await body?.(running(test), row, passing(context))
      } catch (error) {
        // `t.skip()` does not end the body, so the guards took it for a test that ran.
        if (!(test.skipped && error instanceof InjigError && error.code.startsWith('unused-'))) throw error
      }
    }
    let ending: unknown
    let test: Task
    yield () => {
      const declare = () => (ending = nodeTest.it(title, { ...options, ...modes }, run))
      test = taskMadeBy(declare, task => task.parent)
      test.loc = loc ?? test.loc
      endings.set(test, ending)
      tests.push(test)
    }
  }
  return tests
}

useSetupHint(() => registerSetupHint('node --import tsx --import injig/register --test'))

export const nodeTestRunner: Runner = {
  doubles: sinonDoubles,
  it: LINKS,
  collecting() {
    const place = placeOfDeclarations()
    return isSuite(place) ? lineageOf(place) : []
  },
  prepareSuite() {
    // One of Mocha's globals. Mocha would neither count node:test's tests nor fail with them.
    if ('xspecify' in globalThis) {
      const problem = 'injig/node-test was imported, but Mocha runs this file'
      throw new InjigError({ code: 'wrong-entry', problem, fix: "Write: import { harness } from 'injig/mocha'" })
    }
    placeOfDeclarations()
  },
  addTests,
  resultOf: async tests => void (await Promise.all(tests.map(test => endings.get(test)))),
  addHook({ kind, timeout }, run) {
    prepare()
    const declare = kind === 'beforeEach' ? nodeTest.beforeEach : nodeTest.afterEach
    declare(
      async context => {
        const test = testOf(context)
        if (test) await run(test, passing(context))
      },
      { timeout },
    )
  },
  suiteWithTeardown() {
    const place = placeOfDeclarations()
    const suite = place.hookType === 'before' ? place.parentTest : place
    return suite && isSuite(suite) ? suite : undefined
  },
  runningTest() {
    const innermost = runningTasks().at(-1)
    const test = innermost && !isSuite(innermost) ? ownerOf(innermost) : undefined
    const isAlone = test && lineageOf(test).every(each => each === test || each.concurrency === 1)
    return isAlone ? running(test) : undefined
  },
}
