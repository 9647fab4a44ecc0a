import injig from 'injig/vite'
import { defineConfig } from 'vitest/config'

export default defineConfig({
  plugins: [injig()],
  // The first test waits for two databases to start.
  test: { hookTimeout: 120_000, testTimeout: 30_000, reporters: ['verbose'] },
})
