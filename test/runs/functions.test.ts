/** What shows only from outside: which files load, which tests fail, and whether the added code passes a type check. */
import { beforeAll, describe, expect, it } from 'vitest'
import { createProject, vitestConfig } from '../support/project.js'

const files = {
  'src/loaded.ts': 'export const loaded: string[] = []',
  'src/shelf.ts': `
    import { loaded } from './loaded'
    loaded.push('shelf')
    export const makeShelf = () => ({ take: async (id: string) => ({ id }) })
    export type Shelf = ReturnType<typeof makeShelf>`,
  'src/desk.ts': `
    import { loaded } from './loaded'
    import type { Shelf } from './shelf'
    loaded.push('desk')
    const makeDesk = ({ shelf }: { shelf: Shelf }) => ({ lend: (id: string) => shelf.take(id) })
    export { makeDesk as desk }
    export type Desk = ReturnType<typeof makeDesk>
    const makeSafe = () => ({ open: () => true })
    export type Safe = ReturnType<typeof makeSafe>
    export const makeFuse = (): { reset(): void } => { throw new Error('blown') }
    export type Fuse = ReturnType<typeof makeFuse>
    export const makeRadio = ((): any => () => ({}))()
    export type Radio = ReturnType<typeof makeRadio>`,
  'node_modules/tills/package.json': '{ "name": "tills" }',
  'node_modules/tills/index.js': "throw new Error('tills was loaded')",
  'node_modules/tills/index.d.ts': 'export function openTill(): { total(): number }',
}

const tests = (runner, globals) => `
  import { expect } from '${globals}'
  import { bind, harness, type Mocked } from 'injig/${runner}'
  import type { openTill } from 'tills'
  import type { Desk, Fuse, Radio, Safe } from './src/desk'
  import { loaded } from './src/loaded'
  import type { Shelf } from './src/shelf'

  const { it } = harness()

  it('loads nothing for a mock', (_desk: Mocked<Desk>, _safe: Mocked<Safe>) => { expect(loaded).toEqual([]) })
  it('loads only the real one', (_desk: Desk) => { expect(loaded).toEqual(['desk']) })
  it("mocks a package's result", (till: ReturnType<typeof openTill>) => { expect(till.total()).toBe(0) })

  class Pen {
    private constructor(readonly shelf: Shelf) {}
    static open(shelf: Shelf) { return new this(shelf) }
  }
  it.with(bind(Pen).toFactory(Pen.open))('takes a method', (pen: Pen, shelf: Mocked<Shelf>) => { expect(pen.shelf).toBe(shelf) })

  it('false claim', async (desk: Desk, shelf: Mocked<Shelf>) => {
    await desk.lend('a')
    expect(shelf.take).not.toHaveBeenCalled()
  })
  it('not exported', (_safe: Safe) => {})
  it('throwing factory', (_fuse: Fuse) => {})
  it('unreadable factory', (_radio: Radio) => {})`

const setups = {
  vitest: { 'vitest.config.mjs': vitestConfig(), 'desk.test.ts': tests('vitest', 'vitest') },
  jest: {
    'jest.config.json': JSON.stringify({
      preset: 'injig',
      transform: { '\\.ts$': ['injig/jest-transform', { with: 'ts-jest' }] },
    }),
    'tsconfig.json': JSON.stringify({
      compilerOptions: { strict: true, noUnusedLocals: true, target: 'es2022', module: 'commonjs', types: ['node'] },
    }),
    'desk.test.ts': tests('jest', '@jest/globals'),
  },
}

describe.each(Object.keys(setups))('%s', runner => {
  let result
  const failureOf = title => result.tests.find(test => test.title === title)?.failureMessages.join('\n')
  beforeAll(async () => {
    result = await createProject({ ...files, ...setups[runner] })[runner]()
  })

  it.each(['loads nothing for a mock', 'loads only the real one', "mocks a package's result", 'takes a method'])(
    '%s',
    title => {
      expect(result.statuses[title], result.output).toBe('passed')
    },
  )

  it('fails a false claim about the subject', () => {
    expect(failureOf('false claim')).toMatch(/toHaveBeenCalled|to not be called/)
  })

  it('says what to export', () => {
    expect(failureOf('not exported')).toMatch(/export.*makeSafe/s)
    expect(failureOf('not exported')).toContain('src/desk.ts:8')
  })

  it('reports what a factory throws', () => {
    expect(failureOf('throwing factory')).toContain('blown')
  })

  it("says what to bind where a factory's parameters cannot be read", () => {
    expect(failureOf('unreadable factory')).toContain('bind<Radio>().toFactory(')
  })
})
