import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { filesIn } from '../support/files.js'
import { createProject, vitestConfig } from '../support/project.js'

const testOf = (from: string) => `
import { expect } from 'vitest'
import { harness, type Mocked } from 'injig/vitest'
import type { Checkout } from './checkout'
import type { Gateway } from '${from}'

harness().it('charges', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
  await checkout.pay('tea')
  expect(gateway.charge).toHaveBeenCalledWith(360)
})
`

it("gives the right mock from Vitest's disk cache after an interface has moved", async () => {
  const project = createProject({ ...filesIn('test/jest/fixtures/shop'), 'checkout.test.ts': testOf('./gateway') })
  const { version } = JSON.parse(project.read('node_modules/vitest/package.json'))
  const cache = "fsModuleCache: true, fsModuleCachePath: '.cache'"
  project.write({ 'vitest.config.mjs': vitestConfig(version.startsWith('4.') ? `experimental: { ${cache} }` : cache) })

  expect((await project.vitest()).statuses).toEqual({ charges: 'passed' })
  expect(readdirSync(join(project.root, '.cache')).length).toBeGreaterThan(1)
  project.write({
    'ports.ts': project.read('gateway.ts'),
    'gateway.ts': "export type { Gateway } from './ports'",
    'checkout.test.ts': testOf('./ports'),
  })
  const { statuses, output } = await project.vitest()
  expect(statuses, output).toEqual({ charges: 'passed' })
})
