/** A project whose one test has a title that shows what the compile step made of `Clock`, and a watch on the checker. */
import { existsSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from 'vitest'
import { jestConfig } from '../jest/shop.js'
import { createProject, vitestConfig } from '../support/project.js'

/** Notes the id of each checker's process, and runs `STAND_IN` in the checker's place if that is set. */
const watch = `
const childProcess = require('node:child_process')
const { spawn } = childProcess
childProcess.spawn = (file, args, options) => {
  if (!args?.includes('--api')) return spawn(file, args, options)
  const { STAND_IN } = process.env
  const child = STAND_IN ? spawn(process.execPath, ['-e', STAND_IN], options) : spawn(file, args, options)
  require('node:fs').appendFileSync(__dirname + '/checkers.log', child.pid + '\\n')
  return child
}`

export const clockTest = (runner, title = 'typeof mock<Clock>().now()') => `
import { it } from '${runner === 'jest' ? '@jest/globals' : 'vitest'}'
import { mock } from 'injig/${runner}'
import type { Clock } from './clock'
it(${title}, () => {})`

export function clockProject(runner: 'vitest' | 'jest', files: Record<string, string> = {}) {
  const project = createProject({
    ...(runner === 'jest' ? jestConfig({ preset: 'injig' }) : { 'vitest.config.mjs': vitestConfig() }),
    'watch.cjs': watch,
    'clock.test.ts': clockTest(runner),
    'clock.ts': "import { read } from './source'\nexport class Clock { now() { return read() } }",
    'source.ts': 'export const read = () => 1',
    ...files,
  })
  const env = { NODE_OPTIONS: `--require ${join(project.root, 'watch.cjs')}` }
  const log = join(project.root, 'checkers.log')
  const run = (more = {}, args: string[] = []) => project[runner](args, { ...env, ...more })
  return {
    ...project,
    env,
    run,
    cache: join(project.root, runner === 'jest' ? '.cache' : 'node_modules/.cache'),
    /** The checkers that were started since this was last asked. */
    takeCheckers() {
      const ids = existsSync(log) ? project.read('checkers.log').trim().split('\n').map(Number) : []
      rmSync(log, { force: true })
      return ids
    },
    async title() {
      const { status, output, tests } = await run()
      expect(status, output).toBe(0)
      return tests[0].title
    },
  }
}
