import { describe, expect, it } from 'vitest'
import { runFixtures } from '../run-fixtures.js'

// The matrix's Nest cells install GraphQL, CQRS, BullMQ and the rest, and run this file with them.
describe.runIf(process.env.INJIG_TEST_MODULES)("Nest's own packages", () => {
  it.each(['vitest', 'jest'] as const)(
    '%s: reach spies and mocks, and connect to nothing',
    async runner => {
      const { unexpected, output, tests } = await runFixtures('test/nest/packages/fixtures', runner)
      expect(unexpected, output).toEqual([])
      expect(output).toMatch(/Test (Files|Suites):? +1 failed( \||,) 3 passed/)
      expect(output).not.toMatch(/Unhandled|did not exit/)

      const unused = /unused-mock]: nothing can call Mocked<Greeter>/
      expect(tests.find(({ title }) => title === 'fails: unused').failureMessages.join()).toMatch(unused)
      expect(output).toMatch(/warning \[unused-mock].*\n.*only warns by default/)
    },
    480_000,
  )
})
