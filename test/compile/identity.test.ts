import { passesOnBothRunners } from './both-runners.js'

const head =
  "import { bind, createInjector, harness, key, type Mocked } from 'injig/RUNNER'\nconst { it } = harness()\n"

passesOnBothRunners('gives a type one key however it is spelled, and two types two', {
  'tsconfig.base.json': JSON.stringify({ compilerOptions: { baseUrl: 'src', paths: { '@app/*': ['*'] } } }),
  'tsconfig.json': '{ "extends": "./tsconfig.base.json" }',
  'src/ports.ts': `
    export interface Clock { now(): number }
    export interface Clock { zone(): string }
    export namespace Clock { export const utc = 'UTC' }
    export default interface Mailer { send(): void }
    export interface Store<T = string, K = T[]> { get(key: K): T }
    export type Timepiece = Clock
    export type Tick = () => number
    export type Tock = () => number
    export namespace Shop { export namespace Billing { export interface Bank { pay(): void } } }`,
  'src/other.ts': 'export interface Clock { now(): number }',
  'src/a.ts': "export * from './b.js'\nexport * as everything from './ports.js'",
  'src/b.ts':
    "export * from './a.js'\nexport * from './ports.js'\nexport type { default as Post, Clock as Watch } from './ports.js'",
  'src/view.tsx': `
    import type { Clock } from './ports'
    export class View { constructor(readonly clock: Clock) {} render = <T,>(_: T) => <p>{this.clock.now()}</p> }`,
  'src/modern.mts':
    "import type { Clock } from './ports.js'\nexport class Modern { constructor(readonly clock: Clock) {} }",
  'src/legacy.cts': 'export interface Disk { read(): void }',
  'src/odd name/größe.ts':
    "\ufeffimport type { Clock } from '../ports'\r\n// 😀 é\r\nexport class Größe {\r\n  constructor(readonly uhr: Clock, readonly note = \"'`${\u2028\") {}\r\n}\r\n",
  'src/holder.ts': `
    import type Mailer from './ports'
    import type { Disk } from './legacy.cjs'
    import { Clock, type Shop, type Store, type Tick, type Tock } from './ports'
    export class Holder {
      zone = Clock.utc
      constructor(readonly clock: Clock, readonly mailer: Mailer, readonly store: Store, readonly numbers: Store<number>,
        readonly tick: Tick, readonly tock: Tock, readonly bank: Shop.Billing.Bank, readonly disk: Disk) {}
    }`,
  'node_modules/react/package.json': '{ "name": "react" }',
  'node_modules/react/jsx-runtime.js': '',
  'node_modules/react/jsx-dev-runtime.js': '',
  'spelling.test.ts': `${head}
    import type { Holder } from './src/holder'
    import type { Clock as Renamed, Timepiece, Store, Tick } from './src/ports.js'
    import type * as ports from './src/ports'
    import type { Clock as Chained, Watch, Post, everything } from './src/a'
    import type { Clock as ByPath } from '@app/ports'
    import type { Clock as ByBaseUrl } from 'ports'
    import type { Clock as ByRunner } from '~own/ports'
    import type { Clock as Namesake } from './src/other'
    import type { Disk } from './src/legacy.cjs'
    import type { View } from './src/view'
    import type { Modern } from './src/modern.mjs'
    import type { Größe } from './src/odd name/größe'

    it('imports', (holder: Holder, a: Renamed, b: Timepiece, c: ports.Clock, d: Chained, e: Watch, f: everything.Clock,
        g: ByPath, h: ByBaseUrl, i: ByRunner, j: import('./src/ports').Clock, k: Readonly<Renamed>, other: Namesake) => {
      expect([a, b, c, d, e, f, g, h, i, j, k, other].map(each => each === holder.clock)).toEqual([...Array(11).fill(true), false])
      expect([a.now(), a.zone()]).toEqual([0, ''])
    })
    it('defaults, arguments, aliases and namespaces', (holder: Holder, mailer: Mocked<Post>, store: Mocked<Store<string, string[]>>,
        tick: Mocked<Tick>, bank: Mocked<ports.Shop.Billing.Bank>, disk: Mocked<Disk>) => {
      const pairs = [[holder.mailer, mailer], [holder.store, store], [holder.tick, tick], [holder.bank, bank], [holder.disk, disk]]
      expect(pairs.map(([one, other]) => one === other)).toEqual(Array(5).fill(true))
      expect([holder.numbers === store, holder.tock === tick]).toEqual([false, false])
    })
    it('kinds of file', (view: View, modern: Modern, odd: Größe, clock: Mocked<Renamed>) => {
      expect([view.clock, modern.clock, odd.uhr].map(each => each === clock)).toEqual([true, true, true])
    })
    it('shadowing', async (outer: Renamed) => {
      interface Renamed { local: true }
      const make = () => { class Local {} return [Local, key<Local>()] as const }
      const [[One, oneKey], [, otherKey]] = [make(), make()]
      const injector = await createInjector(bind<Renamed>().toValue({ local: true }))
      await expect(injector.get(key<ports.Clock>())).rejects.toThrow('nothing provides')
      expect(await injector.get(oneKey)).toBe(await injector.get(One))
      expect(await injector.get(otherKey)).not.toBeInstanceOf(One)
    })`,
})

const manifest = (name, fields = {}) => JSON.stringify({ name, version: '1.0.0', ...fields })

passesOnBothRunners(
  'gives one key to the types of packages, workspaces, Node and the global scope',
  {
    'node_modules/pools/package.json': manifest('pools'),
    'node_modules/pools/index.js': 'exports.Pool = class Minified { constructor(size) { this.size = size } }',
    'node_modules/pools/index.d.ts': "export * from './lib/pool'",
    'node_modules/pools/lib/pool.d.ts':
      'export declare class Pool { constructor(size?: number); size: number; isIdle(): boolean }',
    // Nested, since the project's own node_modules/@types is a link into the checkout.
    'app/node_modules/caches/package.json': manifest('caches'),
    'app/node_modules/caches/index.js': 'module.exports = function Cache() {}',
    'app/node_modules/@types/caches/package.json': manifest('@types/caches'),
    'app/node_modules/@types/caches/index.d.ts': 'declare class Cache { has(key: string): boolean }\nexport = Cache',
    'node_modules/explosive/package.json': manifest('explosive'),
    'node_modules/explosive/index.js': "throw new Error('It was loaded only to be mocked.')",
    'node_modules/explosive/index.d.ts': 'export declare class Bomb { tick(): number }',
    'packages/source/package.json': manifest('@work/source', { main: 'index.ts' }),
    'packages/source/index.ts':
      'export interface Log { write(): void }\nexport class Audit { constructor(readonly log: Log) {} }',
    'packages/built/package.json': manifest('@work/built', { main: 'dist/index.js', types: 'dist/index.d.ts' }),
    'packages/built/dist/index.js': 'exports.Meter = class Meter { constructor(sink) { this.sink = sink } }',
    'packages/built/dist/index.d.ts':
      'export interface Sink { flush(): void }\nexport declare class Meter { constructor(sink: Sink); sink: Sink }',
    'app/app.ts': `
      import type { Pool } from 'pools'
      import type Cache from 'caches'
      import type { EventEmitter } from 'node:events'
      import type { Log } from '@work/source'
      export class App {
        constructor(readonly pool: Pool, readonly cache: Cache, readonly events: EventEmitter, readonly url: URL, readonly log: Log) {}
      }`,
    'app/packages.test.ts': `${head}
      import { Pool } from 'pools'
      import Cache from 'caches'
      import Emitter from 'events'
      import type { URL as NodeUrl } from 'node:url'
      import type { Bomb } from 'explosive'
      import type { Audit } from '@work/source'
      import type { Log } from '../packages/source/index'
      import type { Meter, Sink } from '@work/built'
      import type { App } from './app'

      it('mocks', (app: App, pool: Mocked<Pool>, cache: Mocked<Cache>, events: Mocked<Emitter>, url: Mocked<NodeUrl>, bomb: Mocked<Bomb>) => {
        expect([app.pool === pool, app.cache === cache, app.events === events, app.url === url]).toEqual([true, true, true, true])
        expect([pool.isIdle(), cache.has('a'), bomb.tick()]).toEqual([false, false, 0])
      })
      const real = [new Pool(3), new Cache(), new Emitter()]
      it.with(bind(Pool).toValue(real[0]), bind(Cache).toValue(real[1]), bind(Emitter).toValue(real[2]))('values', (app: App) => {
        expect([app.pool, app.cache, app.events].map((each, index) => each === real[index])).toEqual([true, true, true])
      })
      it.with([Pool, Cache].map((each, index) => bind(each).toValue(real[index])))('values that the compile step cannot follow', (app: App) => {
        expect([app.pool === real[0], app.cache === real[1]]).toEqual([true, true])
      })
      it('a value asked for later', async () => {
        const injector = await createInjector(bind<Pool>().toValue(real[0]))
        expect(await injector.get([Pool][0])).toBe(real[0])
      })
      it('workspaces', (app: App, audit: Audit, log: Mocked<Log>, meter: Meter, sink: Mocked<Sink>) => {
        expect([app.log === log, audit.log === log, meter.sink === sink]).toEqual([true, true, true])
      })`,
  },
  { 'node_modules/@work/source': 'packages/source', 'node_modules/@work/built': 'packages/built' },
)
