import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, expect, it } from 'vitest'
import { createProject, vitestConfig } from '../support/project.js'
import { open } from './browser.js'

const project = createProject({
  'vitest.config.mjs': vitestConfig(),
  'shop.test.ts': `
import { bindConfig, type Config, harness, type Mocked, type Named } from 'injig/vitest'
import { expect } from 'vitest'

interface Gateway { charge(cents: number, key: string): Promise<boolean> }
interface Flags { isOn(name: string): boolean; rate(): number }
interface Mailer { send(): void }
interface Store { count(): number }
class Warmup {
  constructor(flags: Flags) { flags.rate(); for (const name of 'abc') flags.isOn(name) }
}
class Checkout {
  constructor(
    readonly gateway: Gateway, readonly mailer: Mailer, readonly warmup: Warmup, readonly key: Config<'api.key'>,
    readonly main: Named<'main', Store>, readonly spare: Named<'spare', Store>,
  ) {}
  async pay() { return this.main.count() + Number(await this.gateway.charge(300, this.key)) }
}
class Lease { constructor(readonly seconds: number) {} }
class Renewals { constructor(readonly lease: Lease) {} }
class Broken { constructor(mailer: Mailer) { throw new Error('no <b>room</b>') } }
const { it, afterEach } = harness({ modules: bindConfig({ 'api.key': 'hunter2' }) })
afterEach((flags: Mocked<Flags>) => { flags.isOn('after') })

it('pays', async (checkout: Checkout) => { expect(await checkout.pay()).toBe(1) })
it('mails', (checkout: Checkout, mailer: Mocked<Mailer>) => { expect(mailer.send).toHaveBeenCalled() })
it('renews', (renewals: Renewals) => {})
it('breaks', (broken: Broken) => {})
`,
})

let result
beforeAll(async () => {
  result = await project.vitest([], { INJIG_GRAPHS: 'graphs' })
})

const pageOf = async name => (await open(pathToFileURL(join(project.root, `graphs/${name}.html`)).href)).page
const errorOn = page => page.getByRole('region', { name: 'Error' }).textContent()
const marked = async page => (await page.locator('.node.suspect .label').allTextContents()).sort()

it("lists the body's made-up results first, the latest on top, and marks their mocks", async () => {
  const page = await pageOf('pays')
  expect(await errorOn(page)).toContain('expected +0 to be 1')
  const lines = await page.getByRole('region', { name: 'Made-up results' }).getByRole('listitem').allTextContents()
  expect(lines.slice(0, 3)).toEqual([
    "Gateway.charge(300, '******') → Promise<false>",
    'Store.count() → 0',
    "Flags.isOn('after') → false",
  ])
  expect(result.output).toMatch(/made up:\s+Gateway\.charge\(300, 'hunter2'\).*\s+Store\.count/)
  expect(await marked(page)).toEqual(['Flags', 'Gateway', "Named<'main', Store>"])
  expect(await page.locator('.edge.slow').count()).toBe(0)

  await page.getByRole('link', { name: /^Gateway\.charge/ }).click()
  await page.getByRole('heading', { name: 'Gateway', exact: true }).waitFor()
  expect(await page.locator('aside').textContent()).toContain('Made upGateway.charge(300')
})

it('marks the mock that an assertion names, and the object that could not be built', async () => {
  expect(await marked(await pageOf('mails'))).toContain('Mailer')
  const page = await pageOf('breaks')
  expect(await errorOn(page)).toContain('the constructor of Broken failed: no <b>room</b>')
  expect(await marked(page)).toContain('Broken')
})

it('draws the way to each fault of a plan', async () => {
  const page = await pageOf('renews')
  expect(await errorOn(page)).toContain("Add: bind<number>().for(Lease, 'seconds').toValue(…)")
  expect(await page.locator('.node .label').allTextContents()).toEqual([
    'test "renews"',
    'Renewals',
    'Lease',
    'nothing provides parameter "seconds" (number) of Lease',
  ])
  expect([await page.locator('.edge').count(), await page.locator('.node.fault').count()]).toEqual([3, 1])
})
