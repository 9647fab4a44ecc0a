/** All that injig reads or changes of jest-circus's own state. No public API says which test is about to run. */
import { expect } from '@jest/globals'
import { InjigError } from '../inject/errors.js'

export interface Hook {
  readonly type: 'beforeAll' | 'afterAll' | 'beforeEach' | 'afterEach'
  readonly fn: unknown
  readonly parent: Block
}

export interface Block {
  readonly parent?: Block | undefined
  readonly children: readonly object[]
  readonly hooks: Hook[]
}

export interface Entry {
  name: string
  fn: (this: unknown, ...args: unknown[]) => unknown
  timeout?: number | undefined
  readonly parent: Block
  readonly concurrent: boolean
  readonly failing: boolean
  /** Jest reports the top frame of this error's stack as the place of the test. */
  readonly asyncError: Error
  /** The test's failures. Each item is a thrown value, or a pair of a thrown value and an error that has a stack. */
  readonly errors: unknown[]
}

interface State {
  readonly rootDescribeBlock: Block
  currentDescribeBlock: Block
  readonly currentlyRunningTest?: Entry | null
  readonly hasStarted: boolean
  readonly testTimeout: number
  readonly unhandledErrors: unknown[]
}

/**
 * The longest timeout that Jest accepts, for injig's own hooks. Loading a class has no time limit, just as an import
 * has none, and a shutdown is limited by `stopTimeout`.
 */
export const UNLIMITED = 2 ** 31 - 1

const stateSymbol = Object.getOwnPropertySymbols(globalThis).find(symbol => symbol.description === 'JEST_STATE_SYMBOL')

export const isUnderCircus = stateSymbol !== undefined

export function circus(): State {
  if (stateSymbol) return Reflect.get(globalThis, stateSymbol)
  throw new InjigError({
    code: 'unsupported-runner',
    problem: "injig/jest needs Jest's default test runner, jest-circus",
    fix: "Remove `testRunner` from Jest's config.",
  })
}

/** Whether a test's only error is that it passed under `it.failing`. */
export function hasPassedUnexpectedly({ failing, errors, asyncError }: Entry): boolean {
  return failing && errors.length === 1 && Array.isArray(errors[0]) && errors[0][0] === asyncError
}

export function entriesIn({ children }: Block): Entry[] {
  return children.flatMap(child => ('children' in child ? entriesIn(child as Block) : [child as Entry]))
}

export function blocksIn({ children }: Block): Block[] {
  return children.flatMap(child => ('children' in child ? [child as Block, ...blocksIn(child as Block)] : []))
}

export function blocksAround(innermost: Block): Block[] {
  return innermost.parent ? [...blocksAround(innermost.parent), innermost] : [innermost]
}

/**
 * The test that the calling code belongs to. Undefined in a concurrent test under Jest 29, which cannot tell them
 * apart.
 */
export function runningEntry(): Entry | undefined {
  const state = expect.getState() as {
    currentTestIdentity?: () => Entry | undefined
    currentConcurrentTestName?: () => string | undefined
    currentTestName?: string
  }
  const entry = state.currentTestIdentity?.()
  if (entry) return entry
  // Jest 29 runs concurrent tests while other tests run, so `currentlyRunningTest` may be a different test.
  const concurrentName = state.currentConcurrentTestName?.()
  return concurrentName && concurrentName !== state.currentTestName
    ? undefined
    : (circus().currentlyRunningTest ?? undefined)
}

/**
 * Makes the hook whose function is `fn` the last of its kind in a block. Jest runs `afterEach` and `afterAll` hooks in
 * the order declared. It copies the list of a file's `afterAll` hooks before any code of ours runs, so reordering the
 * list would do nothing. The hook objects stay in place, and swap their contents.
 */
export function runLast(block: Block, fn: unknown): void {
  const own = block.hooks.find(hook => hook.fn === fn)
  const hooks = block.hooks.filter(hook => hook.type === own?.type)
  const contents = [...hooks.filter(hook => hook !== own), own].map(hook => ({ ...hook }))
  for (const [index, hook] of hooks.entries()) Object.assign(hook, contents[index])
}

/** Declares hooks for the whole file, even if this module was first loaded inside a describe block. */
export function atTopOfFile(declare: () => void): void {
  const state = circus()
  const block = state.currentDescribeBlock
  state.currentDescribeBlock = state.rootDescribeBlock
  declare()
  state.currentDescribeBlock = block
}

/**
 * Adds errors to a concurrent test without throwing them. `registered` is the function that injig gave Jest for the
 * test. Jest 29 runs a concurrent test early and only once, and replaces `entry.fn` by a function that returns the
 * promise of that run. Jest skips that function if the test already has errors when its turn comes, and the test's own
 * error would be lost. So under Jest 29, the errors are added only when Jest calls `entry.fn`.
 */
export function addErrors(entry: Entry, registered: unknown, errors: readonly unknown[]): void {
  const outcome = entry.fn
  const isRunEarly = outcome !== registered
  if (!isRunEarly || circus().currentlyRunningTest === entry) entry.errors.push(...errors)
  if (!isRunEarly) return
  entry.fn = () => {
    entry.errors.push(...errors)
    return outcome()
  }
}
