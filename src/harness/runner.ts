import type { Callable } from '../inject/points/function-points.js'
import type { Doubles } from '../mocks/spies/doubles.js'

/** One attempt at one test. */
export interface RunningTest {
  /** The runner's own object for it. */
  readonly id: object
  readonly name: string
  /** Its file and describe blocks, from the outermost in. */
  readonly suites: readonly object[]
  readonly timeout: number
  /** Has `finishTest` called when the attempt is over, however it ends. */
  finishLater(): void
  /** Runs a step after the hooks that end one of its suites: the file, or one that `suiteWithTeardown` gave. */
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

/** Calls a user's callback, given how to make the runner's own argument (a context or `done`) part of the call. */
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
 * Yields each call of the runner's `it`, for the user's own call to make. Vitest looks for a test's line in only the
 * top ten frames of the stack, most of which are its own.
 */
export type Registering<T> = Generator<() => void, T, void>

/** What the harness needs of a test runner. */
export interface Runner {
  readonly doubles: Doubles
  /** The runner's own `it`. */
  readonly it: object
  /** The file and describe blocks being collected, from the outermost in. None while tests run. */
  collecting(): readonly object[]
  /** Told of each new harness, since any test of the suite being collected may call its `start()`. */
  prepareSuite?(): void
  /** Gives the runner's objects for the new tests, in the order of their rows. */
  addTests(registration: Registration): Registering<readonly object[]>
  /** What the harness's `it` returns, given the tests that it declared. */
  resultOf?(tests: readonly object[]): unknown
  /** `inject()` rests on this too: each of its variables is filled by a `beforeEach` hook. */
  addHook(hook: Hook, run: (test: RunningTest, callUser: CallUser) => unknown): void
  /** The file or describe block that is being collected or set up, made ready for `afterSuite`. None inside a test. */
  suiteWithTeardown(): object | undefined
  /** None if several may be running, since there is no telling which one asks. */
  runningTest(): RunningTest | undefined
}

/** How many values each row of a table passes to the callback. Both runners go by these rules. */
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

/** Follows a chain on the runner's own `it`, and gives the call of its end. */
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
