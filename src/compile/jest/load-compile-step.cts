import type { createCompiler } from '../compiler.js' with { 'resolution-mode': 'import' }

/**
 * Jest's main process loads the transformer before it starts the workers, and should not keep them waiting for a parser.
 * Loading any later than the first file would go through a test's spies on `node:fs`. CommonJS in both builds.
 */
export const loadCompileStep = (): typeof createCompiler => require('../../../cjs/compile/compiler.js').createCompiler
