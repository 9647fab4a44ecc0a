import { beforeAll, expect, it } from 'vitest'
import { filesIn } from '../support/files.js'
import { createProject } from '../support/project.js'
import { jestConfig } from './shop.js'

const retries = `
import { expect, jest } from '@jest/globals'
import { harness } from 'injig/jest'

jest.retryTimes(2)
class Counter { count = 0 }
class StuckDoor { preDestroy() { throw new Error('stuck') } }
const counts: number[] = []
const { it } = harness()

it.concurrent('cannot retry a failed shutdown away', async (door: StuckDoor) => {
  await new Promise(resolve => setTimeout(resolve, 50))
})

it('is retried with fresh objects', (counter: Counter) => {
  counts.push(++counter.count)
  expect(counts).toEqual([1, 1, 1])
})
`

const loadedInBlock = `
import { describe, expect, it } from '@jest/globals'

let stops = 0
let injig
describe('a block', () => {
  injig = require('injig/jest')
  it('loads injig', () => {})
})

it('starts an injector', async () => {
  const injector = await injig.harness().start()
  await injector.get(class { preDestroy() { stops++ } })
})

it('is shut down outside the block that loaded injig', () => expect(stops).toBe(1))
`

let project: ReturnType<typeof createProject>
let result: Awaited<ReturnType<typeof project.jest>>

beforeAll(async () => {
  project = createProject({
    ...filesIn('test/jest/fixtures/circus'),
    ...jestConfig({ preset: 'injig', injectGlobals: false }),
    'retries.test.ts': retries,
    'loaded-in-block.test.ts': loadedInBlock,
  })
  result = await project.jest(['--runInBand'])
})

it.each([
  'calls done',
  'has row 1',
  'has a template row of tea',
  'fails as expected',
  'cannot load injig/jest late',
  'has a door for Ada',
  'has a door for Bob',
  'is retried with fresh objects',
  'is shut down outside the block that loaded injig',
])('passes a test that %s', title => {
  expect(result.statuses[title], result.output).toBe('passed')
})

it.each([
  ['gives done an error', ['late']],
  ['times out concurrently', ['Exceeded timeout of 20 ms']],
  ['fails concurrently beside its shutdown', ['own', 'stuck']],
  ['cannot retry a failed shutdown away', ['stuck']],
])('fails a test that %s', (title, reasons) => {
  const messages: string[] = result.tests.find(test => test.title === title).failureMessages
  expect(messages).toHaveLength(reasons.length)
  expect(messages).toEqual(expect.arrayContaining(reasons.map(reason => expect.stringMatching(`(: |")${reason}`))))
})

it('runs hooks and shutdown around each concurrent test', () => {
  const closings = ['Ada', 'Bob', 'Cy'].map(name => `closed by ${name} and a hook`)
  expect(JSON.parse(project.read('events.json'))).toEqual(expect.arrayContaining(closings))
})
