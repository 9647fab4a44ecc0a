import { readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { isAbsolute, join, resolve } from 'node:path'
import { parseSync } from 'oxc-parser'
import { rolldown } from 'rolldown'

const SOURCE = resolve('dist/esm')
const RUN_TIME = ['index', 'jest', 'mocha', 'node-test', 'sinon', 'node', 'nest', 'admin']
const COMPILE_TIME = ['vite', 'compiler', 'analyser', 'jest/config', 'jest/transform', 'jest/dependency-extractor']
/** It only passes on a CommonJS file. */
const UNBUNDLED = 'preset-module.js'

/** What every Jest test file loads. */
const COMPILED_ONCE = ['core', 'testing', 'jest']

/** Whatever is in neither belongs to one entry point, and stays in its file. */
const RUN_TIME_CHUNKS = [
  {
    name: 'core',
    test: /esm.(metadata|inject|lifecycle(?!.signals)|config(?!.files)|frameworks|extensions|create-injector|index)\b/,
    priority: 1,
  },
  { name: 'testing', test: /esm.(harness|guards|runners.(done-callback|test-errors)|mocks(?!.\w+-doubles))\b/ },
]

const BUNDLES = [
  { format: 'esm', entries: [...RUN_TIME, 'vitest'], chunks: '[name]', groups: RUN_TIME_CHUNKS },
  { format: 'cjs', entries: RUN_TIME, chunks: '[name]', groups: RUN_TIME_CHUNKS },
  { format: 'esm', folder: 'compile', entries: COMPILE_TIME, chunks: 'shared-[hash]' },
  { format: 'cjs', folder: 'compile', entries: [...COMPILE_TIME, 'node/hooks'], chunks: 'shared-[hash]' },
]

/** Packages stay outside, and so do the files that are CommonJS in both builds. */
const external = id => id.endsWith('.cjs') || !(id.startsWith('.') || isAbsolute(id))

/**
 * Replaces tsc's JavaScript, a file for each module, by a few files. A runner loads injig anew for every test file, and
 * pays for each file that it opens. The declarations stay as they are.
 */
export async function bundle() {
  const outputs = await Promise.all(BUNDLES.map(generate))
  for (const path of readdirSync('dist', { recursive: true })) {
    if (path.endsWith('.js') && !path.endsWith(UNBUNDLED)) rmSync(join('dist', path))
  }
  for (const { path, code } of outputs.flat()) writeFileSync(path, code)
  for (const name of COMPILED_ONCE) putLoaderBefore(name)
}

/** Under the preset's runtime (src/compile/jest/runtime.cts) the code is compiled once for each worker. */
function putLoaderBefore(name) {
  const [loader, code] = [`dist/cjs/${name}.js`, `dist/cjs/${name}.code.js`]
  const { dynamicImports } = parseSync(loader, readFileSync(loader, 'utf8')).module
  if (dynamicImports.length > 0) throw new Error(`${loader} calls import(), which a script that is kept cannot do`)
  renameSync(loader, code)
  writeFileSync(
    loader,
    `const runtime = globalThis[Symbol.for('injig.jest-runtime')]
if (runtime) runtime.compiled(__dirname + '/${name}.code.js')(exports, require)
else module.exports = require('./${name}.code.js')
`,
  )
}

async function generate({ format, folder = '', entries, chunks, groups = [] }) {
  const input = Object.fromEntries(entries.map(name => [name, join(SOURCE, folder, `${name}.js`)]))
  const build = await rolldown({ input, external, platform: 'neutral', tsconfig: false })
  const { output } = await build.generate({
    format,
    dir: join(SOURCE, folder),
    chunkFileNames: `${chunks}.js`,
    codeSplitting: { groups },
    comments: false,
    exports: 'named',
    esModule: true,
    strict: format === 'cjs',
    minifyInternalExports: false,
  })
  await build.close()
  return output.map(({ fileName, code }) => ({ path: join('dist', format, folder, fileName), code: asAscii(code) }))
}

/** One other character has V8 keep a whole file as two-byte text, which is slower to decode and to parse. */
function asAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, character => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}
