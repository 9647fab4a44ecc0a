import type { jest as jestObject } from '@jest/globals'
import type { Doubles } from './spies/doubles.js'
import { isRunnerSpyProperty, nameSpy, purposeOfRunnerProperty } from './spies/runner-spies.js'

export function createJestDoubles(jest: Pick<typeof jestObject, 'fn'>): Doubles {
  return {
    create(name, fallback) {
      const spy = jest.fn(fallback)
      // What Jest runs once a reset has taken the implementation away.
      spy._protoImpl = fallback
      nameSpy(spy, name)
      return spy
    },
    owns: isRunnerSpyProperty,
    purposeOf: purposeOfRunnerProperty,
  }
}
