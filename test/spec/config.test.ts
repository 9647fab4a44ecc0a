import {
  afterEach,
  bind,
  bindConfig,
  bridge,
  type Config,
  type ConfigGroup,
  config,
  configGroup,
  createInjector,
  describe,
  expect,
  harness,
  plainIt as it,
  key,
  type Mocked,
  type Named,
  named,
  optional,
  override,
  type Provider,
  privateModule,
} from '#runner'
import { codesOf, failureOf, messageOf } from './faults.js'

const read = async (modules, asked) => (await createInjector(modules)).get(asked)
const text = (properties, name = 'a') => read(bindConfig(properties), config(name))
afterEach(() => {
  delete process.env.INJIG_SPEC
})

describe('Config', () => {
  class Server {
    tags!: Config<'tags', readonly string[]>
    retries: Config<'retries', number> = 3
    seen = ''
    constructor(
      readonly port: Config<'http.port', number>,
      readonly isSecure: Config<'secure', boolean>,
      readonly level: Config<'level', 'info' | 'debug'>,
      readonly host: Config<'host', string> = 'localhost',
      readonly proxy?: Config<'proxy', string>,
    ) {}
    postConstruct() {
      this.seen = this.tags.join('|')
    }
  }
  const settings = bindConfig({ http: { port: ' 80 ' }, secure: 'TRUE', level: 'info', tags: 'a, b' })

  it('converts parameters and fields, and lets defaults apply', async () => {
    expect({ ...(await read(settings, Server)) }).toEqual({
      port: 80,
      isSecure: true,
      level: 'info',
      host: 'localhost',
      tags: ['a', 'b'],
      retries: 3,
      seen: 'a|b',
    })
  })

  harness({ modules: settings }).it.with(bindConfig({ 'http.port': 81 }))(
    'lets one test change one value',
    (server: Server) => {
      expect([server.port, server.level]).toEqual([81, 'info'])
    },
  )

  it('is never mocked', async () => {
    const injector = await harness().start()
    expect(await codesOf(injector.invoke((_: Config<'a', string>) => {}))).toEqual(['config-missing'])
    expect(await codesOf(injector.invoke((_: Mocked<Config<'a', string>>) => {}))).toEqual(['not-mockable'])
  })

  it('converts the same whatever the source', async () => {
    const port = config('port', Number)
    const sources = [
      bindConfig({ port: 80 }),
      bindConfig({ port: '${NOT_SET_ANYWHERE:-80}' }),
      bindConfig(() => '80'),
      bind(config('port')).asDefault().toValue('80'),
      bind(config('port')).toFactory(async () => '80'),
      [bridge(port).to(config('other', Number)), bindConfig({ other: '80' })],
      [bridge(port).to('plain'), bind('plain').toValue('80')],
    ]
    for (const source of sources)
      expect([await read(source, port), await read(source, config('port'))]).toEqual([80, '80'])
  })

  it.each([
    ['80x', Number],
    ['', Number],
    ['0x10', Number],
    ['9007199254740993', Number],
    ['1,5', Number],
    ['maybe', Boolean],
    ['Info', ['info']],
    ['1,x', [Number]],
    [['a'], String],
  ])('refuses %j', async (value, conversion) => {
    expect(await codesOf(read(bindConfig({ a: value }), config('a', conversion)))).toEqual(['config-invalid'])
  })

  it('reads lists from text and from arrays', async () => {
    for (const a of ['1, 2', [1, '2']]) expect(await read(bindConfig({ a }), config('a', [Number]))).toEqual([1, 2])
    expect(await read(bindConfig({ a: '' }), config('a', [String]))).toEqual([])
  })

  it('takes __proto__ and constructor for ordinary names', async () => {
    expect(await text(JSON.parse('{ "__proto__": "x" }'), '__proto__')).toBe('x')
    expect(await codesOf(text({ a: '${constructor}' }))).toEqual(['config-missing'])
  })

  it('reads a live source afresh through a provider, and ranks it with the layers', async () => {
    let live = '1'
    const source = bindConfig(name => (name === 'a' ? live : undefined))
    const injector = await createInjector(override(bindConfig({ a: 0, b: 5 })).with(source))
    await injector.invoke((a: Provider<Config<'a', number>>, b: Config<'b', number>) => {
      const before = a()
      live = '2'
      expect([before, a(), b]).toEqual([1, 2, 5])
    })
    expect(await read(override(source).with(bindConfig({ a: 'fixed' })), config('a'))).toBe('fixed')
  })

  it('gives a second database other property names through a bridge', async () => {
    class Db {
      constructor(readonly url: Config<'db.url', string>) {}
    }
    const replica = privateModule(
      [bridge<Config<'db.url', string>>().to(key<Config<'replica.url', string>>()), bind(Db).named('replica')],
      { expose: [named('replica', Db)] },
    )
    const injector = await createInjector(
      override([bindConfig({ 'db.url': 'a', 'replica.url': 'b' }), replica]).with(bindConfig({ 'db.url': 'c' })),
    )
    expect(await injector.invoke((main: Db, second: Named<'replica', Db>) => [main.url, second.url])).toEqual([
      'c',
      'b',
    ])
  })
})

describe('substitution', () => {
  it('reads other properties, then the environment, then the fallback', async () => {
    const a = '${b}/${INJIG_SPEC:-${b:-no}}/$${c}'
    expect(await text({ a, b: 1 })).toBe('1/1/${c}')
    process.env.INJIG_SPEC = '${b}'
    expect(await text({ a, b: 1 })).toBe('1/${b}/${c}')
    expect(await text({ INJIG_SPEC: '${INJIG_SPEC:-x}' }, 'INJIG_SPEC')).toBe('${b}')
  })

  it('is never answered from a stale plan', async () => {
    const module = bindConfig({ a: '${INJIG_SPEC:-unset}' })
    expect(await read(module, config('a'))).toBe('unset')
    process.env.INJIG_SPEC = 'set'
    expect(await read(module, config('a'))).toBe('set')
  })

  it('names a loop, a missing name and an unclosed brace', async () => {
    expect(await messageOf(text({ a: '${b}', b: '${a}' }))).toContain('"a" → "b" → "a"   <place>')
    expect(await codesOf(text({ a: '${a}' }))).toEqual(['config-loop'])
    expect(await messageOf(text({ a: '${b}' }))).toContain(
      'property "a" names ${b}, which is neither a property nor in the environment',
    )
    expect(await codesOf(text({ a: '${b' }))).toEqual(['config-invalid'])
  })

  it('refuses an expansion over 1 MB, and ends one that doubles nothing', async () => {
    const doubling = seed =>
      Object.fromEntries(Array.from({ length: 61 }, (_, n) => [`p${n}`, n ? `\${p${n - 1}}\${p${n - 1}}` : seed]))
    expect((await failureOf(text(doubling('x'), 'p60'))).code).toBe('config-too-large')
    expect(await text(doubling(''), 'p60')).toBe('')
  })
})

describe('ConfigGroup', () => {
  interface DbSettings {
    port: number
    user?: string
    pool: { size: number }
  }
  const settings = bindConfig({ 'db.port': '1', 'db.pool.size': '2' })

  it('fills a typed interface, and its explicit form', async () => {
    const expected = { port: 1, pool: { size: 2 } }
    expect(await read(settings, key<ConfigGroup<'db', DbSettings>>())).toStrictEqual(expected)
    expect(await read(settings, configGroup('db', { port: Number, pool: { size: Number } }))).toStrictEqual(expected)
  })

  it('names every missing member, and is absent if optional and wholly unset', async () => {
    expect(await codesOf(read([], key<ConfigGroup<'db', DbSettings>>()))).toEqual(['config-missing', 'config-missing'])
    expect(await read(settings, optional(configGroup('cache', { size: Number })))).toBe(undefined)
  })
})
