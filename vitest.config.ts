import { readdirSync, readFileSync } from 'node:fs'
import { sep } from 'node:path'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { injig } from './src/compile/vite.js'

const local = (path: string) => fileURLToPath(new URL(path, import.meta.url))

/** The tests of these folders run against the source. */
const QUICK_FOLDERS = ['spec', 'inject', 'mocks', 'config']

/** A file that makes a project needs the built package, and one that generates its cases takes seconds. */
const SLOW = /createProject|fast-check/

const quickTests = QUICK_FOLDERS.flatMap(folder =>
  readdirSync(local(`test/${folder}`), { recursive: true, encoding: 'utf8' })
    .map(path => `test/${folder}/${path.replaceAll(sep, '/')}`)
    .filter(path => path.endsWith('.test.ts') && !SLOW.test(readFileSync(local(path), 'utf8'))),
)

export default defineConfig({
  plugins: [injig({ include: 'test/**' })],
  resolve: {
    alias: [
      { find: '#runner', replacement: local('test/support/runner.vitest.ts') },
      { find: './page-assets.cjs', replacement: local('dist/esm/admin/page-assets.cjs') },
      { find: /^injig$/, replacement: local('src/index.ts') },
      { find: /^injig\/(vitest|sinon|node|nest|admin)$/, replacement: local('src/$1.ts') },
    ],
  },
  oxc: { include: /\.[cm]?tsx?$/ },
  test: {
    exclude: ['**/node_modules/**', '**/fixtures/**'],
    maxWorkers: 2,
    // Many tests start a real runner.
    testTimeout: 120_000,
    hookTimeout: 120_000,
    projects: [
      { extends: true, test: { name: 'quick', include: quickTests, isolate: false } },
      { extends: true, test: { name: 'built', include: ['test/**/*.test.ts'], exclude: quickTests } },
    ],
  },
})
