// What the checker makes of awkward projects. Each project starts one checker, in this process.
import { beforeAll, describe, expect, it } from 'vitest'
import type { Type } from '../../src/metadata/model.js'
import { printType } from '../../src/metadata/print.js'
import { shapeOf, unaliased } from '../../src/metadata/substitute.js'
import { compiledTypes, writeProject } from './compiled-types.js'

const memberOf = (type: Type, name: string) => shapeOf(type)?.members.find(member => member.name === name)?.type

/** A type's members as text, such as `find(): string | null`. */
function membersOf(type: Type): string[] | undefined {
  return shapeOf(type)?.members.map(({ name, type }) =>
    type.kind === 'function' ? `${name}(): ${printType(type.returns)}` : `${name}: ${printType(type)}`,
  )
}

const repeat = (count: number, line: (index: number) => string) => Array.from({ length: count }, (_, n) => line(n))
const literals = (count: number, first = 0) => repeat(count, n => `'v${first + n}'`).join(' | ')

describe('types that are costly or endless', () => {
  const levels = repeat(
    40,
    n => `export interface L${n + 1} extends L${n}, R${n} { l${n}(): void }
      export interface R${n + 1} extends L${n}, R${n} { r${n}(): void }`,
  )
  let types: Type[]
  beforeAll(() => {
    const root = writeProject({
      'types.ts': `export interface L0 { left(): void }
        export interface R0 { right(): void }
        ${levels.join('\n')}
        type Many = ${literals(500)}
        export interface Mapped { others(): { [K in Many]: Exclude<Many, K> }; count(): number }
        export interface Crossed { common(): (${literals(2000)}) & (${literals(2000, 1000)}) }
        const nest = <T>(held: T) => ({ size: () => 1, get left() { return nest([held]) }, get right() { return nest({ held }) } })
        export const nested = nest(0)`,
    })
    const written = ['t.L40', 't.Mapped', 't.Crossed', 'typeof t.nested']
    types = compiledTypes(root, written, "import type * as t from './types'")
  })

  it('has each member of a diamond of forty levels once', () => {
    expect(membersOf(types[0])).toHaveLength(2 * 40 + 1)
  })

  it('reads large mapped types and intersections', () => {
    expect(membersOf(types[1])).toEqual(['others(): object', 'count(): number'])
    expect(membersOf(types[2])).toEqual(["common(): 'v1000'"])
  })

  it('follows an endless type some way, and then says that it is unread', () => {
    let [type, depth] = [types[3], 0]
    for (; memberOf(type, 'left') && depth < 100; depth++) {
      expect(membersOf(type)).toContain('size(): number')
      type = memberOf(type, 'left')
    }
    expect(depth).toBeGreaterThanOrEqual(2)
    expect(unaliased(type)).toMatchObject({ kind: 'unreadable', reason: expect.stringContaining('no end') })
  })
})

describe('text before a type', () => {
  const declarations = `\uFEFF// naïve 日本語 🎉🎉
    export interface Pair<T> { /* 🎉 */ first: T; flags: { [K in keyof T]: boolean } }
    /** ünï 🎉 */ export type Mode = 'é' | 'a'
    /** 🎉 */ export declare class Café { mode(): Mode; /* 🎉 */ pair: Pair<{ ß: number }>; count(): Promise<number> }`

  it('may be non-ASCII or a byte-order mark, in the project and in a package', () => {
    const root = writeProject({
      'own.ts': declarations,
      'node_modules/menu/package.json': '{ "name": "menu" }',
      'node_modules/menu/index.d.ts': declarations,
    })
    const written = ["import('./own').Café", "import('menu').Café", '/* 🎉 */ { ñ(): string }']
    const [own, ofPackage, inline] = compiledTypes(root, written, '\uFEFF// 🎉 é')
    for (const type of [own, ofPackage]) {
      expect(membersOf(type).at(-1)).toBe('count(): Promise<number>')
      expect(membersOf(memberOf(memberOf(type, 'pair'), 'flags'))).toEqual(['ß: boolean'])
    }
    expect(membersOf(inline)).toEqual(['ñ(): string'])
  })
})

describe("a project's own settings", () => {
  const users = 'export class Users { find(): string | null { return null }\n names() { return [""] } }'
  const expected = ['find(): string | null', 'names(): string[]']

  it('may be old, and a written null counts without strictNullChecks', () => {
    const compilerOptions = {
      baseUrl: 'src',
      paths: { '@/*': ['*'] },
      moduleResolution: 'node',
      target: 'es5',
      strictNullChecks: false,
      importsNotUsedAsValues: 'error',
    }
    const root = writeProject({
      'tsconfig.json': JSON.stringify({ compilerOptions }),
      'src/data/users.ts': users,
      'src/by-base.ts': "import { Users } from 'data/users'\nexport class Admins extends Users {}",
      'src/by-path.ts': "import { Users } from '@/data/users'\nexport class Guests extends Users {}",
    })
    const types = compiledTypes(root, ["import('by-base').Admins", "import('@/by-path').Guests"])
    expect(types.map(type => membersOf(type).map(text => text.replace('null | string', 'string | null')))).toEqual([
      expected,
      expected,
    ])
  })

  it('may be missing, and the code may have type errors', () => {
    const errors = 'const count: number = "one"\nundeclared(count.nothing)\nclass Half implements Users {}'
    const root = writeProject({ 'users.ts': `${errors}\n${users}` })
    const [type] = compiledTypes(root, ["import('./users').Users"])
    expect(membersOf(type).map(text => text.replace('null | string', 'string | null'))).toEqual(expected)
  })
})

it("keeps the name of a primitive's alias, from a package and through an index", () => {
  const root = writeProject({
    'node_modules/kit/package.json': '{ "name": "kit" }',
    'node_modules/kit/index.d.ts': `export type Id = string
      export interface Deps { id: Id; title: string }
      export interface Box<Id> { id: Id }`,
    'own.ts': `import type { Deps } from 'kit'
      export type Port = number
      export interface Own extends Deps { ports: Port[] }`,
  })
  const [indexed, element, ...holders] = compiledTypes(
    root,
    ["Deps['id']", "Own['ports'][number]", 'Deps', 'Own', "Pick<Deps, 'id'>", 'Box<string>'],
    "import type { Box, Deps } from 'kit'\nimport type { Own } from './own'",
  )
  expect([indexed, element].map(each => printType(each))).toEqual(['Id', 'Port'])
  expect(holders.map(holder => printType(memberOf(holder, 'id')))).toEqual(['Id', 'Id', 'Id', 'string'])
})
