import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'
import { injig } from './src/compile/vite.js'

const source = (path: string) => fileURLToPath(new URL(`src/${path}`, import.meta.url))

export default defineConfig({
  plugins: [injig({ include: 'test/**' })],
  resolve: {
    alias: [
      { find: '#runner', replacement: fileURLToPath(new URL('test/support/runner.vitest.ts', import.meta.url)) },
      { find: /^injig$/, replacement: source('index.ts') },
      { find: /^injig\/(vitest|sinon|node)$/, replacement: source('$1.ts') },
    ],
  },
  oxc: { include: /\.[cm]?tsx?$/ },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['**/node_modules/**', '**/fixtures/**'],
    maxWorkers: 2,
    // Many tests start a real runner.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
})
