import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { beforeAll, describe, expect, it } from 'vitest'
import type { Shape, Type } from '../../src/metadata/model.js'
import { printType } from '../../src/metadata/print.js'
import { scratchFolder } from '../support/project.js'
import { compareWithChecker } from './checker.js'

const helpers = `
  export interface Db { query(sql: string): Promise<string[]>; close(): void }
  export interface Pool extends Db { drain(): void }
  export class Client { host = ''; send() { return true } static connect() { return new Client() } }
  export class Box<T> { constructor(readonly held: T) {} get() { return this.held } }
  export const crud = <Extra extends object>(db: Db, extra?: Extra) => ({ find: async () => db.query(''), ...(extra || {}) })
  export const transactional = <T extends object>(dal: T) => ({ transaction: async () => {}, ...dal })
  export function same<F>(fn: F): F { return fn }
  export function throttled<A extends unknown[]>(fn: (...args: A) => unknown) { return (...args: A) => { fn(...args) } }
  export declare function mapped<T>(value: T): { [K in keyof T]: T[K] }
  export declare const anything: any
  export declare const flag: boolean
  export declare function isPool(db: Db): db is Pool`

/** A factory, and its result as a mock sees it. `…` stands for members that are not listed, and `?` for a type not known. */
const factories: Record<string, [source: string, members: string]> = {
  literal: [
    '() => ({ count: async () => 3, name() { return "a" }, on: true })',
    'count(): Promise<number>, name(): string, on: boolean',
  ],
  shorthand: [
    '() => { const a = () => {}; function b() { return 1n } return { a, b, c: a } }',
    'a(): void, b(): bigint, c(): void',
  ],
  annotated: ['(): Db => h.anything', 'query(): Promise<string[]>, close(): void'],
  asserted: ['() => h.anything as Db', 'query(): Promise<string[]>, close(): void'],
  instance: ['() => new h.Client()', 'host: string, send(): boolean'],
  staticCall: ['() => h.Client.connect()', 'host: string, send(): boolean'],
  news: [
    '() => ({ open: () => new h.Client(), all: () => new Map<string, Db>(), list: () => [1] })',
    'open(): Client, all(): ReadonlyMap<string, Db>, list(): number[]',
  ],
  variable: ['() => { const api = { a() {} }; return api }', 'a(): void'],
  spread: [
    '(db: Db) => { const base = h.crud(db); return { ...base, own: () => 1 } }',
    'find(): Promise<string[]>, own(): number',
  ],
  overriding: ['(db: Db) => ({ ...h.crud(db), find: () => 1 })', 'find(): number'],
  overridden: [
    '(db: Db) => ({ close: () => 1, ...(db as Partial<Db>) })',
    'query?(): Promise<string[]>, close(): void',
  ],
  argument: [
    '() => h.transactional({ save: async () => true })',
    'transaction(): Promise<void>, save(): Promise<boolean>',
  ],
  argumentOfCall: [
    '(db: Db) => h.transactional(h.crud(db))',
    'transaction(): Promise<void>, find(): Promise<string[]>',
  ],
  nestedCalls: ['() => h.same(h.same({ a() {} }))', 'a(): void'],
  typeArgument: [
    '() => h.transactional<Db>(h.anything)',
    'transaction(): Promise<void>, query(): Promise<string[]>, close(): void',
  ],
  parameter: [
    '({ db }: { db: Db }) => ({ db, query: db.query, ask: () => db.query("") })',
    'db: Db, query(): Promise<string[]>, ask(): Promise<string[]>',
  ],
  destructured: ['(db: Db) => { const { find } = h.crud(db); return { find } }', 'find(): Promise<string[]>'],
  conditionalSpread: [
    '() => ({ a() {}, ...(h.flag ? { b() {} } : {}), ...(h.flag && { c() {} }) })',
    'a(): void, b?(): void, c?(): void',
  ],
  branches: [
    '() => { if (h.flag) return { send: async () => 1 }; return { send: async () => 2 } }',
    'send(): Promise<number>',
  ],
  tried: ['() => { try { return { a() {} } } catch (error) { throw error } }', 'a(): void'],
  frozen: ['() => Object.freeze({ a() {} })', 'a(): void'],
  assigned: ['() => Object.assign({}, { a() {} }, { b() {} })', 'a(): void, b(): void'],
  constant: ['() => ({ kind: "disk", size: () => 1 }) as const', "kind: 'disk', size(): number"],
  satisfying: ['() => ({ close() {} }) satisfies Partial<Db>', 'close(): void'],
  accessors: [
    '() => ({ get size() { return 1 }, set size(_) {}, [Symbol.iterator]() {} })',
    'size: number, @@iterator(): void',
  ],
  nested: [
    '() => ({ users: { list: async () => [] }, data: () => ({ id: 1 }) })',
    'users: { list(): Promise<never[]> }, data(): object',
  ],
  chained: [
    '() => ({ where() { return this }, inner() { return { up: () => this } } })',
    'where(): this, inner(): { up(): { where(): this, inner(): { up(): { where(): ?, inner(): ? } } } }',
  ],
  literals: [
    '() => ({ mode: () => (h.flag ? "a" : "b"), maybe() { if (h.flag) return 1 } })',
    // Of a result's literals, only the one that a mock makes up is kept.
    "mode(): 'a', maybe(): undefined | 1",
  ],
  operators: [
    '(n: number, s?: string) => ({ a: () => n > 1, b: () => n * 2, c: () => s ?? "", d: () => `${n}`, e: () => !s })',
    'a(): boolean, b(): number, c(): string, d(): string, e(): boolean',
  ],
  promises: [
    '(db: Db) => ({ a: () => Promise.resolve(1), b: async () => await db.query(""), c: async () => h.anything })',
    'a(): Promise<number>, b(): Promise<string[]>, c(): Promise<any>',
  ],
  wrapped: [
    '() => ({ a: h.same(async () => 1), b: h.throttled(() => 1), c: h.anything() })',
    'a(): Promise<number>, b(): void, c: ?',
  ],
  bound: ['(client: h.Client) => ({ send: client.send.bind(client) })', 'send(): boolean'],
  genericInstance: [
    '() => ({ a: () => new h.Box<string>("").get(), b: () => new h.Box(1).get() })',
    'a(): string, b(): number',
  ],
  generator: [
    '() => ({ *a() { return 1 }, async *b() { return 1 } })',
    'a(): Generator<never, number, ?>, b(): AsyncGenerator<never, number, ?>',
  ],
  recursive: [
    '() => { const down = (n: number): number => down(n); const a = () => a; return { down, a } }',
    'down(): number, a(): () => () => () => () => ?',
  ],
  branching: [
    `() => { const f0 = () => 1; ${Array.from({ length: 40 }, (_, n) => `const f${n + 1} = () => f${n}() + f${n}()`).join('; ')}; return { f40, f2 } }`,
    'f40(): number, f2(): number',
  ],
  shadowed: ['() => { const a = () => 1; { const a = async () => ""; return { a } } }', 'a(): Promise<string>'],
  callbackReturn: ['() => ({ a() { [1].map(() => { return 1 }) } })', 'a(): void'],
  narrowedUnion: [
    '(x: string | number) => { if (typeof x === "string") throw x; return { x, get: () => x } }',
    'x: number, get(): number',
  ],
  narrowedAbsent: ['(db?: Db) => { if (!db) throw db; return { db } }', 'db: Db'],
  evolving: ['() => { let last = null; last = 1; return { last } }', 'last: number'],
  withProperties: ['() => { const log = () => {}; log.debug = () => {}; return { log } }', 'log: { debug(): void }'],

  unknownSpread: [
    '() => ({ a: () => 1, ...h.mapped<{ a?: string; z: 1 }>({ z: 1 }), b() {} })',
    'a: string | Function, z: 1, b(): void',
  ],
  computedKey: ['(name: string) => ({ [name]: 1, a() {} })', 'a(): void, …'],
  instanceSpread: ['() => ({ ...new h.Client(), a() {} })', 'host: string, a(): void'],
  restSpread: ['({ close, ...rest }: Db) => ({ ...rest, a() {} })', 'query(): Promise<string[]>, a(): void'],
  openGeneric: ['() => h.transactional(h.mapped({ z() {} }))', 'transaction(): Promise<void>, z(): void'],
  callable: ['() => { const log = () => 1; log.debug = () => {}; return log }', 'debug(): void'],
  mappedResult: ['() => h.mapped({ a() {} })', 'a(): void'],
  unlikeBranches: ['() => (h.flag ? { a() {} } : { b() {} })', 'nothing'],
  maybeNothing: ['() => { if (h.flag) return { a() {} } }', 'nothing'],
  narrowedByGuard: [
    '(db: Db) => { if (!h.isPool(db)) throw db; return db }',
    'drain(): void, query(): Promise<string[]>, close(): void',
  ],
  assignedTo: ['(db: Db) => Object.assign(db, { a() {} })', 'query(): Promise<string[]>, close(): void, a(): void'],
  notAwaited: ['async () => ({ a() {} })', 'nothing'],
}

/** Other ways to name a result, and the fields of classes. */
const declarations: Record<string, [source: string, members: string]> = {
  Declared: ['function make() { return { a() {} } }\nexport type Declared = ReturnType<typeof make>', 'a(): void'],
  Resolved: [
    'async function make() { return { a() {} } }\nexport type Resolved = Awaited<ReturnType<typeof make>>',
    'a(): void',
  ],
  ResolvedAlias: [
    'const make = () => Promise.resolve({ a() {} })\ntype P = ReturnType<typeof make>\nexport type ResolvedAlias = Awaited<P>',
    'a(): void',
  ],
  Generic: [
    'const make = <T>(seed: T) => ({ get: () => seed, all: (): T[] => [] })\nexport type Generic = ReturnType<typeof make<string>>',
    'get(): string, all(): string[]',
  ],
  Constrained: [
    'const make = <T extends Db>(db: T) => ({ get: () => db })\nexport type Constrained = ReturnType<typeof make>',
    'get(): Db',
  ],
  Overloaded: [
    'function make(n: number): h.Client\nfunction make(): Db\nfunction make(n?: number): unknown { return n }\nexport type Overloaded = ReturnType<typeof make>',
    'query(): Promise<string[]>, close(): void',
  ],
  OfMethod: [
    'const parts = { make() { return { a() {} } } }\nexport type OfMethod = ReturnType<typeof parts.make>',
    'a(): void',
  ],
  OfValue: ['const api = { a: async () => 1 }\nexport type OfValue = typeof api', 'a(): Promise<number>'],
  Constants: ['const plans = { free: "FREE" } as const\nexport type Constants = typeof plans', "free: 'FREE'"],
  Ambient: ['declare const plans: { free: "FREE" }\nexport type Ambient = typeof plans', "free: 'FREE'"],
  Picked: [
    'const make = () => ({ a: async () => 1, b() {} })\nexport type Picked = Pick<ReturnType<typeof make>, "a">',
    'a(): Promise<number>',
  ],
  Fields: [
    `export class Fields {
      run = h.throttled(() => 1)
      same = h.same(async () => 1)
      bound = this.count.bind(this)
      hidden = this.#load.bind(this)
      untyped = h.anything.debounce(() => {})
      client = h.Client.connect()
      found = [1].find(() => true)
      self = () => this
      count() { return 1 }
      async #load() { return [] }
    }`,
    'run(): void, same(): Promise<number>, bound(): number, hidden(): Promise<never[]>, untyped: ?, client: Client, found: undefined | number, self(): this, count(): number',
  ],
}

const cases = {
  ...declarations,
  ...Object.fromEntries(
    Object.entries(factories).map(([name, [source, members]]) => [
      name,
      [`const make = ${source}\nexport type ${name} = ReturnType<typeof make>`, members],
    ]),
  ),
}

/** A type that leads back to itself is cut short here. */
const DEEPEST = 4

function describeShape({ members, open }: Shape, depth = 0): string {
  const listed = members.map(({ name, type, optional }) => {
    const start = optional ? `${name}?` : name
    if (type.kind === 'function') return `${start}(): ${describeType(type.returns, depth)}`
    return `${start}: ${type.kind === 'primitive' ? type.name : describeType(type, depth)}`
  })
  return [...listed, ...(open ? ['…'] : [])].join(', ')
}

function describeType(type: Type, depth: number): string {
  if (depth >= DEEPEST) return '?'
  if (type.kind === 'object') return `{ ${describeShape(type.shape, depth + 1)} }`
  return type.kind === 'function'
    ? `() => ${describeType(type.returns, depth + 1)}`
    : printType(type).replace('unknown', '?')
}

describe('inference', () => {
  let compared: ReturnType<typeof compareWithChecker>
  beforeAll(() => {
    const root = scratchFolder()
    writeFileSync(join(root, 'helpers.ts'), helpers)
    const files = Object.entries(cases).map(([name, [source]], index) => {
      const file = join(root, `${index}-${name}.ts`)
      writeFileSync(file, `import * as h from './helpers'\nimport type { Db } from './helpers'\n${source}`)
      return file
    })
    const options = { strict: true, target: ts.ScriptTarget.ES2022, lib: ['lib.es2022.d.ts'], types: [] }
    compared = compareWithChecker(root, files, options)
  })

  it('is tried on code that the checker accepts', () => {
    const faults = ts.getPreEmitDiagnostics(compared.program)
    expect(
      faults.map(each => `${each.file?.fileName}: ${ts.flattenDiagnosticMessageText(each.messageText, ' ')}`),
    ).toEqual([])
  })

  it.each(Object.keys(cases))('%s agrees with the checker', name => {
    const { shape, differences } = compared.comparisons.get(name)
    expect(differences).toEqual([])
    expect(shape ? describeShape(shape) : 'nothing').toBe(cases[name][1])
  })
})
