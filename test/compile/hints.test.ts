import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createCompiler } from '../../src/compile/compiler.js'
import { scratchFolder } from '../support/project.js'

const root = scratchFolder()
const files = {
  'ports.ts': `export interface Gateway { pay(): void }
    export interface Clock { now(): number }
    export const Clock = Symbol()
    export type Mailer = { send(): void }
    export abstract class Store {}
    export class Till {}`,
  'bank.ts': "import type { Gateway } from './ports'\nexport class Bank implements Gateway { pay() {} }",
  'base.ts': "import type { Gateway } from './ports'\nexport abstract class Base implements Gateway { pay() {} }",
  'disk.ts': "import { Store } from './ports'\nexport class Disk extends Store {}",
  'namesake.ts': 'interface Gateway {}\nexport class Namesake implements Gateway {}',
}
for (const [name, text] of Object.entries(files)) writeFileSync(join(root, name), text)

const compile = line =>
  createCompiler({ root, format: 'esm' }).compile(
    `import { bind, bindMock, harness, mock, type Mocked } from 'injig/vitest'
    import { afterAll, beforeEach, type TestContext } from 'vitest'
    import { Clock, Gateway, type Mailer, Store, Till } from './ports'\n${line}`,
    join(root, 'a.test.ts'),
  )

describe('warnings', () => {
  it.each([
    [
      'beforeEach((gateway: Mocked<Gateway>) => {})',
      `parameter "gateway" (Mocked<Gateway>) will not be injected, as this is the runner's own beforeEach. Use the one from injig: const { it, beforeEach } = harness()`,
    ],
    ['afterEach((till: Till) => {})', 'const { it, afterEach } = harness()'],
    ['afterAll((till: Till) => {})', 'only beforeEach and afterEach are injected'],
    ['bind(Gateway)', 'Gateway is a type, which does not exist at run time. Write: bind<Gateway>()'],
    ['bindMock(Mailer, {})', 'Write: bindMock<Mailer>(…)'],
    ['interface Own {}; bind(Own)', 'Write: bind<Own>()'],
    [
      "import type { Lost } from '@app/lost'; mock<Lost>()",
      "Lost cannot be read, so every member of its mock is a truthy spy: '@app/lost' is not found from a.test.ts",
    ],
  ])('come for %s', (line, text) => {
    const { warnings } = compile(line)
    expect(warnings).toEqual([expect.stringContaining(text)])
    expect(warnings[0]).toMatch(/^a\.test\.ts:4: /)
  })

  it.each([
    'beforeEach((context: TestContext, suite) => {})',
    'beforeEach(({ task }: TestContext) => {})',
    'afterEach((done: jest.DoneCallback) => {})',
    'mock<Gateway>(); mock<Gateway extends object ? Mailer : Till>(); mock<{ [K in keyof Mailer]: Till }>()',
    'harness().beforeEach((till: Till) => {})',
    'bind(Clock); bind(Store); bind(Till)',
    'interface Own {}; const Own = Symbol(); bind(Own)',
    'interface URL { extra: 1 }; bind(URL)',
  ])('do not come for %s', line => {
    expect(compile(line)?.warnings ?? []).toEqual([])
  })
})

it.each([
  ['(gateway: Gateway) => {}', ['Bank (bank.ts:2)']],
  ['(store: Store) => {}', ['Disk (disk.ts:2)']],
  ['(gateway: Mocked<Gateway>, mailer: Mailer) => {}', undefined],
])('names the classes that implement the parameter of %s', (callback, expected) => {
  const [, list] = /"implementations":(\[.*?\])/.exec(compile(`harness().it('a', ${callback})`).code) ?? []
  expect(list && JSON.parse(list)).toEqual(expected)
})

it('names the line that an implementation is on now, not the one in the cache', () => {
  const project = scratchFolder()
  const write = (name, text) => writeFileSync(join(project, name), text)
  const source =
    "import { harness } from 'injig/vitest'\nimport type { Gateway } from './ports'\nharness().it('a', (gateway: Gateway) => {})"
  write('package.json', '{}')
  write('ports.ts', files['ports.ts'])
  write('a.test.ts', source)
  for (const line of [2, 3]) {
    write('bank.ts', '\n'.repeat(line - 2) + files['bank.ts'])
    const compiler = createCompiler({ root: project, format: 'esm' })
    expect(compiler.compile(source, join(project, 'a.test.ts')).code).toContain(`Bank (bank.ts:${line})`)
    compiler.close()
  }
})
