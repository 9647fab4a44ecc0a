/**
 * `injig/register`: the compile step for the TypeScript that Node itself loads. Only its CommonJS build is used, so
 * that `--require` and `--import` load the same copy.
 */
import Module = require('node:module')
import url = require('node:url')
import threads = require('node:worker_threads')

const hooks: typeof import('./hooks.js', { with: { 'resolution-mode': 'import' }}) = require('./hooks.js')

const codeCache: typeof import('../code-cache.js', { with: {
  'resolution-mode': 'import',
}}) = require('../code-cache.js')

/** Read by the adapters' set-up hint, and by the loaders that scripts/code-cache.mjs writes. */
const IS_REGISTERED = Symbol.for('injig.register')

/**
 * `module.registerHooks` needs no second thread. tsx trusts it from Node 22.22.3, 24.11.1 and 25.1, and so does injig, so
 * that both use hooks of one kind.
 */
function hasSoundSyncHooks(): boolean {
  const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number)
  const first: Readonly<Record<number, number>> = { 22: 22_003, 24: 11_001, 25: 1_000 }
  return major > 25 || minor * 1000 + patch >= (first[major] ?? Number.POSITIVE_INFINITY)
}

if (!(IS_REGISTERED in globalThis)) {
  Object.defineProperty(globalThis, IS_REGISTERED, { value: { compiled: codeCache.cachedModule } })
  process.once('exit', codeCache.saveCodeCache)
  process.setSourceMapsEnabled(true)
  hooks.wrapExtensions()
  // Under Yarn Plug'n'Play the hook has to wait for an `import`, which a synchronous hook cannot.
  if (hasSoundSyncHooks() && !process.versions.pnp)
    Reflect.get(Module, 'registerHooks')({ resolve: hooks.resolve, load: hooks.loadSync })
  // `node --require` runs this file again in the thread of the hooks.
  else if (threads.isMainThread) Module.register(url.pathToFileURL(require.resolve('./hooks.js')))
}
