/**
 * Jest's `runtime`, with two additions:
 * - Jest compiles every module afresh for each test file. This runtime compiles injig's own code once for each worker,
 *   from V8's code cache. The code still runs anew in each file's context, so no state passes between files.
 * - It keeps Jest's `automock` away from injig.
 */
import fs = require('node:fs')
import path = require('node:path')
import type vm = require('node:vm')

const codeCache: typeof import('../code-cache.js', { with: {
  'resolution-mode': 'import',
}}) = require('../../../cjs/compile/code-cache.js')

interface Config {
  readonly transform: unknown
  readonly unmockedModulePathPatterns?: readonly string[]
}

interface Environment {
  readonly global: object
  getVmContext(): vm.Context
}

// Saved at load, out of reach of a test's spies.
const { statSync } = fs

const scripts = new Map<string, { readonly written: number; readonly script: vm.Script }>()

function scriptOf(filename: string): vm.Script {
  const written = statSync(filename).mtimeMs
  const known = scripts.get(filename)
  if (known?.written === written) return known.script
  const script = codeCache.cachedScript(filename)
  scripts.set(filename, { written, script })
  return script
}

// `jest-runtime` is required through the module of Jest's that loaded this file. That gives the copy which Jest would
// have used, and which a strict package manager hides from injig.
const JestRuntime: new (...args: unknown[]) => { teardown(): void } = (module.parent ?? module).require(
  'jest-runtime',
).default

/** Matches the files of both of injig's builds. */
const OWN_FILES = `^${path.join(__dirname, '../../../').replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}`

/**
 * Exempts injig's files from `automock`. The preset cannot do that, since a project's own list would replace the
 * preset's.
 */
function sparingInjig(config: Config): Config {
  return { ...config, unmockedModulePathPatterns: [...(config.unmockedModulePathPatterns ?? []), OWN_FILES] }
}

class Runtime extends JestRuntime {
  constructor(config: Config, environment: Environment, ...rest: unknown[]) {
    super(sparingInjig(config), environment, ...rest)
    // Read by the loaders that scripts/code-cache.mjs writes, and by the adapter's set-up hint.
    const value = {
      transform: config.transform,
      compiled: (filename: string) => scriptOf(filename).runInContext(environment.getVmContext()),
    }
    Object.defineProperty(environment.global, Symbol.for('injig.jest-runtime'), { value, configurable: true })
  }

  override teardown(): void {
    codeCache.saveCodeCache()
    super.teardown()
  }
}

export = Runtime
