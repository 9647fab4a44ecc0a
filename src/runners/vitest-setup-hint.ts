import * as vitest from 'vitest'
import { projectName } from './vitest-tasks.js'

/**
 * Reads a value that the plugin has provided to the workers. A value that the root config provides reaches every
 * project.
 */
const provided = vitest.inject as (key: string) => unknown

/** Says why the compile step has not seen some code, as far as a test can tell, and what to type. */
export function vitestSetupHint(): string {
  const name = projectName()
  if (provided(`injig in project ${name}`)) {
    return 'The injig() plugin is in use, but reads only TypeScript files outside node_modules that its `include` and `exclude` let in.'
  }
  if (!provided('injig above projects')) return "Add `plugins: [injig()]` (from 'injig/vite') to the Vitest config."
  return [
    `The root config has the injig() plugin, but the project "${name}" does not inherit it.`,
    "Add `plugins: [injig()]` (from 'injig/vite') to that project's own config, or `extends: true` if it is written inline.",
  ].join('\n')
}
