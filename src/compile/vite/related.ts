import { dirname } from 'node:path'
import { relativePath } from '../source/paths.js'

/**
 * `vitest related` and `--changed` follow only what the compiled code imports. This line never runs, and names the
 * files that the types came from.
 */
export function importsOfTypes(file: string, dependencies: readonly string[]): string {
  const imports = dependencies
    .filter(path => /\.[cm]?tsx?$/.test(path))
    .map(path => `import(${JSON.stringify(`./${relativePath(dirname(file), path)}`)})`)
  return imports.length > 0
    ? `\n;/* istanbul ignore next */ if (globalThis.__injigNever) { ${imports.join('; ')} }`
    : ''
}
