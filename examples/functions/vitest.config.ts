import injig from 'injig/vite'
import { defineConfig } from 'vitest/config'

export default defineConfig({ plugins: [injig()] })
