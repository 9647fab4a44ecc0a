// `require('injig/vitest')` loads this file. Vitest always uses `import`, so the caller must be another runner.
throw new Error(
  process.env.JEST_WORKER_ID
    ? "injig/vitest was imported, but Jest runs this file. Write: import { harness } from 'injig/jest'"
    : 'injig/vitest is an ES module for Vitest to import, and cannot be required.',
)
