/** Jest run in band through `runCLI`, as Nx and editors do, so that no command line says that it will run again. */
import { expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { jestConfig } from './shop.js'

const FILES = {
  ...jestConfig({ preset: 'injig' }),
  // It never changes, and prints which declaration it was compiled against.
  'clock.test.ts': `import { mock } from 'injig/jest'
    import type { Clock } from './clock'
    const madeUp = () => { try { return typeof mock<Clock>().now() } catch { return 'unreadable' } }
    it('prints', () => void process.stdout.write('<' + madeUp() + '>'))`,
}

const SCRIPT = `
const { writeFileSync } = require('node:fs')
const { runCLI } = require('jest')
const edits = ['number', 'string'].map(type => () => writeFileSync('clock.ts', 'export interface Clock { now(): ' + type + ' }'))
const run = more => runCLI({ runInBand: true, watchman: false, cacheDirectory: 'node_modules/.cache', ...more }, [__dirname])`

const madeUp = output => output.match(/(?<=<)\w+(?=>)/g)

it('sees a missing type file appear, and change, between two calls', async () => {
  const script = `${SCRIPT}\nrun().then(async () => { for (const edit of edits) { edit(); await run() } })`
  const { output } = await createProject({ ...FILES, 'run.js': script }).node(['run.js'])
  expect(madeUp(output)?.slice(1), output).toEqual(['number', 'string'])
})

it('does so while watching', async () => {
  const script = `${SCRIPT}
    globalThis.afterRun = () => (edits.length > 0 ? setTimeout(edits.shift(), 100) : process.exit())
    setTimeout(() => process.exit(), 60_000)
    run({ watchAll: true, reporters: ['<rootDir>/reporter.js'] })`
  const reporter = 'module.exports = class { onRunComplete() { afterRun() } }'
  const { output } = await createProject({ ...FILES, 'run.js': script, 'reporter.js': reporter }).node(['run.js'])
  expect(madeUp(output)?.slice(1), output).toEqual(['number', 'string'])
})
