import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { isAbsolute, join, resolve } from 'node:path'
import { rolldown } from 'rolldown'
import { LARGE_CHUNKS, putLoaderBefore, throughImportsMap, writeCachedTwins } from './code-cache.mjs'

const SOURCE = resolve('dist/esm')
const RUN_TIME = ['index', 'jest', 'mocha', 'node-test', 'sinon', 'node', 'nest', 'admin']
const COMPILE_TIME = ['vite', 'compiler', 'analyser', 'jest/config', 'jest/transform', 'jest/dependency-extractor']
/** This file only re-exports a CommonJS file, so there is nothing to bundle. */
const UNBUNDLED = 'preset-module.js'

/** The CommonJS files that every Jest test file loads, and that are therefore run from the code cache. */
const COMPILED_ONCE = [...LARGE_CHUNKS, 'jest']

/** A module that matches neither pattern is bundled with the entry points that use it. */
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
  {
    format: 'cjs',
    folder: 'compile',
    entries: [...COMPILE_TIME, 'node/hooks', 'node/step', 'code-cache'],
    chunks: 'shared-[hash]',
  },
]

/** Packages are not bundled. Nor are the `.cjs` files, which are CommonJS in both builds. */
const external = id => id.endsWith('.cjs') || !(id.startsWith('.') || isAbsolute(id))

/**
 * Replaces tsc's JavaScript, a file for each module, by a few files. A runner loads injig anew for every test file, and
 * pays for each file that it opens. The declarations stay as they are.
 */
export async function bundle() {
  const loader = readFileSync(join(SOURCE, 'compile/code-cache.js'), 'utf8')
  const outputs = await Promise.all(BUNDLES.map(generate))
  for (const path of readdirSync('dist', { recursive: true })) {
    if (path.endsWith('.js') && !path.endsWith(UNBUNDLED)) rmSync(join('dist', path))
  }
  for (const { path, code } of outputs.flat()) writeFileSync(path, code)
  for (const name of COMPILED_ONCE) putLoaderBefore(name)
  writeCachedTwins(loader)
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
  return output.map(({ fileName, code }) => ({
    path: join('dist', format, folder, fileName),
    code: asAscii(format === 'esm' && !folder ? throughImportsMap(code) : code),
  }))
}

/**
 * Escapes every character outside ASCII. A single such character makes V8 keep the whole file as two-byte text, which
 * is slower to decode and to parse.
 */
function asAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, character => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`)
}
