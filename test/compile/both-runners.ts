import { mkdirSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createProject } from '../support/project.js'

const configs = {
  vitest: {
    'vitest.config.mjs': `import injig from 'injig/vite'
      const alias = { '~own': import.meta.dirname + '/src' }
      export default { plugins: [injig()], resolve: { alias, tsconfigPaths: true }, oxc: { include: /\\.[cm]?tsx?$/ }, test: { globals: true } }`,
  },
  jest: {
    'jest.config.json': JSON.stringify({
      preset: 'injig',
      moduleFileExtensions: ['ts', 'tsx', 'mts', 'cts', 'js', 'json'],
      modulePaths: ['<rootDir>/src'],
      moduleNameMapper: { '^(?:~own|@app)/(.*)$': '<rootDir>/src/$1', '^(\\.{1,2}/.*)\\.[cm]?js$': '$1' },
    }),
  },
}

/** Runs a project's tests, which must all pass, under each runner. `injig/RUNNER` in a file is that runner's entry point. */
export function passesOnBothRunners(what, files: Record<string, string>, links: Record<string, string> = {}) {
  describe.each(Object.keys(configs))('%s', runner => {
    it(what, async () => {
      const named = Object.entries(files).map(([path, text]) => [
        path,
        text.replaceAll('injig/RUNNER', `injig/${runner}`),
      ])
      const project = createProject({ ...configs[runner], ...Object.fromEntries(named) })
      for (const [link, target] of Object.entries(links)) {
        mkdirSync(dirname(join(project.root, link)), { recursive: true })
        symlinkSync(join(project.root, target), join(project.root, link), 'junction')
      }
      const { status, output, tests } = await project[runner]()
      expect(status, output).toBe(0)
      expect(new Set(tests.map(test => test.status))).toEqual(new Set(['passed']))
    })
  })
}
