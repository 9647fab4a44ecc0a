import type { Mock, vi as vitest } from 'vitest'
import type { AnyFunction, Doubles } from './spies/doubles.js'
import { isRunnerSpyProperty, nameSpy, purposeOfRunnerProperty } from './spies/runner-spies.js'

export function createVitestDoubles(vi: Pick<typeof vitest, 'fn'>): Doubles {
  return {
    create(name, fallback) {
      // A reset goes back to the implementation that the spy was made with.
      const spy = vi.fn(fallback)
      nameSpy(spy, name)
      return spy as AnyFunction
    },
    owns: isRunnerSpyProperty,
    purposeOf: purposeOfRunnerProperty,
    forget: spy => void (spy as Mock).mockReset(),
  }
}
