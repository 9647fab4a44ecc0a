/** What the messages tell a user to do. Every line to paste is given to TypeScript. */
import { readFileSync } from 'node:fs'
import { beforeAll, describe, expect, it } from 'vitest'
import { createProject, vitestConfig } from '../../support/project.js'

const read = path => readFileSync(new URL(path, import.meta.url), 'utf8')
const compilerOptions = {
  strict: true,
  noEmit: true,
  skipLibCheck: true,
  experimentalDecorators: true,
  target: 'es2022',
  module: 'nodenext',
}
const project = createProject({
  'package.json': '{ "type": "module" }',
  'tsconfig.json': JSON.stringify({ compilerOptions, include: ['*.ts'], exclude: ['*.test.ts'] }),
  'vitest.config.mjs': vitestConfig(),
  'shop.ts': read('fixtures/shop.ts'),
  'advice.test.ts': read('fixtures/advice.ts'),
})

let messages: Record<string, string>
beforeAll(async () => {
  const { tests } = await project.vitest()
  messages = Object.fromEntries(
    tests.map(test => [test.title, test.failureMessages.join('\n').replace(/\n +at .*/g, '')]),
  )
})

const STARTS =
  /\b(?:(bind(?:Mock|Spy|Config)?|mock|mocked|spied|provider|asyncProvider)[<(]|(Mocked|Spied|Named|(?:Async)?Provider)<)/g

/** The calls and types in the advice of a message, each to its last closing bracket. */
function codeIn(message: string) {
  // The first line of a fault says what is wrong, and the line with its place names keys, not code.
  const advice = message
    .split('\n')
    .filter(line => !/\[[a-z-]+\]: |\.ts:\d+$|^\s*(real|mocked|spied): /.test(line))
    .join('\n')
  const found: { code: string; isType: boolean }[] = []
  let end = 0
  for (const match of advice.matchAll(STARTS)) {
    if (match.index < end) continue
    const tokens = advice.slice(match.index).matchAll(/'(?:\\.|[^'\\])*'|\/\*.*?\*\/|=>|[\s\S]/g)
    let depth = 0
    end = match.index
    for (const [token] of tokens) {
      if (depth === 0 && !/^[\w<(.]$/.test(token)) break
      depth += Number('<('.includes(token)) - Number('>)'.includes(token))
      end += token.length
    }
    found.push({ code: advice.slice(match.index, end).replace(/\.$/, ''), isType: !!match[2] })
  }
  return found
}

/** A file that has the code of some messages, with each `…` filled by a value that fits anywhere. */
function pasted(declarations: string, texts: string[]) {
  const statements = texts.flatMap(codeIn).map(({ code, isType }, index) => {
    const filled = code.replace('{ … }', '{}').replaceAll('…', 'blank')
    return isType ? `export type Pasted${index} = ${filled}` : filled
  })
  const text = `import { asyncProvider, bind, bindConfig, bindMock, bindSpy, mock, mocked, named, provider, spied } from 'injig/vitest'
import type { AsyncProvider, Mocked, Named, Provider, Spied } from 'injig/vitest'
${declarations}
declare const blank: never
${statements.join('\n')}`
  return { text, count: statements.length }
}

describe('advice', () => {
  it('gives only code that compiles', async () => {
    const exported = Array.from(project.read('shop.ts').matchAll(/^export (?:async )?\w+ (\w+)/gm), match => match[1])
    const own = pasted(`import { ${exported} } from './shop.js'`, Object.values(messages))
    // The messages that runs.test.ts pins name the classes and interfaces of its fixture.
    const declarations = read('../fixtures/faults.ts').match(/^(class|interface) [\s\S]*?^}|^(class|interface) .*}$/gm)
    const pinned = pasted(`import type { Config } from 'injig'\n${declarations.join('\n')}`, [read('../faults.txt')])
    expect(own.count).toBeGreaterThan(35)
    expect(pinned.count).toBeGreaterThan(15)
    project.write({ 'own.ts': own.text, 'pinned.ts': pinned.text })
    const { output } = await project.node(['node_modules/typescript/bin/tsc', '--noImplicitAny', 'false'])
    expect(output, own.text + pinned.text).toBe('')
  })

  it.each([
    ['has tokens from decorators', ['bind(LIMIT).toValue(…)', "bind(Symbol.for('it\\'s'))", 'bind(TYPES.Clock).to(…)']],
    ['has tokens from a list', ['bind(TYPES.Port).toValue(…)', "bind(Host).named('admin')"]],
    [
      'has every kind of type',
      [
        'bind<Options>().toValue(…)',
        'bind<Listener>().toValue(…)',
        'bind<Repository<Clock>>().to(…)',
        "bind<unknown>().for(Wide, 'format')",
      ],
    ],
    ['spies on a symbol', ['mocked(SPARE)']],
    ['tests a function type', ['makeRename (shop.ts:', 'add: bind<Rename>().toFactory(makeRename)\n']],
    ['tests an async result', ['bind<Mailer>().toFactory(connectMailer)']],
    ['tests a generic result', ['bind<Repository<Clock>>().toFactory(makeClocks)']],
  ])('names the right code for a test that %s', (title, parts) => {
    for (const part of parts) expect(messages[title]).toContain(part)
  })

  it('advises neither a class for a function, nor a decorator as its factory', () => {
    expect(messages['tests a function type'] + messages['tests a function that nothing makes']).not.toMatch(
      /class|withRetries/,
    )
  })

  it('asks for the right order of parameters, and for no binding', () => {
    const late = Object.entries(messages).filter(([title]) => title.startsWith('puts'))
    expect(late).toHaveLength(10)
    for (const [title, message] of late) {
      expect(message, title).toMatch(/move it before parameter "_(desk|clock)"/i)
      expect(message, title).not.toContain('bind')
    }
    expect(messages['has a partial fake in its row']).toBe('')
  })

  it("lists the body's made-up results before those of the start, the latest on top", () => {
    expect(messages['fails after a busy start']).toMatch(
      /made up:\s+Clock\.now\(\).*\s+Plugins\.first\(\).*\s+Plugins\.load59\(\)/,
    )
  })
})
