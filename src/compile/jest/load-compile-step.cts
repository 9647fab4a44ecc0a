import type { createCompiler } from '../compiler.js' with { 'resolution-mode': 'import' }

/**
 * Jest's main process loads the transformer before it starts the workers, and should not keep them waiting for a parser.
 * Loading any later than the first file would go through a test's spies on `node:fs`. CommonJS in both builds.
 */
export function loadCompileStep(): typeof createCompiler {
  // The parser keeps errors that it meets while loading, whose stacks would hold the running test file in memory.
  const { stackTraceLimit } = Error
  Error.stackTraceLimit = 0
  try {
    return require('../../../cjs/compile/compiler.js').createCompiler
  } finally {
    Error.stackTraceLimit = stackTraceLimit
  }
}
