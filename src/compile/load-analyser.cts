import type { Analyser } from './analyser.js' with { 'resolution-mode': 'import' }

/**
 * Loads the analyser, and with it the parser. Where each worker or test file has its own process, that cost is put off
 * until a file is first missing from the cache. This file is CommonJS in both builds, so that it can `require` the
 * analyser in the middle of a synchronous transform.
 */
export function loadAnalyser(): typeof Analyser {
  // The parser keeps the errors that it meets while it loads. Their stacks would keep the running test file in memory.
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = 0
  try {
    return require('../../cjs/compile/analyser.js').Analyser
  } finally {
    Error.stackTraceLimit = stackTraceLimit
  }
}
