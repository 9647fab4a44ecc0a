import 'reflect-metadata'
import { writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { createCompiler } from '../../src/compile/compiler.js'
import { scratchFolder } from '../support/project.js'

const TYPES = `
export class Dto {}
export class OnlyAType {}
export abstract class Port {}
export interface Shape { side: number }
export enum Colour { Red = 'red' }
export enum Level { Low, High }
export enum Mixed { One = 1, Two = 'two' }
export type Id = string
export type Mode = 'fast' | 'slow'
export type List = Dto[]
export type Alias = Dto
export type Callback = () => void
export namespace inner { export class Nested {} }
`

const SPELLINGS = [
  ...['string', 'number', 'boolean', 'bigint', 'symbol', 'any', 'unknown', 'object', 'void', "'a' | 'b'", '1', 'true'],
  ...['Dto', 'OnlyAType', 'Port', 'Shape', 'Colour', 'Level', 'Mixed', 'Id', 'Mode', 'List', 'Alias', 'Callback'],
  ...['all.Dto', 'all.inner.Nested', 'Dto[]', 'readonly Dto[]', 'Array<Dto>', '[Dto]', 'Dto | null', 'Id | undefined'],
  ...['Dto | Port', 'Partial<Dto>', 'Record<string, Dto>', 'Promise<Dto>', 'Date', 'Map<Id, Dto>', '{ a: 1 }', '(Dto)'],
]

const SUBJECT = `
import { Dto, Port, Shape, Colour, Level, Mixed, Id, Mode, List, Alias, Callback, type OnlyAType } from './types'
import * as all from './types'

export const seen: Record<string, unknown> = {}
const note = (label: string): any => (target: any, member: any) => {
  const read = (key: string) => (Reflect as any).getOwnMetadata('design:' + key, target, member)
  seen[label] = [read('type'), read('paramtypes'), read('returntype')]
}

@note('class')
export class Subject {
  constructor(@note('first') private dto: Dto, shape: Shape, @note('third') readonly level: Level = 0, last?: Port) {}
  ${SPELLINGS.map((type, index) => `@note(${JSON.stringify(type)}) field${index}!: ${type}`).join('\n')}
  @note('untyped') untyped = 1
  @note('method') method(dto: Dto, { side }: Shape, ...rest: number[]): Id { return '' }
  @note('async') async later() {}
  @note('static') static make<T, S extends string>(one: T, other: S) {}
  @note('getter') get size(): number { return 1 }
  @note('setter') set mode(mode: Mode) {}
  parameterOnly(@note('parameter') dto: Dto, other: Port) {}
}
@note('no constructor') export class Heir extends Subject {}
export class Bare { constructor(@note('bare') dto: Dto) {} }
`

/** What the subject's decorators see, when TypeScript compiles `source` with these options. */
function seenBy(folder: string, source: string, options: object) {
  const file = join(folder, 'subject.ts')
  writeFileSync(file, source)
  const outDir = scratchFolder()
  const base = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS, lib: ['lib.es2022.d.ts'], types: [] }
  ts.createProgram([file], { ...base, ...options, outDir }).emit()
  const { seen } = createRequire(file)(join(outDir, 'subject.js'))
  return JSON.parse(JSON.stringify(seen, (_, value) => (typeof value === 'function' ? value.name : value)))
}

function compile(configs: Record<string, object>) {
  const root = scratchFolder()
  writeFileSync(join(root, 'types.ts'), TYPES)
  for (const [name, config] of Object.entries(configs)) writeFileSync(join(root, name), JSON.stringify(config))
  const compiler = createCompiler({ root, format: 'cjs', addsDecoratorMetadata: true })
  return { root, code: compiler.compile(SUBJECT, join(root, 'subject.ts')).code }
}

const ASKS = { experimentalDecorators: true, emitDecoratorMetadata: true }

it.each([true, false])('records what TypeScript does, before any decorator runs (strict: %s)', strict => {
  const compilerOptions = { ...ASKS, strict }
  const { root, code } = compile({ 'tsconfig.json': { compilerOptions } })
  const expected = seenBy(root, SUBJECT, compilerOptions)
  expect(expected.first).toEqual([null, ['Dto', 'Object', 'Number', 'Port'], null])
  expect(seenBy(root, code, { ...compilerOptions, emitDecoratorMetadata: false })).toEqual(expected)
})

it('adds nothing unless tsconfig asks', () => {
  const { code } = compile({ 'tsconfig.json': { compilerOptions: { experimentalDecorators: true } } })
  expect(code).not.toContain('paramtypes:')
})

it('goes by the referenced tsconfig that lists the file', () => {
  const { code } = compile({
    'tsconfig.json': { files: [], references: [{ path: './tsconfig.app.json' }] },
    'tsconfig.app.json': { compilerOptions: ASKS, include: ['*.ts'] },
  })
  expect(code).toContain('paramtypes: [Dto')
})
