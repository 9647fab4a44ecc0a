/** What the behaviour suite imports as `#runner` under Mocha. */

import { harness as ownHarness } from 'injig/mocha'
import * as Mocha from 'mocha'
import { expect } from './sinon-as-jest.js'
import { addEach, limitsOf } from './spec-limits.js'

export * from 'injig/mocha'
export { after as afterAll, afterEach, before as beforeAll, beforeEach, it as plainIt } from 'mocha'
export { expect, runner } from './sinon-as-jest.js'

export const runnerName: string = 'mocha'

const { fitHarness, isLacking } = limitsOf(runnerName)

export function harness(options?) {
  // In a constant, so that the compile step still sees a harness returned.
  const made = ownHarness(options)
  fitHarness(made)
  return made
}

/** Mocha runs a block's tests before the blocks in it. The suite counts on the order as written, so such a test gets a block. */
function keepOrder(suite) {
  if (suite.keepsOrder) return
  suite.keepsOrder = true
  suite.on('test', test => {
    // A test with no title is the adapter's way to find the suite.
    if (!test.title || !suite.suites.some(each => each.file === test.file)) return
    const block = Object.assign(Mocha.Suite.create(suite, ''), { file: test.file })
    block.addTest(suite.tests.pop())
  })
}

export const describe = (title, body) => isLacking(title) || keepOrder(Mocha.describe(title, body).parent)

addEach(describe)
addEach(Mocha.it)

Mocha.beforeEach(function () {
  expect.setState({ currentTestName: this.currentTest?.fullTitle() })
})
