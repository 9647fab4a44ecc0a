/** A runner's alias says what runs. TypeScript says what the types are. */
import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { createProject } from '../support/project.js'

const ALIASES = {
  sdk: 'stubs/empty.js',
  '@app/mail': 'stubs/empty.js',
  './store': 'stubs/store.ts',
  '@org/lib': 'packages/lib/src/index.ts',
  '~only/clock': 'clock.ts',
}

const FILES = {
  'tsconfig.json': JSON.stringify({ compilerOptions: { paths: { '@app/*': ['./*'] } } }),
  'node_modules/sdk/package.json': '{ "name": "sdk", "main": "index.js", "types": "index.d.ts" }',
  'node_modules/sdk/index.js': "throw new Error('the real sdk was loaded')",
  'node_modules/sdk/index.d.ts': 'export declare class Client { open: boolean; count(): number }',
  'stubs/empty.js': '',
  'stubs/store.ts': "export class Store { kind = 'stub' }",
  'store.ts': `export interface Cache { size(): number }
    export class Store { kind = 'real' }
    throw new Error('the real store was loaded')`,
  'mail.ts': 'export interface Mailer { queued(): string[] }',
  'legacy.d.ts': 'export interface Legacy { name(): string }',
  'clock.ts': 'export interface Clock { now(): number }',
  'packages/lib/package.json': '{ "name": "@org/lib", "main": "dist/index.js", "types": "dist/index.d.ts" }',
  'packages/lib/dist/index.d.ts': `export interface Port { send(): void }
    export declare class Sender { readonly port: Port; constructor(port: Port) }`,
  'packages/lib/src/index.ts': `export interface Port { send(): void }
    export class Sender { constructor(readonly port: Port) {} }`,
  'a.test.ts': `
    import { harness, type Mocked } from 'injig/RUNNER'
    import type { Legacy } from '@app/legacy'
    import type { Mailer } from '@app/mail'
    import type { Port, Sender } from '@org/lib'
    import type { Client } from 'sdk'
    import type { Clock } from '~only/clock'
    import type { Cache, Store } from './store'
    const { it } = harness()
    class App { constructor(readonly client: Client, readonly mailer: Mailer, readonly cache: Cache) {} }
    it('reads types behind stubs', (app: App, client: Mocked<Client>) => {
      expect([app.client.open, client.count(), app.mailer.queued(), app.cache.size()]).toEqual([false, 0, [], 0])
    })
    it('builds the class that the runner gives', (store: Store) => expect(store.kind).toBe('stub'))
    it('follows a path to declarations', (legacy: Legacy) => expect(legacy.name()).toBe(''))
    it('falls back on the alias', (clock: Clock) => expect(clock.now()).toBe(0))
    it("takes a workspace package's source", (sender: Sender, port: Mocked<Port>) => expect(sender.port).toBe(port))`,
}

it.each(['vitest', 'jest'])('resolves types as TypeScript does under %s', async runner => {
  const entries = Object.entries(ALIASES)
  const project = createProject({
    ...FILES,
    'a.test.ts': FILES['a.test.ts'].replace('RUNNER', runner),
    'jest.config.json': JSON.stringify({
      preset: 'injig',
      moduleNameMapper: Object.fromEntries(entries.map(([from, to]) => [`^${from}$`, `<rootDir>/${to}`])),
    }),
    'vitest.config.mjs': `import injig from 'injig/vite'
      const alias = ${JSON.stringify(entries)}.map(([find, to]) => ({ find, replacement: import.meta.dirname + '/' + to }))
      export default { plugins: [injig()], test: { globals: true, alias } }`,
  })
  mkdirSync(join(project.root, 'node_modules/@org'))
  symlinkSync(join(project.root, 'packages/lib'), join(project.root, 'node_modules/@org/lib'), 'junction')
  const { tests, output } = await project[runner]()
  expect(
    tests.map(test => test.status),
    output,
  ).toEqual(Array(5).fill('passed'))
})
