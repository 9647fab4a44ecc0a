import type { Callable } from '../inject/points/function-points.js'
import type { Doubles } from '../mocks/spies/doubles.js'

/** One attempt at one test. */
export interface RunningTest {
  /** The runner's own object for the test. */
  readonly id: object
  readonly name: string
  /** The test's file and describe blocks, from the outermost in. */
  readonly suites: readonly object[]
  readonly timeout: number
  /** Asks the adapter to call `finishTest` when the attempt is over, however it ends. */
  finishLater(): void
  /**
   * Runs a step after the `afterAll` hooks of a suite. That suite must be the test's file, or come from
   * `suiteWithTeardown`.
   */
  afterSuite(suite: object, step: () => Promise<void>): void
}

export interface Hook {
  readonly kind: 'beforeEach' | 'afterEach'
  /** The user's function. */
  readonly callback: { readonly callable: Callable; readonly takesRunnerArgument: boolean }
  readonly timeout: number | undefined
}

/** One link of a chain such as `it.skipIf(slow).each(rows)`. */
export interface ChainStep {
  readonly name: string
  readonly args?: readonly unknown[]
}

/**
 * How an adapter calls a user's function. The adapter passes `call` the function's `this` and the runner's own argument
 * (a context or `done`). `takesArgument` says whether the function declares that argument, so that the adapter can wait
 * for `done`.
 */
export type CallUser = (takesArgument: boolean, call: (self: unknown, argument: unknown) => unknown) => unknown

export interface Registration {
  readonly steps: readonly ChainStep[]
  /** The user's arguments on either side of the callback. */
  readonly before: readonly unknown[]
  readonly after: readonly unknown[]
  /** `row` has the values of a table's row, as the callback declares them. */
  readonly body: ((test: RunningTest, row: readonly unknown[], callUser: CallUser) => unknown) | undefined
  /** Added to each test's name once the runner has filled in a row. */
  readonly suffix: string
  /** The function that the user called, for the runner to report that place. */
  readonly caller: (...args: never[]) => unknown
}

/**
 * A generator that yields each call of the runner's `it` in place of making it. The harness's `it` then makes the call,
 * directly below the user's own frame. That keeps the stack short: Vitest looks for a test's line in only the top ten
 * frames, most of which are its own.
 */
export type Registering<T> = Generator<() => void, T, void>

/** What the harness needs of a test runner. */
export interface Runner {
  readonly doubles: Doubles
  /** The runner's own `it`. */
  readonly it: object
  /**
   * The file and the describe blocks that are being collected, from the outermost in. Empty while tests or hooks run.
   */
  collecting(): readonly object[]
  /** Called for each new harness, since any test of the suite being collected may call that harness's `start()`. */
  prepareSuite?(): void
  /** Declares a test, or one for each row of a table. Gives the runner's objects for them, in the order of the rows. */
  addTests(registration: Registration): Registering<readonly object[]>
  /** What the harness's `it` returns, given the tests that it declared. */
  resultOf?(tests: readonly object[]): unknown
  /**
   * Declares a `beforeEach` or `afterEach` hook with the runner. `inject()` fills each of its variables in such a hook.
   */
  addHook(hook: Hook, run: (test: RunningTest, callUser: CallUser) => unknown): void
  /**
   * Gives the file or describe block that is being collected, or whose `beforeAll` hooks are running, and prepares it
   * for `afterSuite`. Undefined inside a test.
   */
  suiteWithTeardown(): object | undefined
  /**
   * The test that is running. Undefined outside a test, and also in a concurrent test, since any of several could be
   * asking.
   */
  runningTest(): RunningTest | undefined
}

/**
 * How many values each row of a table passes to the callback, if the rows are spread. Vitest and Jest both spread the
 * rows of `each` when every row is an array.
 */
export function rowLengths(step: ChainStep | undefined): number[] | undefined {
  const [rows, ...cells] = step?.args ?? []
  if (!step || !Array.isArray(rows)) return undefined
  const isSpread = step.name === 'each' && cells.length === 0 && rows.every(Array.isArray)
  return isSpread ? rows.map(row => row.length) : undefined
}

/** The values that one row of a table passes to the callback. Of a template's row, only the names of its cells are known. */
export function valuesOfRow(step: ChainStep | undefined, index: number): readonly unknown[] {
  const [rows] = step?.args ?? []
  if (!Array.isArray(rows)) return step ? [undefined] : []
  if ('raw' in rows) {
    const headings = String(rows[0]).split('|')
    return [Object.fromEntries(headings.map(heading => [heading.trim(), undefined]))]
  }
  return rowLengths(step) ? (rows[index] ?? [undefined]) : [rows[index]]
}

export function tableIn(steps: readonly ChainStep[]): ChainStep | undefined {
  return steps.find(({ name }) => name === 'each' || name === 'for')
}

/**
 * Follows a chain such as `.skip.each(rows)` on the runner's own `it`. Gives a function that makes the last call, with
 * `args`.
 */
export function replay(it: object, steps: readonly ChainStep[], args: readonly unknown[]): () => void {
  let holder: unknown
  let current: unknown = it
  for (const step of steps) {
    holder = current
    current = Reflect.get(holder as object, step.name)
    if (typeof current !== 'function')
      throw new TypeError(`This runner's it has no ${steps.map(each => each.name).join('.')}`)
    if (step.args) current = Reflect.apply(current, holder, step.args)
  }
  return (current as (...args: unknown[]) => void).bind(holder, ...args)
}
