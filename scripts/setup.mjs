/** Installs the dependencies if this is a fresh clone, so that `npm test` and `npm run demo` need no step before them. */
import { execSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { checkout } from './packed.mjs'

// npm writes this file last, so an install that was interrupted is done again.
if (!existsSync(join(checkout, 'node_modules', '.package-lock.json'))) {
  // With scripts on, `prepare` would build, and both callers build next anyway.
  execSync('npm ci --include=dev --ignore-scripts --no-audit --no-fund', { cwd: checkout, stdio: 'inherit' })
}
