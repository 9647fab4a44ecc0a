import { expect, it } from 'vitest'
import { createProject, vitestConfig } from '../support/project.js'
import { watchWithVitest } from '../support/watch.js'

const shop = {
  'gateway.ts': 'export interface Gateway { charge(cents: number): void }',
  'checkout.ts': `import type { Gateway } from './gateway'
export class Checkout {
  constructor(private gateway: Gateway) {}
  pay(cents: number) { if (cents < 0) throw new Error('negative'); this.gateway.charge(cents) }
  unused() { return 1 }
}
export function unusedToo() { class Local { constructor(readonly other: Local) {} } return Local }
`,
}
const charges = (from = './gateway', name = 'charges') => `import { expect } from 'vitest'
import { harness, type Mocked } from 'injig/vitest'
import type { Checkout } from './checkout'
import type { Gateway } from '${from}'
const { it } = harness()
it('${name}', (checkout: Checkout, gateway: Mocked<Gateway>) => {
  checkout.pay(5)
  expect(gateway.charge).toHaveBeenCalledWith(5)
})
`
const plugin = { 'vitest.config.mjs': vitestConfig() }

it('keeps stack lines, inline snapshots and running a test by its line', async () => {
  const project = createProject({
    ...shop,
    ...plugin,
    'a.test.ts': `${charges()}it('throws', (checkout: Checkout) => { checkout.pay(-1) })
it.each([1])('writes %i', (n, _: Checkout) => { expect(n).toBe(1) })
it('snaps', (_: Checkout) => { expect('text').toMatchInlineSnapshot() })
`,
  })
  const { output } = await project.vitest(['--update'])
  expect(output).toMatch(/❯ Checkout.pay checkout.ts:4:45[\s\S]*❯ a.test.ts:10:49\n/)
  expect(output).not.toContain('injig/dist')
  expect(project.read('a.test.ts')).toContain(
    `it('snaps', (_: Checkout) => { expect('text').toMatchInlineSnapshot(\`"text"\`) })`,
  )
  const { statuses } = await project.vitest(['a.test.ts:6', 'a.test.ts:11'])
  expect(statuses).toEqual({ charges: 'passed', throws: 'skipped', 'writes 1': 'passed', snaps: 'skipped' })
})

it.each(['v8', 'istanbul'])('leaves %s coverage as it is without the plugin', async provider => {
  const coverage = `coverage: { enabled: true, provider: '${provider}', reporter: ['json-summary'], include: ['checkout.ts'] }`
  const byHand =
    "import { it } from 'vitest'\nimport { Checkout } from './checkout'\nit('pays', () => new Checkout({ charge() {} }).pay(5))"
  const summaryOf = async files => {
    const project = createProject({ ...shop, ...files })
    expect((await project.vitest()).status).toBe(0)
    return JSON.parse(project.read('coverage/coverage-summary.json')).total
  }
  const without = await summaryOf({
    'vitest.config.mjs': `export default { test: { ${coverage} } }`,
    'a.test.ts': byHand,
  })
  expect(without.functions).toMatchObject({ total: 5, covered: 2 })
  expect(await summaryOf({ 'vitest.config.mjs': vitestConfig(coverage), 'a.test.ts': charges() })).toEqual(without)
})

it('works in every pool, without isolation and in shards', async () => {
  const project = createProject({
    ...shop,
    ...plugin,
    'shared.ts': `import { bind, harness } from 'injig/vitest'
      export const h = harness({ shared: bind('db').toFactory(() => ({})).onStop(() => console.log('db stopped')) })`,
    ...Object.fromEntries(
      ['a', 'b'].map(name => [
        `${name}.test.ts`,
        `${charges('./gateway', name)}import { h } from './shared'\nh.it('shares', ['db'], () => {})`,
      ]),
    ),
  })
  for (const flags of [
    ['--pool=threads'],
    ['--pool=vmThreads'],
    ['--pool=vmForks'],
    ['--no-isolate', '--maxWorkers=1'],
  ]) {
    const { statuses, output } = await project.vitest(flags)
    expect(statuses, output).toEqual({ a: 'passed', b: 'passed', shares: 'passed' })
    expect(output.match(/db stopped/g)).toHaveLength(2)
  }
  expect((await project.vitest(['--shard=2/2'])).tests.map(test => test.status)).toEqual(['passed', 'passed'])
})

it("warns of the runner's own it, leaves a syntax error to the compiler, and honours exclude", async () => {
  const { output } = await createProject({
    ...shop,
    'vitest.config.mjs': vitestConfig().replace('injig()', "injig({ exclude: 'checkout.ts' })"),
    'own.test.ts':
      "import { it } from 'vitest'\nimport type { Checkout } from './checkout'\nit('is plain', (checkout: Checkout) => {})",
    'broken.test.ts': 'export class Broken { constructor(a: A {} }',
    'excluded.test.ts': charges(),
  }).vitest()
  expect(output).toContain('own.test.ts:3: parameter "checkout" (Checkout) will not be injected')
  expect(output).toMatch(/Transform failed[\s\S]*broken.test.ts:1/)
  expect(output).toContain('the compile step has not seen class Checkout')
})

it('gives the right mock in watch mode after an interface has moved', async () => {
  const project = createProject({ ...shop, ...plugin, 'a.test.ts': charges() })
  const { printed, output } = watchWithVitest(project)

  await printed(/✓ .*charges[\s\S]*Waiting for file changes/)
  project.write({
    'ports.ts': shop['gateway.ts'],
    'gateway.ts': "export type { Gateway } from './ports'",
    'a.test.ts': charges('./ports', 'moved'),
  })
  await printed(/[✓×] .*moved/)
  expect(output()).toMatch(/✓ .*moved/)
})
