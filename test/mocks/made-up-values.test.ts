/** The promise that a made-up value has its declared type, put to TypeScript for generated declarations. */
import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { expect, it } from 'vitest'
import { createProject, vitestConfig } from '../support/project.js'
import { declarations, MEMBER_NAMES, SHARED } from './generated-types.js'

/** Set these to search further than the fixed sample does. */
const seed = Number(process.env.INJIG_SEED ?? 1)
const numRuns = Number(process.env.INJIG_DECLARATIONS ?? 120)

const printingTest = names => `
import { writeFileSync } from 'node:fs'
import { mock, sample } from 'injig/vitest'
import { it } from 'vitest'
import type * as Declared from './declared.js'
import { printerOf } from './print-made-up.js'

it('prints', async () => {
  const print = printerOf(${JSON.stringify(MEMBER_NAMES)})
  const lines = [
    ${names.map(name => `['${name}', await print(mock<Declared.${name}>()), await print(sample<Declared.${name}>())],`).join('\n')}
  ]
  writeFileSync('values.json', JSON.stringify(lines))
}, 100_000)
`

it('makes up only values that their declared types allow, in mocks and in samples', async () => {
  const generated = fc.sample(declarations, { seed, numRuns }).map((declare, index) => declare(`T${index}`))
  const project = createProject({
    'package.json': '{ "type": "module" }',
    'vitest.config.mjs': vitestConfig(),
    'declared.ts': SHARED + generated.map(each => each.declared).join('\n'),
    'print-made-up.js': readFileSync(new URL('fixtures/print-made-up.js', import.meta.url), 'utf8'),
    'print.test.ts': printingTest(generated.map(each => each.name)),
  })
  const { status, output } = await project.vitest()
  expect(status, output).toBe(0)

  const lines = [
    ...SHARED.split('\n'),
    ...generated.map(each => each.promised),
    ...JSON.parse(project.read('values.json')).flatMap(([name, ofMock, ofSample]) => [
      `const mock${name}: ${name} = ${ofMock}`,
      `const sample${name}: ${name} = ${ofSample}`,
    ]),
    // A check that could not fail would prove nothing.
    '// @ts-expect-error',
    'const wrong: { a(): Promise<Date> } = { a: () => promise(undefined) }',

    'declare function promise<T>(value: NoInfer<Awaited<T>>): Promise<T>',
  ]
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, lib: ['es2022'], types: [] }
  project.write({
    'checked/values.ts': lines.join('\n'),
    'checked/tsconfig.json': JSON.stringify({ compilerOptions }),
  })
  const checked = await project.node(['node_modules/typescript-7/bin/tsc', '--project', 'checked'])
  const faults = [...checked.output.matchAll(/values\.ts\((\d+),.*/g)].map(([fault, number]) => {
    const name = /: (T\d+) =/.exec(lines[number - 1])?.[1]
    return [generated.find(each => each.name === name)?.declared, lines[number - 1], fault].map(text =>
      text?.slice(0, 600),
    )
  })
  expect(faults).toEqual([])
  expect(checked).toEqual({ status: 0, output: '' })
})
