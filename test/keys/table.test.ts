// The rule for keys, as a table: however a dependency is spelled, received and supplied, its subject gets the supplied object.
import { describe, expect, it } from 'vitest'
import { createProject, vitestConfig } from '../support/project.js'

const services = `
export interface Bell { ring(): string; mute(): void }
export class Gong { ring(): string { return 'real' }; mute(): void {} }
export const makeChime = () => ({ ring: (): string => 'real', mute: () => {} })
export type Chime = ReturnType<typeof makeChime>
export const makeBell = (): Bell => new Gong()
export type Alarm = Bell
export type Ringer = Pick<Bell, 'ring'>
export type MaybeBell = Bell | undefined
`

/** How the subject spells it, and how the test does. */
const spellings = [
  ...[
    'Bell',
    'Alarm',
    'Ringer',
    'MaybeBell',
    "Pick<Bell, 'ring'>",
    "Omit<Bell, 'mute'>",
    'Partial<Bell>',
    'Readonly<Bell>',
  ].map(written => [written, 'Bell']),
  ['Gong', 'Gong'],
  ["Pick<Gong, 'ring'>", 'Gong'],
  ['Chime', 'Chime'],
  ["Pick<Chime, 'ring'>", 'Chime'],
  ['ReturnType<typeof makeChime>', 'Chime'],
  ['ReturnType<typeof makeBell>', 'Bell'],
  ['Bell', 'ReturnType<typeof makeBell>'],
]

/** Each gives a class `name` with a `held` member. */
const positions = {
  parameter: (name, type) => `class ${name} { constructor(readonly held: ${type}) {} }`,
  field: (name, type) => `class ${name} { held!: Injected<${type}> }`,
  token: (name, type) => `class ${name} { static inject = ['token'] as const; constructor(readonly held: ${type}) {} }`,
  'inline bag': (name, type) =>
    `class ${name} { held; constructor(deps: { inner: { it: ${type} } }) { this.held = deps.inner.it } }`,
  'named bag': (name, type) => `interface ${name}Deps { it: ${type} }
    class ${name} { held; constructor({ it }: ${name}Deps) { this.held = it } }`,
  'bag in a bag': (name, type) => `interface ${name}Inner { it: ${type} }
    type ${name}Outer = { inner: { inner: ${name}Inner } }
    class ${name} { held; constructor(deps: ${name}Outer) { this.held = { ...deps }.inner.inner.it } }`,
  'parameter with a default': (name, type) => `class ${name} { constructor(readonly held: ${type} = new Gong()) {} }`,
}

const bound = key => `bind<${key}>().toValue({ ring: () => 'supplied', mute() {} })`

/** Each gives an expression for an `it` under which the key is supplied. */
const supplies = {
  modules: key => `harness({ modules: ${bound(key)} }).it`,
  overrides: key => `harness({ modules: bindMock<${key}>(), overrides: ${bound(key)} }).it`,
  shared: key => `harness({ shared: ${bound(key)} }).it`,
  'it.with': key => `harness().it.with(${bound(key)})`,
  bindMock: key => `harness({ modules: bindMock<${key}>({ ring: () => 'supplied' }) }).it`,
  "a hook's Mocked": key =>
    `(h => (h.beforeEach((it: Mocked<${key}>) => void it.ring.mockReturnValue('supplied')), h.it))(harness())`,
}

const subjects = spellings.flatMap(([written, key], row) =>
  Object.entries(positions).map(([position, declare], column) => {
    const name = `Subject${row}x${column}`
    return {
      name,
      key,
      title: `${written} as ${position}`,
      source: `export ${declare(name, written).replace('\n    class', '\n    export class')}`,
    }
  }),
)

const imports =
  "import { type Alarm, type Bell, type Chime, Gong, type makeBell, type makeChime, type MaybeBell, type Ringer } from './services'"
const cells = subjects.flatMap(({ name, key, title }) =>
  Object.entries(supplies).map(
    ([supply, it]) => `describe('', () => {
    const it = ${it(key)}
    it(${JSON.stringify(`${title} from ${supply}`)}, (subject: subjects.${name}) => { expect(subject.held.ring()).toBe('supplied') })
  })`,
  ),
)

describe.each(['vitest', 'jest'])('%s', runner => {
  it('gives the supplied object in every cell', async () => {
    const project = createProject({
      ...(runner === 'vitest'
        ? { 'vitest.config.mjs': vitestConfig() }
        : { 'jest.config.json': '{ "preset": "injig" }' }),
      'services.ts': services,
      'subjects.ts': ["import type { Injected } from 'injig'", imports, ...subjects.map(each => each.source)].join(
        '\n',
      ),
      'table.test.ts': [
        `import { describe, expect } from '${runner === 'vitest' ? 'vitest' : '@jest/globals'}'`,
        `import { bind, bindMock, harness, type Mocked } from 'injig/${runner}'`,
        "import type * as subjects from './subjects'",
        imports,
        ...cells,
      ].join('\n'),
    })
    const { tests } = await project[runner]()
    const wrong = tests
      .filter(test => test.status !== 'passed')
      .map(test => `${test.title}: ${test.failureMessages[0]?.split('\n')[0]}`)
    expect(wrong).toEqual([])
    expect(tests).toHaveLength(15 * 7 * 6)
  })
})
