/**
 * Runs injig's steps at the end of a file or describe block under Jest. Jest accepts no new hook once tests are
 * running, so a hook is put beforehand in every block that may come to need it.
 */
import { afterAll } from '@jest/globals'
import { type Block, blocksIn, circus, runLast, runningEntry, UNLIMITED } from './jest-circus.js'

const steps = new Map<object, (() => Promise<void>)[]>()
const reserved = new WeakSet<Block>()
/**
 * The describe block whose `beforeAll` hooks began most recently. A harness that is made in such a hook belongs to it.
 */
let settingUp: Block | undefined

export function afterSuite(block: object, step: () => Promise<void>): void {
  steps.set(block, [...(steps.get(block) ?? []), step])
}

export function suiteWithTeardown(): Block | undefined {
  const { hasStarted, currentDescribeBlock, rootDescribeBlock } = circus()
  if (hasStarted) return runningEntry() ? undefined : (settingUp ?? rootDescribeBlock)
  reserved.add(currentDescribeBlock)
  return currentDescribeBlock
}

async function tearDown(block: Block): Promise<void> {
  const errors: unknown[] = []
  for (const step of steps.get(block) ?? []) await step().catch(error => errors.push(error))
  steps.delete(block)
  // Jest would show only the message of an AggregateError, so the errors after the first are reported separately.
  circus().unhandledErrors.push(...errors.slice(1))
  if (errors.length > 0) throw errors[0]
}

const tearDownFile = () => tearDown(circus().rootDescribeBlock)

export function declareTeardown(): void {
  afterAll(tearDownFile, UNLIMITED)
}

/**
 * Called when the whole file has been collected. Adds a last `afterAll` hook to each block that has made a harness with
 * `shared` modules, and to each block with a `beforeAll` hook, which may yet make such a harness.
 */
export function placeTeardowns(): void {
  const root = circus().rootDescribeBlock
  const model = { ...root.hooks.find(hook => hook.fn === tearDownFile) }
  runLast(root, tearDownFile)
  for (const block of blocksIn(root)) {
    const hasBeforeAll = block.hooks.some(hook => hook.type === 'beforeAll')
    const enter = () => {
      settingUp = block
    }
    if (hasBeforeAll) block.hooks.unshift({ ...model, parent: block, type: 'beforeAll', fn: enter })
    if (hasBeforeAll || reserved.has(block)) {
      block.hooks.push({ ...model, parent: block, type: 'afterAll', fn: () => tearDown(block) })
    }
  }
}
