/** Each reader against its parser's own result, on seeded random files. SEED and RUNS choose others, and more. */
import { parse as parseDotenv } from 'dotenv'
import fc from 'fast-check'
import { parse as parseJsonc } from 'jsonc-parser'
import { getProperties } from 'properties-file'
import { expect, it } from 'vitest'
import { parse as parseYaml, stringify as toYaml } from 'yaml'
import { valuesOf } from './reading.js'

const settings = { seed: Number(process.env.SEED ?? 17), numRuns: Number(process.env.RUNS ?? 500) }
const textOf = (pieces, maxLength = 6) => fc.array(fc.constantFrom(...pieces), { maxLength }).map(all => all.join(''))

function outcome(read) {
  try {
    return { values: read() }
  } catch (error) {
    return { error }
  }
}

/** A reader gives its parser's values, or else refuses the file for a reason that `mayRefuse` accepts. */
function compare(name, files, parse, mayRefuse = (_message, _text) => false) {
  let agreed = 0
  const property = fc.property(files, text => {
    const [ours, theirs] = [outcome(() => valuesOf(name, text)), outcome(() => parse(text))]
    if (ours.error) {
      expect(ours.error.code).toMatch(/^(config-file|duplicate-property)$/)
      if (!theirs.error && !mayRefuse(ours.error.message, text)) throw ours.error
    } else {
      expect(ours).toEqual(theirs)
      if (Object.keys(ours.values).length > 0) agreed++
    }
  })
  fc.assert(property, settings)
  expect(agreed).toBeGreaterThan(settings.numRuns / 5)
}

function dotted(value, name?) {
  const isText = each => each !== null && typeof each !== 'object'
  if (value === null || value === undefined) return []
  if (isText(value)) return [[name, String(value)]]
  if (Array.isArray(value) && value.every(isText)) return [[name, value.map(String)]]
  return Object.entries(value).flatMap(([key, each]) => dotted(each, name === undefined ? key : `${name}.${key}`))
}
const flat = value => Object.fromEntries(dotted(value))

/** Rows in which `@` becomes a name that no other row has. */
const rowsOf = row =>
  fc
    .array(row, { minLength: 1, maxLength: 6 })
    .map(rows => rows.map((each, at) => each.replaceAll('@', `k${at}_`)).join('\n'))

const propertyValue = textOf([
  'x',
  'é',
  ' ',
  '=',
  ':',
  '#',
  '!',
  '\\\\',
  '\\ ',
  '\\n',
  '\\u0041',
  '\\\n  y',
  'y\u00a0z',
  '\\\n',
])
const propertyRow = fc
  .tuple(textOf([' ', '\t'], 2), fc.constantFrom('@=', '@ = ', '@:', '@ ', '@\\ \\==', '# @', '! @'), propertyValue)
  .map(parts => parts.join(''))

it('reads .properties as properties-file does, but for the spaces at the end of a line', () => {
  const withoutStraySpaces = text => text.replace(/(?<!\\)((?:\\\\)*(?:\\ )?)[ \t]*$/gm, '$1')
  compare('a.properties', rowsOf(propertyRow).map(withoutStraySpaces), getProperties, (message, text) =>
    message.includes('two ways')
      ? /\\ \n[ \t]+k\d_( [^=:]| ?$| ?\n)|\\ \n[ \t]+k\d_ {2}/.test(text)
      : isRepeat(message),
  )
})

/** The rest of a comment that seemed to be continued makes names of its own. */
const isRepeat = message => message.includes('set twice') && !/property "k\d_/.test(message)

const envValue = textOf(['x', 'é', ' ', '=', '#', '\\n', '\\r', '\\', '"', "'", '`', '$'])
const envStart = fc.constantFrom('@=', ' @ = ', 'export @=', '@: ')
const envRow = fc.oneof(
  fc
    .tuple(
      envStart,
      envValue.map(value => value.replace(/["'`]/g, '')),
    )
    .map(parts => parts.join('')),
  fc
    .tuple(envStart, fc.constantFrom('"', "'", '`'), textOf(['x', ' ', '#', '\\n', '\n', '\nin=side', '\n# x']))
    .map(([start, quote, value]) => start + quote + value + quote),
  fc.constantFrom('', '  ', '# note', ' # @=1'),
)

it('reads .env as dotenv does', () => {
  compare('a.env', rowsOf(envRow), parseDotenv)
  const anyQuotes = fc.tuple(envStart, envValue).map(parts => parts.join(''))
  compare('a.env', rowsOf(anyQuotes), parseDotenv, message => message.includes('not NAME=value'))
})

it('refuses a line of .env that dotenv passes over, wherever it stands', () => {
  const stray = fc.constantFrom('just words', '=1', 'a b=1', 'é=1', '[section]')
  const property = fc.property(rowsOf(envRow), stray, rowsOf(envRow), (before, line, after) => {
    const text = [before, line, after.replaceAll('_', '-')].join('\n')
    expect(() => valuesOf('a.env', text)).toThrow(`a.env:${before.split('\n').length + 1}`)
  })
  fc.assert(property, settings)
})

const name = fc.constantFrom('a', 'b', 'c', 'd e', 'é', '1', 'null', 'constructor')
const scalar = fc.oneof(
  textOf(['x', ' ', '\n', '#', ': ', '"', "'", '\\', '!', '*', '&', '~', '- ', '0', 'é', '<<', '//']),
  fc.integer(),
  fc.constantFrom(true, false, null, 1.5),
)
const { group } = fc.letrec(tie => ({
  group: fc.dictionary(name, tie('value'), { maxKeys: 4, noNullPrototype: true }),
  value: fc.oneof({ maxDepth: 3 }, scalar, fc.array(tie('value'), { maxLength: 3 }), tie('group')),
}))

it('reads JSON as jsonc-parser does', () => {
  const files = fc.tuple(group, fc.constantFrom('', ' // note', ' /* "a": 1 */'), fc.boolean())
  const write = ([data, comment, hasCommas]) =>
    JSON.stringify(data, null, 1)
      .replace(/(?<![[{])(?=\n *[\]}])/g, hasCommas ? ',' : '')
      .replaceAll('\n', `${comment}\n`)
  compare('a.json', files.map(write), text => flat(parseJsonc(text, [], { allowTrailingComma: true })))
})

it('reads YAML in every style as yaml does', () => {
  const style = fc.record({
    collectionStyle: fc.constantFrom('block', 'flow'),
    defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_LITERAL', 'BLOCK_FOLDED'),
    defaultKeyType: fc.constantFrom('PLAIN', 'QUOTE_DOUBLE'),
  })
  const files = fc.tuple(group, style).map(([data, options]) => toYaml(data, options))
  compare('a.yaml', files, text => flat(parseYaml(text)))
})

it('follows anchors and merges as yaml does', () => {
  const anchor = fc.constantFrom('', '', '&p ', '&q ', '&list ')
  const alias = fc.constantFrom('*p ', '*q ', '*list ')
  const { map } = fc.letrec(tie => ({
    map: fc
      .uniqueArray(fc.tuple(fc.constantFrom('a', 'b', 'c', '"<<"'), tie('value')), {
        selector: ([key]) => key,
        maxLength: 3,
      })
      .chain(pairs => fc.tuple(fc.constant(pairs), fc.option(tie('merged'), { freq: 2 }), fc.nat(pairs.length)))
      .map(([pairs, merged, at]) => {
        const rows = pairs.map(pair => pair.join(': '))
        return `{ ${(merged ? rows.toSpliced(at, 0, `<<: ${merged}`) : rows).join(', ')} }`
      }),
    merged: fc.oneof({ maxDepth: 2, depthIdentifier: 'yaml' }, alias, fc.constant('[*q , *p ]'), tie('map')),
    value: fc.oneof(
      { maxDepth: 2, depthIdentifier: 'yaml' },
      fc.constantFrom('x', 'y', '~', '[x, y]'),
      alias,
      fc.tuple(anchor, tie('map')).map(parts => parts.join('')),
    ),
  }))
  const start = 'p: &p { a: p, b: { c: p } }\nq: &q { a: q, c: q }\nlist: &list [*p , { b: l, d: l }]\n'
  const files = fc.tuple(map, map).map(([one, other]) => `${start}one: ${one}\nother: ${other}\n`)
  const parse = text => flat(parseYaml(text, { merge: true, maxAliasCount: -1 }))
  // An anchor that contains itself has a value if a merge hides the inner use, but is refused all the same.
  compare('a.yaml', files, parse, message => message.includes('contains itself'))
})
