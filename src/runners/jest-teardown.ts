/** The end of a file or describe block under Jest, where no hook can be declared once tests run. */
import { afterAll } from '@jest/globals'
import { type Block, blocksIn, circus, runLast, runningEntry, UNLIMITED } from './jest-circus.js'

const steps = new Map<object, (() => Promise<void>)[]>()
const reserved = new WeakSet<Block>()
/** The last describe block to have begun its `beforeAll` hooks. */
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
  // Jest would show only the message of an AggregateError.
  circus().unhandledErrors.push(...errors.slice(1))
  if (errors.length > 0) throw errors[0]
}

const tearDownFile = () => tearDown(circus().rootDescribeBlock)

export function declareTeardown(): void {
  afterAll(tearDownFile, UNLIMITED)
}

/** Once all is collected: puts a teardown last in each block that made a harness, or may yet make one in `beforeAll`. */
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
