import { truncateSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { bindConfig, config, configGroup, createInjector, optional, override } from 'injig'
import { configFile } from 'injig/node'
import { describe, expect, it } from 'vitest'
import { createProject, scratchFolder } from '../support/project.js'

const folder = scratchFolder()
const saved = (name, content) => {
  writeFileSync(join(folder, name), content)
  return configFile(join(folder, name))
}
const read = async (source, asked) => (await createInjector(bindConfig(source))).get(asked)
const refusal = (source, asked = config('a')) =>
  read(source, asked).then(
    () => 'accepted',
    error => error.message.replaceAll(`${folder}/`, ''),
  )

const Db = configGroup('db', { name: String, zip: String, port: Number, ssl: Boolean, hosts: [String] })
const clean = { name: 'Café €', zip: '01234', port: 5432, ssl: true, hosts: ['a', 'b'] }
const samples = {
  'app.properties': '# note\ndb.name = Café €\ndb.zip=01234\ndb.port: 5432\ndb.ssl=true\ndb.hosts=a,\\\n  b\n',
  '.env': '# note\ndb.name="Café €"\nexport db.zip=01234\ndb.port=5432 # note\ndb.ssl=true\ndb.hosts=a,b\n',
  'app.json': '{\n"db": { "name": "Café €", "zip": "01234", "port": 5432,\n"ssl": true, "hosts": ["a", "b"] }\n}\n',
  'app.yaml': 'db:\n  name: Café €\n  zip: 01234\n  port: 5432\n  ssl: true\n  hosts:\n    - a\n    - b\n',
}
const savings = {
  clean: text => text,
  'a BOM': text => `\ufeff${text}`,
  'UTF-16': text => Buffer.from(`\ufeff${text}`, 'utf16le'),
  'big-endian UTF-16': text => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  'UTF-16 without a BOM': text => Buffer.from(text, 'utf16le'),
  "Windows' Latin-1": text => Buffer.from(text.replace('€', '\x80'), 'latin1'),
  'no-break spaces': text => text.replace(' = ', '\u00a0=\u00a0'),
  CRLF: text => text.replaceAll('\n', '\r\n'),
  'stray spaces': text => text.replaceAll('\n', ' \t\n'),
  TRUE: text => text.replace('"ssl": true', '"ssl": "TRUE"').replace('true', 'TRUE'),
}

describe.each(Object.entries(samples))('%s', (name, text) => {
  it.each(Object.entries(savings))('gives the same values saved with %s', async (_, save) => {
    expect(await read(saved(name, save(text)), Db)).toEqual(clean)
  })
})

it.each([
  ['a.properties', 'a=1\nb=2\na=3'],
  ['a.env', 'a=1\nb=2\na=1'],
  ['a.json', '{ "a": 1,\n"b": 2,\n"a": 3 }'],
  ['a.yml', 'a: { x: 1 }\nb: 2\na: { y: 1 }'],
])('refuses a name that %s repeats', async (name, text) => {
  expect(await refusal(saved(name, text))).toBe(
    `[duplicate-property]: property "a" is set twice in one file\n  ${name}:1 and ${name}:3\n  Remove one.`,
  )
})

it.each([
  ['p.properties', '__proto__=x'],
  ['p.env', '__proto__=x'],
  ['p.json', '{ "__proto__": "x" }'],
  ['p.yaml', '__proto__: x'],
])('takes __proto__ in %s for an ordinary name', async (name, text) => {
  expect(await read(saved(name, text), config('__proto__'))).toBe('x')
})

it.each([
  ['b.json', '{\n"a": }', 'b.json cannot be read: value expected\n  b.json:2'],
  ['b.json', '[1]', 'it must hold names and values'],
  ['b.json', '['.repeat(100_000), 'b.json cannot be read'],
  ['b.env', 'a=1\njust words', 'this line is not NAME=value\n  b.env:2'],
  ['b.yaml', 'a: 1\n---\na: 2', 'it holds several documents'],
  ['b.yaml', 'a: &a\n  b: *a', 'nested too deep'],
  ['b.yaml', 'a.b: 1\na: { b: 2 }', 'property "a.b" is set twice'],
  ['b.properties', Buffer.from([1, 2, 0, 3]), 'it is not text'],
  ['b.properties', Buffer.from('a=\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1'), 'save it as UTF-8'],
  ['b.properties', Buffer.concat([Buffer.from('a=Café '), Buffer.from([0xeb])]), 'save it as UTF-8'],
])('refuses a broken %s (%#)', async (name, text, problem) => {
  expect(await refusal(saved(name, text))).toContain(problem)
})

it('names the property, file and line of text that does not convert', async () => {
  expect(await refusal(saved('c.yaml', 'db:\n  port: 80x'), config('db.port', Number))).toBe(
    `[config-invalid]: property "db.port" is '80x', which is not a number\n  c.yaml:2`,
  )
})

it('refuses a file that is missing, too large, a folder or of no known format', async () => {
  expect(await refusal(configFile(join(folder, 'none.json')))).toContain('none.json does not exist')
  const large = saved('large.json', '')
  truncateSync(join(folder, 'large.json'), 10 * 1024 * 1024 + 1)
  expect(await refusal(large)).toContain('large.json is larger than 10 MB')
  expect(() => configFile('app.toml')).toThrow('the format of app.toml is unknown')
})

it('keeps a value of several lines in .env whole, and follows merges in YAML', async () => {
  expect(await read(saved('m.env', 'a="one\nb=two"\n'), configGroup('', { a: String }))).toEqual({ a: 'one\nb=two' })
  const merged = saved('m.yaml', 'base: &base { x: 1, y: 1 }\na:\n  <<: *base\n  y: 2\n  z: ~')
  expect([
    await read(merged, configGroup('a', { x: Number, y: Number })),
    await read(merged, optional(config('a.z'))),
  ]).toEqual([{ x: 1, y: 2 }, undefined])
})

it('reads a file again when it changes, under a layer that changes one value', async () => {
  saved('live.env', 'a=1\nb=1')
  const module = override(bindConfig(configFile(pathToFileURL(join(folder, 'live.env'))))).with(bindConfig({ b: 9 }))
  const both = async () => (await createInjector(module)).get(configGroup('', { a: Number, b: Number }))
  expect(await both()).toEqual({ a: 1, b: 9 })
  saved('live.env', 'a=2\nb=2')
  expect(await both()).toEqual({ a: 2, b: 9 })
})

it('loads a parser only when a file of its kind is read, from either build', async () => {
  const script = `
    const parsers = () => [...new Set(Object.keys(require.cache).flatMap(path => /node_modules.(yaml|dotenv|jsonc-parser|properties-file)./.exec(path)?.[1] ?? []))]
    Promise.all([import('injig'), import('injig/node')]).then(async ([esm, esmNode]) => {
      const [cjs, cjsNode] = [require('injig'), require('injig/node')]
      const before = parsers()
      const injector = await esm.createInjector([cjs.bindConfig(esmNode.configFile('a.yaml')), esm.bindConfig(cjsNode.configFile('b.yaml'))])
      console.log(JSON.stringify([before, parsers(), await injector.get(cjs.config('a')), await injector.get(esm.config('b'))]))
    })`
  const { output } = await createProject({ 'main.cjs': script, 'a.yaml': 'a: x', 'b.yaml': 'b: y' }).node(['main.cjs'])
  expect(output.trim()).toBe('[[],["yaml"],"x","y"]')
})
