/** What the behaviour suite imports as `#runner` under node:test. */
import { beforeEach, it, describe as ownDescribe } from 'node:test'
import { harness as ownHarness } from 'injig/node-test'
import { expect } from './sinon-as-jest.js'
import { addEach, limitsOf } from './spec-limits.js'

export { after as afterAll, afterEach, before as beforeAll, beforeEach, it as plainIt } from 'node:test'
export * from 'injig/node-test'
export { expect, runner } from './sinon-as-jest.js'

export const runnerName: string = 'node-test'

const { fitHarness, isLacking } = limitsOf(runnerName)

export function harness(options?) {
  // In a constant, so that the compile step still sees a harness returned.
  const made = ownHarness(options)
  fitHarness(made)
  return made
}

export const describe = (title, body) => isLacking(title) || ownDescribe(title, body)

addEach(describe)
addEach(it)

beforeEach(context => expect.setState({ currentTestName: context.fullName }))
