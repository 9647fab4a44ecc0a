/**
 * Jest's `runtime`, with one addition. Jest compiles every module afresh for each test file; this compiles injig's own
 * code once for each worker. The code still runs anew in each file's context, so no state passes between files.
 */
import fs = require('node:fs')
import vm = require('node:vm')

interface Environment {
  readonly global: object
  getVmContext(): vm.Context
}

// Saved at load, out of reach of a test's spies.
const { readFileSync, statSync } = fs
const { Script } = vm

const scripts = new Map<string, { readonly written: number; readonly script: vm.Script }>()

function scriptOf(filename: string): vm.Script {
  const written = statSync(filename).mtimeMs
  const known = scripts.get(filename)
  if (known?.written === written) return known.script
  const script = new Script(`(function (exports, require) {${readFileSync(filename, 'utf8')}\n})`, { filename })
  scripts.set(filename, { written, script })
  return script
}

// The copy that Jest's runner would have taken, which a strict package manager shows to nobody else.
const JestRuntime: new (...args: unknown[]) => object = (module.parent ?? module).require('jest-runtime').default

class Runtime extends JestRuntime {
  constructor(config: { readonly transform: unknown }, environment: Environment, ...rest: unknown[]) {
    super(config, environment, ...rest)
    // Read by the loaders that scripts/bundle.mjs writes, and by the adapter's set-up hint.
    const value = {
      transform: config.transform,
      compiled: (filename: string) => scriptOf(filename).runInContext(environment.getVmContext()),
    }
    Object.defineProperty(environment.global, Symbol.for('injig.jest-runtime'), { value, configurable: true })
  }
}

export = Runtime
