/**
 * Makes the files through which a test runner loads injig from V8's code cache (src/compile/code-cache.ts). V8 caches
 * scripts, not ES modules, so each large chunk of the ES build gets a twin that is a script. package.json's `imports`
 * choose the twins only under the condition `injig-code-cache`, which no application's build and no browser has.
 */
import { readFileSync, renameSync, writeFileSync } from 'node:fs'
import { parseSync } from 'oxc-parser'

/** `core` holds the loader, and `testing` imports `core`. */
export const LARGE_CHUNKS = ['core', 'testing']

/** Has the ES build's files import the large chunks by way of package.json. */
export function throughImportsMap(code) {
  return code.replace(/^((?:import|export) .*)"\.\/(core|testing)\.js";$/gm, '$1"#$2";')
}

/** `loader` is the text of src/compile/code-cache.ts as JavaScript. */
export function writeCachedTwins(loader) {
  for (const name of LARGE_CHUNKS) {
    const { script, exported, loads } = asScript(`dist/esm/${name}.js`)
    const head =
      name === 'core' ? loader + SAVE_HOOK : "import { cachedModule, chunk as core } from './core.cached.js';"
    const modules = [
      ...(name === 'core' ? [] : ['"#core": () => core']),
      ...loads.map(each => `${each}: () => import(${each})`),
    ]
    writeFileSync(`dist/esm/${name}.script.js`, script)
    writeFileSync(
      `dist/esm/${name}.cached.js`,
      `${head}
export const chunk = {};
const file = process.getBuiltinModule('node:url').fileURLToPath(import.meta.url).replace(/cached\\.js$/, 'script.js');
cachedModule(file)(chunk, specifier => ({ ${modules.join(', ')} })[specifier]());
${exported.map((each, index) => `const $${index} = chunk.${each};`).join('')}
export { ${exported.map((each, index) => `$${index} as ${each}`).join(', ')} };
`,
    )
  }
}

/** Vitest ends its workers with no warning, so its adapter calls this after a file. Elsewhere the process's end does. */
const SAVE_HOOK = `
Object.defineProperty(globalThis, Symbol.for('injig.save-code-cache'), { value: saveCodeCache, configurable: true });
if (!('__vitest_worker__' in globalThis)) process.once('exit', saveCodeCache);`

/** Rewrites a chunk's imports and exports, which rolldown writes in one form and on a line each. Lines keep their numbers. */
function asScript(path) {
  const code = readFileSync(path, 'utf8')
  const loads = []
  const pairs = list => list.split(', ').map(each => each.split(' as '))
  let exported
  const script = code
    .replace(/^import \{ (.*) \} from ("#core");$/m, (_, list, from) => {
      return `const { ${pairs(list)
        .map(pair => pair.join(': '))
        .join(', ')} } = require(${from});`
    })
    .replace(/\bimport\(("\.\/[\w-]+\.js")\)/g, (_, specifier) => {
      loads.push(specifier)
      return `require(${specifier})`
    })
    .replace(/^export \{ (.*) \};$/m, (_, list) => {
      const changing = pairs(list).find(
        ([local]) => code.includes(`\nlet ${local} `) || code.includes(`\nlet ${local};`),
      )
      if (changing)
        throw new Error(`${path} exports the variable ${changing[0]}, whose changes a script cannot pass on`)
      exported = pairs(list).map(pair => pair.at(-1))
      return `Object.assign(exports, { ${pairs(list)
        .map(pair => `${pair.at(-1)}: ${pair[0]}`)
        .join(', ')} });`
    })
  assertIsScript(path, script)
  return { script: `"use strict";${script}`, exported, loads }
}

function assertIsScript(path, code) {
  const { hasModuleSyntax, dynamicImports } = parseSync(path, code).module
  if (hasModuleSyntax || dynamicImports.length > 0)
    throw new Error(`${path} uses import or export, which a cached script cannot`)
}

/** In the CommonJS build, the Jest preset's runtime or injig/register compiles the code, if either is there. */
export function putLoaderBefore(name) {
  const [loader, code] = [`dist/cjs/${name}.js`, `dist/cjs/${name}.code.js`]
  assertIsScript(loader, readFileSync(loader, 'utf8'))
  renameSync(loader, code)
  writeFileSync(
    loader,
    `const host = globalThis[Symbol.for('injig.jest-runtime')] ?? globalThis[Symbol.for('injig.register')]
if (host) host.compiled(__dirname + '/${name}.code.js')(exports, require)
else module.exports = require('./${name}.code.js')
`,
  )
}
