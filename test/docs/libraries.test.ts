import { describe } from 'vitest'
import { checkExamples } from './check-examples.js'
import { libraryExamples } from './pages.js'

// The matrix's cell `libraries` installs Prisma and the rest, and runs this file with them.
describe.runIf(process.env.INJIG_TEST_MODULES)('examples that need other libraries', () => {
  checkExamples(libraryExamples)
})
