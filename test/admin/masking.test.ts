import { inspect } from 'node:util'
import fc from 'fast-check'
import { bind, bindConfig, HealthIndicator } from 'injig'
import { AdminResource, adminConsole } from 'injig/admin'
import { describe, expect, it, vi } from 'vitest'
import { KnownSecrets } from '../../src/admin/secrets/known-secrets.js'
import { maskText } from '../../src/admin/secrets/mask.js'
import { send, startConsole } from './support.js'

const resource = data => bind(AdminResource).intoList().toValue({ name: 'r', data })
const none = new KnownSecrets([])
/** `§` marks each end of a secret. */
const plain = text => text.replaceAll('§', '')
const masked = text => text.replace(/§[^§]*§/g, '******')

describe('in a text', () => {
  it.each([
    'Host=db;Password=§a&b=c d=e§;Initial Catalog=x',
    'Password=§a&b=c§; User Id=x',
    'Host=db;Password=§a;b§;',
    'Host=db;Pwd=§{a}};b}§;Encrypt=1',
    "user=app password=§'it''s a b'§ host=db",
    'cache:6379,password=§a,b§,ssl=true',
    '/login?user[password]=§a;b=c&d§&next=1',
    'next=%2Fin%3Ftoken%3D§abc§%26a%3D1',
    'postgres://app:§7/abc§@db/shop',
    'postgres://app:§5432/§@db',
    'https://app:§80/abc§@site.test',
    '{"url":"pg:\\/\\/app:§abc§@db"}',
    'redis://§abc§@cache',
    'app:§a:b@c/d§@tcp(db:3306)/shop',
    'app:§two words§@tcp(db:3306)/shop',
    ':§abc§@cache:6379',
    'host=db password=§a;b§ user=app',
    'dial app:§abc§@db:5432 failed',
    '{"db":"app:§abc§@db","owner":"ada@example.com"}',
    'scott/§tiger§@db:1521/orcl',
    "{ user: 'app', password: §'a\\'b'§, port: 1 }",
    '{"pin":§1234§,"credentials":§{"a":{"b":"}"},"c":[1]}§,"port":1}',
    '"{\\"password\\":§\\"a\\\\\\"b\\"§,\\"port\\":1}"',
    'db:\n  password: §a b§\n  host: db',
    'db:\n  secret: §|\n    one\n    two§\n  host: db',
    'Cookie: §a=1; b=2§\nHost: db',
    'X-Api-Key:§abc§',
    'run --api-key §abc§ --token=§def§ --port=1',
    'curl -u app:§abc§ site.test',
    '<user>app</user><password>§abc§</password>',
    'got §eyJhbGciOi.eyJzdWIi.c2ln§ today',
    '-----BEGIN RSA PRIVATE KEY-----§\nabc\n§-----END RSA PRIVATE KEY-----',
    'password=§"never closed; a=1§',
  ])('masks %j', text => {
    expect(maskText(plain(text), none)).toBe(masked(text))
  })

  it.each([
    'mailto:ada@example.com',
    'git@git.test:shop/app.git',
    'node:22@sha256:abc',
    '@scope/name@1.2.3',
    'http://localhost:3000/users/ada@example.com',
    'redis://token-store:6379/0',
    'at login (src/tokens.ts:12:3)',
    'the token has expired',
    '{"email":"ada@example.com","id":1,"@type":"User"}',
  ])('leaves %j', text => {
    expect(maskText(text, none)).toBe(text)
  })

  // A search that starts again at each name or bracket would take minutes, and so exceed the test's timeout.
  it.each([
    'k=v,',
    'k',
    ' ',
    'a:',
    'a:b@',
    '//a:',
    '//a:b ',
    'k="',
    'k={',
    'token={',
    'token="\\',
    '(token=a&b=1 ',
    'token: a\n',
    '<token>',
    '--token ',
    'jdbc:oracle:a:b/',
    'eyJa.',
    '-----BEGIN PRIVATE KEY-----',
    '\\',
    '"',
    '-u ',
    ';a ',
  ])('reads a megabyte of %j once', piece => {
    const text = `password=abcdefg;a=1\n${piece.repeat(1_000_000 / piece.length)}\n@`
    expect(maskText(text, none)).toMatch(/^password=\*{6};a=1\n/)
  })
})

it('finds every known secret, as a search for each would', () => {
  const word = (minLength, maxLength) => fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength })
  const covered = spans =>
    new Set(spans.flatMap(([start, end]) => Array.from({ length: end - start }, (_, at) => start + at)))
  fc.assert(
    fc.property(fc.array(word(6, 9)), word(30, 80), (secrets, text) => {
      const expected = secrets.flatMap(secret =>
        [...text].flatMap((_, at) => (text.startsWith(secret, at) ? [[at, at + secret.length]] : [])),
      )
      expect(covered(new KnownSecrets(secrets).spansIn(text))).toEqual(covered(expected))
    }),
  )
})

describe('in the console', () => {
  const secret = 'Zq "81\\hunter/é'
  const shown = async (properties, data) => {
    const { properties: listed, resources } = await (
      await startConsole([bindConfig(properties), resource(() => data)])
    ).json('/api')
    expect(resources[0].error).toBeUndefined()
    return JSON.stringify([listed.map(each => each.value), resources])
  }

  it.each([
    ['another property', { args: ['-p', `x${secret}`] }, null],
    ['JSON', {}, JSON.stringify({ a: JSON.stringify({ v: secret }) })],
    ['a log line', {}, inspect({ v: secret })],
    ['a form', {}, `${new URLSearchParams({ v: secret })}`],
    ['a name', {}, new Map([[secret, 1]])],
    ['a boxed string', {}, [Object(secret)]],
  ])("hides a secret property's text in %s", async (_, properties, data) => {
    expect(await shown({ password: secret, ...properties }, data)).not.toMatch(/hunter|"h"/)
  })

  it('hides it as a number, as bytes and in base64', async () => {
    const data = [48151623, 48151623n, Buffer.from('48151623'), btoa('48151623'), 42]
    expect(await shown({ pin: 48151623 }, data)).toContain('["******","******","******","******=",42]')
  })

  it.each([
    [{ key: 'DB_PASSWORD', value: 'hunter2' }],
    [{ ParameterKey: 'ApiToken', ParameterValue: 'hunter2' }],
    [[['Authorization', 'hunter2']]],
    [['-v', '--password', 'hunter2']],
    [{ password: 'hunter2', log: 'tried hunter2' }],
    [{ text: '{"password":"hunter2"}', log: 'tried hunter2' }],
    [JSON.stringify([{ name: 'DB_PASSWORD', value: 'hunter2' }])],
  ])('hides the secret that %j names, in a resource and in a property', async data => {
    expect(await shown({}, data)).not.toContain('hunter2')
    expect(await shown({ a: data }, 'saw hunter2')).not.toContain('hunter2')
  })
})

describe("values: 'hidden'", () => {
  it('shows names and sources, and no value, data or error', async () => {
    const data = vi.fn(() => 'visible')
    const check = () => Promise.reject(new Error('visible'))
    const { url, json } = await startConsole(
      [
        bindConfig({ setting1: 'visible' }),
        resource(data),
        bind(HealthIndicator).intoList().toValue({ name: 'db', check }),
      ],
      { values: 'hidden' },
    )
    const { properties, resources, health } = await json('/api')
    expect([properties, resources, health.indicators]).toEqual([
      [{ name: 'setting1', note: 'hidden', source: expect.stringContaining('masking.test.ts') }],
      [{ name: 'r', note: 'hidden' }],
      [{ name: 'db', healthy: false, error: 'hidden' }],
    ])
    const paths = ['', '/api/properties', '/api/health', '/api/resources/r']
    for (const path of paths) expect((await send(url + path)).body).not.toContain('"visible"')
    expect(data).not.toHaveBeenCalled()
  })

  it('refuses a misspelling, which would show values', () => {
    expect(() => adminConsole({ port: 0, values: 'hide' })).toThrow("values must be 'masked' or 'hidden'")
  })
})
