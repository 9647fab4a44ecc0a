import { readdirSync, readFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { createProject } from '../support/project.js'

const folder = new URL('.', import.meta.url)
const cases = readdirSync(folder).filter(name => name.endsWith('.ts') && !name.endsWith('.test.ts'))

it.each([
  ['strict settings', cases, { declaration: true }],
  ['strictNullChecks off', cases.filter(name => name.startsWith('mock')), { strictNullChecks: false }],
])('compiles what must, and nothing that must not, with %s', async (_, files, options) => {
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2022',
    module: 'nodenext',
    ...options,
  }
  const project = createProject({
    ...Object.fromEntries(files.map(name => [name, readFileSync(new URL(name, folder), 'utf8')])),
    'package.json': '{ "type": "module" }',
    'tsconfig.json': JSON.stringify({ compilerOptions, files }),
  })
  expect(await project.node(['node_modules/typescript/bin/tsc'])).toEqual({ status: 0, output: '' })
})

it('blames a mistyped stub, and not the overload for a key, under TypeScript 7', async () => {
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: 'nodenext' }
  const project = createProject({
    'clock.mts': `import { bindMock, mock } from 'injig/vitest'
      interface Clock { now(): Date }
      mock<Clock>({ now: () => 5 })
      bindMock<Clock>({ now: () => 5 })`,
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['clock.mts'] }),
  })
  const { output } = await project.node(['node_modules/typescript-7/bin/tsc'])
  expect(output.match(/Type 'number' is not assignable to type 'Date'/g), output).toHaveLength(2)
})
