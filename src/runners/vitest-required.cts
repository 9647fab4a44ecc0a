// What `require('injig/vitest')` loads. Vitest only ever imports it, so the caller is another runner.
throw new Error(
  process.env.JEST_WORKER_ID
    ? "injig/vitest was imported, but Jest runs this file. Write: import { harness } from 'injig/jest'"
    : 'injig/vitest is an ES module for Vitest to import, and cannot be required.',
)
