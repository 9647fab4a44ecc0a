/** V8's code cache may save time, and must show in no other way. */
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createNodeProject } from '../support/node-runners.js'
import { vitestConfig } from '../support/project.js'

const CACHE = 'node_modules/.cache/injig/code'

const testFile = entry => `
  import { bind, harness, InjigError, Injector, type Mocked } from '${entry}'
  import { Injector as InPackage } from 'uses-injig'
  interface Clock { now(): number }
  const { it } = harness({ modules: bind('zone').toValue('UTC') })
  it('has one injig, made of its own globals', async (injector: Injector, clock: Mocked<Clock>) => {
    const facts = [InPackage === Injector, injector.get('zone') instanceof Promise, InjigError.prototype instanceof Error]
    if (facts.includes(false) || clock.now() !== 0) throw new Error(facts.join())
    console.log('<' + (await injector.get('zone')) + ' ' + InjigError.prototype.name + '>')
  })`

const files = entry => ({
  'a.test.ts': testFile(entry),
  'node_modules/uses-injig/package.json': '{ "exports": { "import": "./index.mjs", "require": "./index.cjs" } }',
  'node_modules/uses-injig/index.mjs': "export * from 'injig'",
  'node_modules/uses-injig/index.cjs': "module.exports = require('injig')",
})

const RUNNERS = {
  vitest: [{ ...files('injig/vitest'), 'vitest.config.mjs': vitestConfig() }, project => project.vitest()],
  jest: [{ ...files('injig/jest'), 'jest.config.json': '{ "preset": "injig" }' }, project => project.jest()],
  'node-test': [
    { ...files('injig/node-test'), 'package.json': '{ "type": "module" }' },
    project => project.test('node-test', ['a.test.ts']),
  ],
}

function cacheOf(project) {
  const folder = join(project.root, CACHE)
  const paths = () => readdirSync(folder).map(name => join(folder, name))
  return { folder, paths, stamps: () => paths().map(path => statSync(path).ino + statSync(path).mtimeMs) }
}

describe.each(Object.keys(RUNNERS))('%s', runner => {
  it('writes the cache until it is complete, and then only reads it', async () => {
    const [projectFiles, run] = RUNNERS[runner]
    const project = createNodeProject(projectFiles)
    const cache = cacheOf(project)
    const pass = async () => {
      const { status, output } = await run(project)
      expect(status, output).toBe(0)
    }
    await pass()
    expect(cache.paths().join()).toMatch(/core.*testing/)
    await pass()
    const stamps = cache.stamps()
    await pass()
    expect(cache.stamps()).toEqual(stamps)
  })
})

describe('vitest', () => {
  const [projectFiles] = RUNNERS.vitest

  it('uses the cache in threads', async () => {
    const project = createNodeProject(projectFiles)
    const { status, output } = await project.vitest(['--pool=threads'])
    expect(status, output).toBe(0)
    expect(cacheOf(project).paths()).toHaveLength(2)
  })

  it.each(['', '--conditions=injig-code-cache'])(
    "has a vm context's own globals, with NODE_OPTIONS=%s",
    async NODE_OPTIONS => {
      const { status, output } = await createNodeProject(projectFiles).vitest(['--pool=vmForks'], { NODE_OPTIONS })
      expect(status, output).toBe(0)
    },
  )

  it('passes over a cache that is damaged, stale or cannot be written', async () => {
    const project = createNodeProject(projectFiles)
    const cache = cacheOf(project)
    const outputOfRun = async () => {
      const { status, output } = await project.vitest()
      expect([status, /warn|\berror/i.test(output)], output).toEqual([0, false])
      return output
    }
    await outputOfRun()

    // V8 itself would notice neither change: it has no checksum, and compares only the length of the source.
    const [, testing] = cache.paths()
    const damaged = readFileSync(testing).fill(0xff, 20_000, 60_000)
    writeFileSync(testing, damaged)
    const script = 'node_modules/injig/dist/esm/core.script.js'
    project.write({ [script]: project.read(script).replace('"InjigError"', '"OtherError"') })
    expect(await outputOfRun()).toContain('<UTC OtherError>')
    expect(readFileSync(testing).equals(damaged)).toBe(false)

    rmSync(cache.folder, { recursive: true })
    writeFileSync(cache.folder, 'a file where the folder should be')
    await outputOfRun()
  })
})

it('is not used by an application', async () => {
  const project = createNodeProject({ 'app.mjs': "await (await import('injig')).createInjector([])" })
  expect(await project.node(['app.mjs'])).toEqual({ status: 0, output: '' })
  expect(readdirSync(join(project.root, 'node_modules'))).not.toContain('.cache')
})
