import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, it, onTestFinished, vi } from 'vitest'
import { createProject } from '../support/project.js'
import { checkoutTest, jestConfig, shop } from './shop.js'

const files = { ...shop(), ...jestConfig({ preset: 'injig' }), 'checkout.test.ts': checkoutTest }

/** checkout.ts is the consumer that stays untouched. */
const moved = {
  'ports.ts': files['gateway.ts'],
  'gateway.ts': "export type { Gateway } from './ports'",
  'checkout.test.ts': checkoutTest.replace('./gateway', './ports').replace("'charges'", "'charges after the move'"),
}

it("gives the right mock from Jest's cache after an interface has moved", async () => {
  const project = createProject(files)
  expect((await project.jest()).statuses).toEqual({ charges: 'passed' })
  project.write(moved)
  const { statuses, output } = await project.jest()
  expect(statuses, output).toEqual({ 'charges after the move': 'passed' })
})

it.each(['--runInBand', '--maxWorkers=2'])('does so in watch mode with %s', async workers => {
  const project = createProject(files)
  const flags = ['--watchAll', workers, '--verbose', '--no-watchman', '--cacheDirectory=.cache']
  const env = { PATH: process.env.PATH }
  const jest = spawn(process.execPath, ['node_modules/jest/bin/jest.js', ...flags], { cwd: project.root, env })
  const closed = once(jest, 'close')
  onTestFinished(async () => {
    jest.kill()
    await closed
  })
  let output = ''
  jest.stderr.on('data', text => (output += text))
  jest.stdout.resume()
  const printed = (pattern: RegExp) => vi.waitFor(() => expect(output).toMatch(pattern), { timeout: 50_000 })

  await printed(/✓ charges[\s\S]*Ran all test suites/)
  project.write(moved)
  await printed(/[✓✕] charges after the move/)
  expect(output).toContain('✓ charges after the move')
})
