import { dirname } from 'node:path'
import { relativePath } from '../source/paths.js'

/**
 * A line that imports the files which a file's types came from, and never runs. `vitest related` and `--changed` follow
 * only what the compiled code imports, so without it they would miss a file that is imported with `import type`.
 */
export function importsOfTypes(file: string, dependencies: readonly string[]): string {
  const imports = dependencies
    .filter(path => /\.[cm]?tsx?$/.test(path))
    .map(path => `import(${JSON.stringify(`./${relativePath(dirname(file), path)}`)})`)
  return imports.length > 0
    ? `\n;/* istanbul ignore next */ if (globalThis.__injigNever) { ${imports.join('; ')} }`
    : ''
}
