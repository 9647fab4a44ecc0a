import { beforeAll, describe, expect, it } from 'vitest'
import { createProject } from '../support/project.js'
import { babelConfig, checkoutTest, jestConfig, shop, tsconfig } from './shop.js'

const compilers = {
  swc: { with: '@swc/jest' },
  'ts-jest': { with: 'ts-jest' },
  'ts-jest-isolated': { with: 'ts-jest' },
  babel: { with: 'babel-jest' },
}
type Compiler = keyof typeof compilers

const positionsTest = `import { expect } from '@jest/globals'
import { harness, key, bind, type Mocked } from 'injig/jest'
import type { Checkout } from './checkout'
import type { Gateway } from './gateway'

const { it } = harness({ modules: [bind<Gateway>().named('spare').toValue({ charge: async () => '' })] })

it('writes a snapshot', (gateway: Mocked<Gateway>) => { expect([!!key<Gateway>(), !!gateway]).toMatchInlineSnapshot() })

it('throws', (checkout: Checkout) => {
  checkout.refund()
})
`

const hoistingTest = `
import { expect, jest } from '@jest/globals'
import { harness, type Mocked } from 'injig/jest'
import { Checkout } from './checkout'
import type { Gateway } from './gateway'

jest.mock('./tax', () => ({ tax: () => 1 }))
jest.mock('./prices', () => ({ ...jest.requireActual<object>('./prices') }))

harness().it('hoists jest.mock', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
  await checkout.pay('tea')
  expect(gateway.charge).toHaveBeenCalledWith(351)
})
`

const variablesTest = `
import { describe, expect, it } from '@jest/globals'
import { harness, type Mocked } from 'injig/jest'
import type { Checkout } from './checkout'
import type { Gateway } from './gateway'

const h = harness({ guards: 'strict' })
export const gateway = h.inject<Mocked<Gateway>>()

describe('variables', () => {
  const checkout = h.inject<Checkout>(), times = 1

  it.each([['tea', 360]])('fills variables', async (item, cents) => {
    await checkout.pay(item.repeat(times))
    expect(gateway.charge).toHaveBeenCalledWith(cents)
  })
  it('fills them until done', done => {
    gateway.charge.mockResolvedValue('r1')
    setTimeout(() => checkout.pay('tea').then(() => done(), done))
  })
})
`

const byHandTest = `
import { expect, it } from '@jest/globals'
import { Checkout } from './checkout'
import { PriceList } from './prices'

it('charges by hand', async () => {
  const checkout = new Checkout({ charge: async () => 'r1' }, new PriceList())
  expect(await checkout.pay('tea')).toBe('r1')
  expect(() => checkout.refund()).toThrow()
})
`

function folderFor(compiler: Compiler, mode: 'cjs' | 'esm' | 'plain') {
  const folder = `${compiler}-${mode}`
  const injected = {
    'checkout.test.ts': checkoutTest,
    'positions.test.ts': positionsTest,
    'variables.test.ts': variablesTest,
  }
  const tests = {
    cjs: { ...injected, 'hoisting.test.ts': hoistingTest },
    esm: injected,
    plain: { 'checkout.test.ts': byHandTest },
  }[mode]
  const files = {
    ...tests,
    'package.json': JSON.stringify({ type: mode === 'esm' ? 'module' : 'commonjs' }),
    'babel.config.json': babelConfig,
    'tsconfig.json': tsconfig({
      ...(mode === 'esm' ? { module: 'esnext', moduleResolution: 'bundler' } : { module: 'commonjs' }),
      isolatedModules: compiler === 'ts-jest-isolated',
      noUnusedLocals: true,
    }),
  }
  const choice = compilers[compiler]
  return {
    files: {
      ...shop(folder),
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text])),
    },
    config: {
      rootDir: folder,
      injectGlobals: mode === 'plain',
      extensionsToTreatAsEsm: mode === 'esm' ? ['.ts'] : [],
      transform: { '\\.ts$': mode === 'plain' ? choice.with : ['injig/jest-transform', choice] },
    },
  }
}

describe.each(Object.keys(compilers) as Compiler[])('in front of %s', compiler => {
  let project: ReturnType<typeof createProject>
  let files: { name: string; message: string; assertionResults: Record<string, never>[] }[]

  beforeAll(async () => {
    const folders = (['cjs', 'esm', 'plain'] as const).map(mode => folderFor(compiler, mode))
    project = createProject(
      Object.assign(
        jestConfig({ projects: folders.map(folder => folder.config), coverageReporters: ['json-summary'] }),
        ...folders.map(folder => folder.files),
      ),
    )
    const flags = ['--runInBand', '--coverage', '--testLocationInResults', '--ci=false']
    await project.jest(flags, { NODE_OPTIONS: '--experimental-vm-modules' })
    files = JSON.parse(project.read('report.json')).testResults
  })

  const resultOf = (mode: string, title: string) => {
    const inFolder = files.filter(file => file.name.includes(`/${compiler}-${mode}/`))
    const found = inFolder.flatMap(file => file.assertionResults).find(test => test.title === title)
    if (!found) throw new Error(`"${title}" did not run:\n${inFolder.map(file => file.message).join('\n')}`)
    return found
  }
  const passed = { status: 'passed', failureMessages: [] }

  it('keeps jest.mock hoisted', () => {
    expect(resultOf('cjs', 'hoists jest.mock')).toMatchObject(passed)
  })

  describe.each(['cjs', 'esm'])('as %s', mode => {
    it('injects, loading a class that is imported only as a type', () => {
      expect(resultOf(mode, 'charges')).toMatchObject(passed)
    })

    it("fills the variables of inject() for the runner's own tests", () => {
      expect(resultOf(mode, 'fills variables')).toMatchObject(passed)
      expect(resultOf(mode, 'fills them until done')).toMatchObject(passed)
    })

    it('keeps stack lines', () => {
      const [stack] = resultOf(mode, 'throws').failureMessages as string[]
      expect(stack).toContain('checkout.ts:16:11')
      expect(stack).toContain('positions.test.ts:11:12')
    })

    it('reports where a test is declared', () => {
      expect(resultOf(mode, 'throws').location).toMatchObject({ line: 10 })
    })

    it('writes an inline snapshot in its place', () => {
      expect(project.read(`${compiler}-${mode}/positions.test.ts`)).toMatch(/toMatchInlineSnapshot\(`\s*\[\s*true,/)
    })
  })

  it('leaves coverage as it is without injig', () => {
    const summary = JSON.parse(project.read('coverage/coverage-summary.json'))
    const coverage = (mode: string) =>
      ['checkout', 'prices', 'tax'].map(name => summary[`${project.root}/${compiler}-${mode}/${name}.ts`])
    expect(coverage('plain')[0].statements.covered).toBeGreaterThan(0)
    expect(coverage('cjs')).toEqual(coverage('plain'))
  })
})
