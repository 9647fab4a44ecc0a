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
  /** Its stack is where Jest says that the test stands. */
  readonly asyncError: Error
  /** Each is what was thrown, alone or paired with an error that has a stack. */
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

/** As good as no timeout: loading is as unbounded as an import is, and a shutdown has its own limits. */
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

/** The test on whose behalf this code runs. None for a concurrent one in a Jest too old to say which. */
export function runningEntry(): Entry | undefined {
  const state = expect.getState() as {
    currentTestIdentity?: () => Entry | undefined
    currentConcurrentTestName?: () => string | undefined
    currentTestName?: string
  }
  const entry = state.currentTestIdentity?.()
  if (entry) return entry
  // Jest 29 runs concurrent tests beside the others.
  const concurrentName = state.currentConcurrentTestName?.()
  return concurrentName && concurrentName !== state.currentTestName
    ? undefined
    : (circus().currentlyRunningTest ?? undefined)
}

/**
 * Jest runs a block's closing hooks in the order declared. It has listed the file's `afterAll` hooks before any code
 * could move one, so this moves what they hold.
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
 * Fails a concurrent test without throwing. Jest 29 runs one early and only once, and swaps its function for one that
 * gives the same promise at its turn and at each retry. Errors that came before its turn would hide the test's own.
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
