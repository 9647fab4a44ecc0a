/** What the behaviour suite imports as `#runner` under Vitest. */
export * from 'injig/vitest'
export { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it as plainIt, vi as runner } from 'vitest'

export const runnerName: string = 'vitest'
