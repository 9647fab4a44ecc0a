import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { expect, onTestFinished, vi } from 'vitest'

/** Runs Vitest in watch mode in a project, until the test ends. `printed` waits for its output to match. */
export function watchWithVitest(project: { root: string }) {
  const args = ['node_modules/vitest/vitest.mjs', '--watch', '--reporter=verbose']
  const vitest = spawn(process.execPath, args, { cwd: project.root, env: { PATH: process.env.PATH, NO_COLOR: '1' } })
  const closed = once(vitest, 'close')
  onTestFinished(async () => {
    vitest.kill()
    await closed
  })
  let output = ''
  for (const stream of [vitest.stdout, vitest.stderr]) stream.on('data', text => (output += text))
  const printed = pattern => vi.waitFor(() => expect(output).toMatch(pattern), { timeout: 50_000 })
  return { printed, output: () => output }
}
