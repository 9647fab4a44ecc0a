import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import {
  bind,
  bindConfig,
  bridge,
  config,
  createInjector,
  HealthIndicator,
  optional,
  override,
  privateModule,
} from 'injig'
import { AdminConsole, AdminResource, adminConsole, graphPage } from 'injig/admin'
import { configFile } from 'injig/node'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { scratchFolder } from '../support/project.js'
import { send, startConsole } from './support.js'

const MASK = '******'
const listed = async modules => (await startConsole(modules)).json('/api/properties')
const shown = async modules =>
  Object.fromEntries((await listed(modules)).map(each => [each.name, each.value ?? each.note]))
const asking = (...keys) => bind('asker').toFactory(keys, () => ({}))
const here = expect.stringMatching(/properties\.test\.ts:\d+/)

afterEach(() => vi.unstubAllEnvs())

describe('the list', () => {
  it('has the winning value of each property, expanded, with its file and line', async () => {
    const path = join(scratchFolder(), 'app.yaml')
    writeFileSync(path, 'host: db\nurl: pg://${host}:${port}\nzones: [a, b]')
    expect(await listed([override(bindConfig({ host: 'old', port: 1 })).with(bindConfig(configFile(path)))])).toEqual([
      { name: 'host', value: 'db', source: `${path}:1` },
      { name: 'port', value: 1, source: here },
      { name: 'url', value: 'pg://db:1', source: `${path}:2` },
      { name: 'zones', value: ['a', 'b'], source: `${path}:3` },
    ])
  })

  it('reads a live source at each request, for the names that are asked for', async () => {
    const live = { level: 'info' }
    const { json } = await startConsole([bindConfig(name => live[name]), asking(config('level'))])
    expect(await json('/api/properties')).toEqual([{ name: 'level', value: 'info', source: here }])
    live.level = 'debug'
    expect((await json('/api/properties'))[0].value).toBe('debug')
  })

  it('has a row for each private module that bridges a name', async () => {
    const store = name => privateModule([bridge(config('url')).to(config(`${name}.url`))], { expose: [] })
    const rows = await listed([bindConfig({ 'a.url': 'one', 'b.url': 'two' }), store('a'), store('b')])
    expect(rows.filter(row => row.name === 'url')).toEqual([
      { name: 'url', value: 'one', source: here, bridgedTo: 'a.url' },
      { name: 'url', value: 'two', source: here, bridgedTo: 'b.url' },
    ])
  })

  it('says why a property has no value, and runs no factory', async () => {
    const factory = vi.fn(() => 'x')
    const modules = [bind(config('made')).toFactory([], factory), asking(optional(config('unset')))]
    expect(await shown(modules)).toEqual({ made: 'given by a factory', unset: 'not set' })
    expect(factory).not.toHaveBeenCalled()
  })

  it('survives a live source that throws', async () => {
    let isBroken = false
    const source = () => (isBroken ? expect.fail('the store is down') : 'x')
    const { json } = await startConsole([bindConfig(source), asking(config('a'))])
    isBroken = true
    expect(await json('/api/properties')).toEqual([{ name: 'a', note: 'the store is down' }])
  })

  it("shows a child injector's own value, not the one that it shadows", async () => {
    await using parent = await createInjector(bindConfig({ a: 'parent', b: 'parent' }))
    const child = await parent.child(bindConfig({ a: 'child' }), adminConsole({ port: 0 }))
    const { body } = await send(`${(await child.get(AdminConsole)).url}/api/properties`)
    expect(JSON.parse(body).map(each => each.value)).toEqual(['child', 'parent'])
  })
})

describe('masking', () => {
  const each = (names, value) => Object.fromEntries(names.map(name => [name, value]))

  it('goes by the name', async () => {
    const secret = [
      'db.password',
      'PGPASSWORD',
      'DB_PASS',
      'smtp.pwd',
      'apiKey',
      'APIKEY',
      'tls.private-key',
      'secrets.stripe',
    ]
    secret.push('GITHUB_TOKEN', 'aws.credentials.id', 'basic.auth', 'hash.salt', 'clientSecret2', 'SENTRY_DSN')
    const plain = ['db.user', 'http.port', 'author', 'auth.issuer', 'keyboard', 'passenger.limit', 'shipping']
    expect(await shown([bindConfig(each([...secret, ...plain], 'x'))])).toEqual({
      ...each(secret, MASK),
      ...each(plain, 'x'),
    })
  })

  it.each([
    ['postgres://app:hunter2@db:5432/shop', 'postgres://app:******@db:5432/shop'],
    ['redis://:hunter2@cache', 'redis://:******@cache'],
    ['amqp://me@corp:p@ss/w#rd@mq/v', 'amqp://me@corp:******@mq/v'],
    ['pg://app:two words@db', 'pg://app:******@db'],
    ['a://u:one@h and b://u:two@h', 'a://u:******@h and b://u:******@h'],
    ['https://abc123@git.test/repo', 'https://******@git.test/repo'],
    ['jdbc:oracle:thin:app/hunter2@db', 'jdbc:oracle:thin:app/******@db'],
    ['jdbc:mysql://db/shop?user=app&password=hunter2&ssl=1', 'jdbc:mysql://db/shop?user=app&password=******&ssl=1'],
    ['Server=db;Pwd={a;b};Encrypt=1', 'Server=db;Pwd=******;Encrypt=1'],
    ['Server=db;Password=two words;Encrypt=1', 'Server=db;Password=******;Encrypt=1'],
    ['user=app password=abc host=db', 'user=app password=****** host=db'],
    ['Bearer abc.def', 'Bearer ******'],
    ['next=https://a.test/?token=abc', 'next=https://a.test/?token=******'],
    ['{"user": "app", "password": "a b"}', '{"user": "app", "password": ******}'],
    ['http://registry.test:4873/@scope/name', 'http://registry.test:4873/@scope/name'],
    ['pg://app@db:5432/shop', 'pg://app@db:5432/shop'],
  ])('shows %s as %s', async (value, masked) => {
    expect(await shown([bindConfig({ a: value, list: [value] })])).toEqual({ a: masked, list: [masked] })
  })

  it('follows substitutions and bridges, however far', async () => {
    vi.stubEnv('SHOP_TOKEN', 'abc')
    vi.stubEnv('SHOP_DB', 'pg://app:abc@db')
    const properties = {
      password: 'abc',
      near: 'x${password}',
      far: '${near}${near}',
      fromEnvironment: '${SHOP_TOKEN}',
      fallback: '${UNSET_PASSWORD:-dev}',
      inFallback: '${UNSET_NAME:-${password}}',
      overBridge: '${alias}',
      list: ['a', '${password}'],
    }
    expect(
      await shown([bindConfig({ ...properties, url: '${SHOP_DB}' }), bridge(config('alias')).to(config('password'))]),
    ).toEqual({
      ...each([...Object.keys(properties), 'alias'], MASK),
      url: 'pg://app:******@db',
    })
  })

  it('hides a harmless name whose value is all of a secret', async () => {
    const properties = { a: 'one', b: 'two', c: 'three', host: 'db', password: '${a}', url: 'pg://app:${b}@${host}' }
    expect(await shown([bindConfig(properties), bridge(config('token')).to(config('c'))])).toEqual({
      ...each(['a', 'b', 'c', 'password', 'token', 'url'], MASK),
      host: 'db',
    })
  })

  it('looks inside lists of objects', async () => {
    expect(await shown([bindConfig({ users: [{ name: 'app', password: 'abc' }] })])).toEqual({
      users: [{ name: 'app', password: MASK }],
    })
  })

  it('hides nested and URL-encoded secrets in errors', async () => {
    const refuse = () => Promise.reject(new Error('nested1, nested2, nested3, pa@ssword, a%20b%2Fcd for shopper'))
    const { json } = await startConsole([
      bindConfig({
        users: [{ name: 'shopper', password: 'nested1' }],
        credentials: [{ text: 'nested2' }],
        env: [{ name: 'DB_PASSWORD', value: 'nested3' }],
        url: 'pg://app:pa%40ssword@db',
        password: 'a b/cd',
        header: 'Authorization: Basic YTpi',
      }),
      bind(HealthIndicator).intoList().toValue({ name: 'db', check: refuse }),
    ])
    const { health, properties } = await json('/api')
    expect(health.indicators[0].error).toBe(`${Array(5).fill(MASK).join(', ')} for shopper`)
    expect(Object.fromEntries(properties.map(each => [each.name, each.value]))).toMatchObject({
      env: [{ name: 'DB_PASSWORD', value: MASK }],
      header: `Authorization: Basic ${MASK}`,
    })
  })

  it('leaves a secret nowhere in the page or the JSON', async () => {
    const refuse = () => Promise.reject(new Error('hunter2 was refused by pg://app:swordfish@db'))
    const data = () => ({ apiKey: 'swordfish', log: ['tried hunter2'], pools: new Map([['pg://app:swordfish@db', 1]]) })
    const { injector, url } = await startConsole([
      bindConfig({ password: 'hunter2' }),
      asking(config('password')).in('eager'),
      bind(HealthIndicator).intoList().toValue({ name: 'db', check: refuse }),
      bind(AdminResource).intoList().toValue({ name: 'a', data }),
      bind(AdminResource).intoList().toValue({ name: 'b', data: refuse }),
    ])
    const [page, json] = [(await send(url)).body, (await send(`${url}/api`)).body]
    expect(json).toContain('****** was refused by pg://app:******@db')
    expect(json).toContain('{"apiKey":"******","log":["tried ******"],"pools":{"pg://app:******@db":1}}')
    expect(page + json + graphPage(injector)).not.toMatch(/hunter2|swordfish/)
  })
})
