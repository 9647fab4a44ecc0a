import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { checkoutTest, jestConfig, shop, tsconfig } from './shop.js'

const clock = (type: string) => `export interface Clock { now(): ${type} }`

/** The test file never changes. Its title shows which declaration of Clock it was compiled against. */
function projectImporting(specifier: string, files: Record<string, string>) {
  const project = createProject({
    ...jestConfig({ preset: 'injig' }),
    'clock.test.ts': `
      import { it } from '@jest/globals'
      import { mock } from 'injig/jest'
      import type { Clock } from '${specifier}'
      it(typeof mock<Clock>().now(), () => {})
      it('warns', ((_: Clock) => _()))`,
    ...files,
  })
  const folder = join(project.root, '.cache/injig')
  const entries = () => readdirSync(folder).map(name => join(folder, name))
  return {
    ...project,
    folder,
    entries,
    writeTimes: () => entries().map(path => statSync(path).mtimeMs),
    async madeUp(args: string[] = []) {
      const { status, output, tests } = await project.jest(args)
      expect(status, output).toBe(0)
      return tests[0].title
    },
  }
}

it('compiles nothing again while nothing changes, and repeats its warnings', async () => {
  const project = projectImporting('./clock', { 'clock.ts': clock('number') })
  expect(await project.madeUp()).toBe('number')
  const before = project.writeTimes()
  const { tests, output } = await project.jest()
  expect([tests[0].title, before.length, project.writeTimes()]).toEqual(['number', 1, before])
  expect(output).toContain('will not be injected')
})

it('sees an edit behind a barrel', async () => {
  const project = projectImporting('./ports', { 'ports.ts': "export * from './clock'", 'clock.ts': clock('number') })
  expect(await project.madeUp()).toBe('number')
  project.write({ 'clock.ts': clock('string') })
  expect(await project.madeUp()).toBe('string')
})

it('sees a new file take over an import, and its removal', async () => {
  const project = projectImporting('./clock', { 'clock/index.ts': clock('number') })
  expect(await project.madeUp()).toBe('number')
  project.write({ 'clock.ts': clock('string') })
  expect(await project.madeUp()).toBe('string')
  rmSync(join(project.root, 'clock.ts'))
  expect(await project.madeUp()).toBe('number')
})

it('sees a path alias change', async () => {
  const aliasTo = path => ({ 'tsconfig.json': tsconfig({ paths: { '@clock': [path] } }) })
  const project = projectImporting('@clock', { 'a.ts': clock('number'), 'b.ts': clock('string'), ...aliasTo('./a') })
  expect(await project.madeUp()).toBe('number')
  project.write(aliasTo('./b'))
  expect(await project.madeUp()).toBe('string')
})

it('replaces a half-written entry, and starts afresh with another build of injig', async () => {
  const project = projectImporting('./clock', { 'clock.ts': clock('number') })
  await project.madeUp()
  const [entry] = project.entries()
  const whole = readFileSync(entry, 'utf8')
  writeFileSync(entry, whole.slice(0, -20))
  expect(await project.madeUp()).toBe('number')
  expect(readFileSync(entry, 'utf8')).toBe(whole)

  const transformer = 'node_modules/injig/dist/cjs/compile/jest/transform.js'
  project.write({ [transformer]: `${project.read(transformer)}\n// another build` })
  await project.madeUp()
  expect(project.entries()).toHaveLength(2)
})

it('keeps stack lines when Jest compiles a stored outcome again', async () => {
  const project = createProject({
    ...jestConfig({ preset: 'injig' }),
    'a.test.ts': "class A {\n  constructor(readonly a?: A) {}\n}\ntest('fails', () => {\n  throw new Error(A.name)\n})",
  })
  await project.jest()
  const { tests } = await project.jest(['--coverage'])
  expect(tests[0].failureMessages[0]).toContain('a.test.ts:5:9')
})

it('stores nothing under --no-cache', async () => {
  const project = projectImporting('./clock', { 'clock.ts': clock('number') })
  expect(await project.madeUp(['--no-cache'])).toBe('number')
  expect(existsSync(project.folder)).toBe(false)
})

it("is out of reach of a test's spies on node:fs", async () => {
  const project = createProject({
    ...shop(),
    ...jestConfig({ preset: 'injig' }),
    'checkout.test.ts': `
      import fs from 'node:fs'
      const spies = ['readFileSync', 'writeFileSync', 'existsSync'].map(name => jest.spyOn(fs, name).mockReturnValue(''))
      afterAll(() => jest.restoreAllMocks())
      ${checkoutTest}
      it('saw no call', () => expect(spies.flatMap(spy => spy.mock.calls)).toEqual([]))`,
  })
  const { statuses, output } = await project.jest()
  expect(statuses, output).toEqual({ charges: 'passed', 'saw no call': 'passed' })
})
