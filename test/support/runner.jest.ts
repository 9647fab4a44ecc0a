/** What the behaviour suite imports as `#runner` under Jest. */
export {
  afterAll,
  afterEach,
  beforeAll,
  beforeEach,
  describe,
  expect,
  it as plainIt,
  jest as runner,
} from '@jest/globals'
export * from 'injig/jest'

export const runnerName: string = 'jest'
