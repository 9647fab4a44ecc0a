import { expect, it } from 'vitest'
import { runFixtures } from '../run-fixtures.js'

it.each(['vitest', 'jest'] as const)(
  '%s: leaves the building to Nest, whatever a test replaces or omits',
  async runner => {
    const { status, output } = await runFixtures('test/nest/order/fixtures', runner)
    expect(status, output).toBe(0)
    expect(output).toMatch(/Test (Files|Suites):? +2 passed/)
  },
  240_000,
)
