import type { Analyser } from './analyser.js' with { 'resolution-mode': 'import' }

/**
 * Where each worker or test file has a process of its own, the parser is loaded only when the cache first has no answer.
 * This file is CommonJS in both builds, so that it can do that in the middle of a synchronous transform.
 */
export function loadAnalyser(): typeof Analyser {
  // The parser keeps errors that it meets while loading, whose stacks would hold the running test file in memory.
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = 0
  try {
    return require('../../cjs/compile/analyser.js').Analyser
  } finally {
    Error.stackTraceLimit = stackTraceLimit
  }
}
