import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { vitestConfig } from '../support/project.js'
import { watchWithVitest } from '../support/watch.js'
import { clockProject, clockTest } from './clock-project.js'

const filesIn = folder =>
  readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map(name => join(folder, name))
    .filter(path => /injig(-types|[\\/]files|[\\/]types)?[\\/]\w+$/.test(path) && statSync(path).isFile())

describe.each(['vitest', 'jest'] as const)('under %s', runner => {
  it('starts no checker unless a type may have changed, and is never stale', async () => {
    const project = clockProject(runner, { 'unrelated.ts': 'export const one = 1' })
    const step = async (files = {}) => {
      project.write(files)
      return [await project.title(), project.takeCheckers().length]
    }
    expect(await step()).toEqual(['number', 1])
    expect(await step()).toEqual(['number', 0])
    expect(await step({ 'clock.test.ts': `// Edited.${clockTest(runner)}`, 'unrelated.ts': '' })).toEqual(['number', 0])
    // Only the body of a function changes, two imports away.
    expect(await step({ 'source.ts': "export const read = () => 'noon'" })).toEqual(['string', 1])
    renameSync(join(project.root, 'source.ts'), join(project.root, 'old.ts'))
    expect(await step({ 'source/index.ts': 'export const read = () => true' })).toEqual(['boolean', 1])
  })

  it('takes only time over a damaged cache', async () => {
    const project = clockProject(runner)
    await project.title()
    const entries = filesIn(project.cache)
    const chunks = entries.filter(path => readFileSync(path, 'utf8').startsWith('['))
    expect(chunks).not.toEqual([])
    for (const path of chunks) writeFileSync(path, readFileSync(path, 'utf8').replaceAll('number', 'string'))
    expect(await project.title()).toBe('number')
    for (const path of entries) writeFileSync(path, '{"')
    expect(await project.title()).toBe('number')
  })
})

it('sees a change deep in a package, and in tsconfig', async () => {
  const project = clockProject('vitest', {
    'source.ts': "import { tick } from 'ticker'\nexport const read = () => tick()[0]",
    'node_modules/ticker/package.json': '{ "name": "ticker", "types": "index.d.ts" }',
    'node_modules/ticker/index.d.ts': "import type { Unit } from './unit'\nexport function tick(): Unit[]",
    'node_modules/ticker/unit.d.ts': 'export type Unit = number',
  })
  expect(await project.title()).toBe('number')
  project.write({ 'node_modules/ticker/unit.d.ts': 'export type Unit = string' })
  expect(await project.title()).toBe('string')
  project.write({ 'tsconfig.json': '{ "compilerOptions": { "noUncheckedIndexedAccess": true } }' })
  expect(await project.title()).toBe('undefined')
})

it('works where the cache cannot be written, and leaves nothing behind', async () => {
  // Permissions do not stop root, but a file in a folder's place stops anyone.
  const project = clockProject('vitest', { 'node_modules/.cache': '', 'tmp/.keep': '' })
  const { tests, output } = await project.run({ TMPDIR: join(project.root, 'tmp') })
  expect(tests[0]?.title, output).toBe('number')
  expect(readdirSync(join(project.root, 'tmp')).filter(name => name.startsWith('injig'))).toEqual([])
})

it('serves two runs at once', async () => {
  const project = clockProject('vitest')
  const runs = await Promise.all(
    [0, 1].map(() => project.node(['node_modules/vitest/vitest.mjs', 'run', '--reporter=verbose'])),
  )
  for (const { output } of runs) expect(output).toMatch(/✓ .*number/)
  expect([await project.title(), project.takeCheckers()]).toEqual(['number', []])
})

it('gives a test its types after it has replaced the file system', async () => {
  const project = clockProject('vitest', {
    'vitest.config.mjs': vitestConfig("setupFiles: 'no-disk.cjs'"),
    'no-disk.cjs': `const fs = require('node:fs'), read = fs.readFileSync
      fs.readFileSync = (path, ...rest) => { if (String(path).includes('.cache')) throw new Error('no such file'); return read(path, ...rest) }`,
  })
  expect(await project.title()).toBe('number')
})

it('follows an inferred type in watch mode, even after the cache was removed', async () => {
  const project = clockProject('vitest')
  const { printed } = watchWithVitest(project)

  await printed(/✓ .*number[\s\S]*Waiting for file changes/)
  project.write({ 'source.ts': "export const read = () => 'noon'" })
  await printed(/✓ .*string[\s\S]*Waiting for file changes/)
  rmSync(project.cache, { recursive: true })
  project.write({ 'clock.test.ts': clockTest('vitest', "'again ' + typeof mock<Clock>().now()") })
  await printed(/✓ .*again string/)
})
