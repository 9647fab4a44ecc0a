import { describe, expect, it } from 'vitest'
import { propertiesOf, valuesOf } from './reading.js'

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index))

describe('YAML', () => {
  const read = text => valuesOf('a.yaml', text)
  const nestedMerges = first =>
    [`l0: &l0 ${first}`, ...times(9, at => `l${at + 1}: &l${at + 1} { <<: [${times(12, () => `*l${at}`)}] }`)].join(
      '\n',
    )
  const longNames = [
    'a0: &a0 x',
    ...times(6, at => `a${at + 1}: &a${at + 1}\n${times(9, key => `  ${'k'.repeat(340)}${key}: *a${at}\n`).join('')}`),
  ].join('\n')
  const chain = ['l0: &l0 { k: v }', ...times(3000, at => `l${at + 1}: &l${at + 1} { <<: *l${at}, k${at}: v }`)]

  it.each([
    ['nested merges', nestedMerges('{ k: v }')],
    ['nested merges of nothing', nestedMerges('{}')],
    ['nested lists', nestedMerges('[x]').replaceAll('{ <<: ', '').replaceAll(' }', '')],
    ['aliases under long names', longNames],
    ['a long chain of merges', chain.join('\n')],
  ])('refuses %s that stand for a huge file', (_, text) => {
    expect(() => read(text)).toThrow('it expands to too much')
  })

  it('reads 5,000 merges of one anchor, and one merge of 5,000 anchors', () => {
    const many = read(`base: &base { x: 1, y: 1 }\n${times(5000, at => `s${at}: { <<: *base, y: ${at} }\n`).join('')}`)
    expect([Object.keys(many).length, many['s4999.x'], many['s4999.y']]).toEqual([10_002, '1', '4999'])
    const anchors = times(5000, at => `s${at}: &s${at} { k${at}: ${at}, first: ${at} }\n`).join('')
    const one = read(`${anchors}all: { <<: [${times(5000, at => `*s${at}`)}] }`)
    expect([one['all.k4999'], one['all.first']]).toEqual(['4999', '0'])
  })

  it.each([
    ['a: 1\npassword: !Xy7pq', '!Xy7pq'],
    ['a: 1\ntoken: !env TOKEN', '!env'],
    ['a: 1\nb: !group { c: 1 }', '!group'],
    ['a: 1\nb: [!ref c]', '!ref'],
    ['a: 1\n!name b: c', '!name'],
    ['a: 1\nb: !!python/name:os.getcwd', '!!python/name:os.getcwd'],
    ['a: 1\nb: !!set { c }', '!!set'],
    ['a: 1\nb: !!omap [c: 1]', '!!omap'],
    ['a: { c: 1,\n  <<: { c: !hidden 2 } }', '!hidden'],
  ])('names the tag and its line in %j', (text, tag) => {
    expect(() => read(text)).toThrow(`the tag ${tag} is not supported`)
    expect(() => read(text)).toThrow('a.yaml:2')
  })

  it.each([
    ['a: Prix:\u00a05\nb: |-\n  Prix:\u00a05', { a: 'Prix:\u00a05', b: 'Prix:\u00a05' }],
    ['a: "!Xy7pq"', { a: '!Xy7pq' }],
    ['a: !!str ~\nb: !!int 007\nc: !!bool yes\nd: !!null', { a: '~', b: '007', c: 'yes' }],
    ['a: !!timestamp 2001-12-14\nb: !!binary aGk=', { a: '2001-12-14', b: 'hi' }],
    ['%YAML 1.1\n---\na: 010\nb: no', { a: '010', b: 'no' }],
    ['"<<": x\na: { \'<<\': { b: 1 } }\nc: <<', { '<<': 'x', 'a.<<.b': '1', c: '<<' }],
    ['a: &a { "<<": x }\nb: { <<: *a }', { 'a.<<': 'x', 'b.<<': 'x' }],
    ['a: { !!merge <<: { b: 1 } }', { 'a.b': '1' }],
    [
      'l: &l [{ x: 1 }, { x: 2, y: 2 }]\na: { <<: *l }',
      { 'l.0.x': '1', 'l.1.x': '2', 'l.1.y': '2', 'a.x': '1', 'a.y': '2' },
    ],
    ['a: &n 1\nb: *n\nc: &n 2\nd: *n\n*n : e', { a: '1', b: '1', c: '2', d: '2', 2: 'e' }],
  ])('reads %j', (text, values) => {
    expect(read(text)).toEqual(values)
  })

  it.each([
    ['a: { <<: text }', '<< needs a mapping'],
    ['a: &a { <<: *a }', '*a contains itself'],
    ['a: *b\nb: &b 1', 'no anchor is named b'],
    ['a: { <<: { x: 1 }, y: 1, y: 2 }', 'property "a.y" is set twice'],
    ['a: { <<: { x: 1, x: 2 } }', 'property "a.x" is set twice'],
    ['a: !!binary /w==', 'is not text'],
    ['a:\n  b:\u00a0c', 'a no-break space'],
    ['a:\n\u00a0\u00a0b: c', 'a no-break space'],
    ['a:\n  -\u00a0b', 'a no-break space'],
    ['[a]: 1', 'a name must be plain text'],
  ])('refuses %j', (text, problem) => {
    expect(() => read(text)).toThrow(problem)
  })

  it('gives a merged value the line on which it is written', () => {
    const properties = propertiesOf('a.yaml', 'base: &base\n  x: 1\na:\n  <<: *base\n  y: 2')
    const lines = Object.fromEntries(properties.map(({ name, source }) => [name, source().split(':').at(-1)]))
    expect(lines).toEqual({ 'base.x': '2', 'a.x': '2', 'a.y': '5' })
  })
})

it('refuses JSON whose one long name would be repeated for every member', () => {
  const text = `{ "${'k'.repeat(100_000)}": { ${times(10_000, at => `"${at}": 1`)} } }`
  expect(() => valuesOf('a.json', text)).toThrow('it expands to too much')
})

describe('.env', () => {
  it.each(['KEY="a\\nb\\nc"\njust words\nmore', 'KEY="a\\nb"\n=1\nB=2'])('refuses the second line of %j', text => {
    expect(() => valuesOf('a.env', text)).toThrow(/this line is not NAME=value\n.*a\.env:2/)
  })

  it.each([
    ['KEY="a\\nb\nc"\nB=2', { KEY: 'a\nb\nc', B: '2' }],
    ['A=injig-line-1-x', { A: 'injig-line-1-x' }],
  ])('reads %j', (text, values) => {
    expect(valuesOf('a.env', text)).toEqual(values)
  })
})

describe('.properties', () => {
  it.each([
    ['a=x\\ \n  b=2', { a: 'x ', b: '2' }],
    ['a=x\\ \n  # note\nb=2', { a: 'x ', b: '2' }],
    ['a=x\\  \nb=2', { a: 'x ', b: '2' }],
    ['a=x,\\  \n  http://y', { a: 'x,http://y' }],
    ['a=x \\\n  Prix\u00a0: 5', { a: 'x Prix\u00a0: 5' }],
    ['a Prix\u00a0: 5', { a: 'Prix\u00a0: 5' }],
  ])('reads %j', (text, values) => {
    expect(valuesOf('a.properties', text)).toEqual(values)
  })

  it.each(['z=1\na=x,\\ \n  y', 'z=1\na=x\\  \n  b=2'])('does not guess at %j', text => {
    expect(() => valuesOf('a.properties', text)).toThrow(/can be read in two ways.*\n.*a\.properties:2/)
  })

  it('names the line of a malformed escape', () => {
    expect(() => valuesOf('a.properties', '# \\u\na=\\\\u\nb=C:\\users')).toThrow('a.properties:3')
  })
})
