import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, it } from 'vitest'
import { INSTALL_FLAGS, pack } from '../../scripts/packed.mjs'
import { checkout, run, scratchFolder } from '../support/project.js'

const INSTALL_TIME = 400_000

async function succeed(folder: string, command: string, ...args: string[]) {
  const { status, output } = await run(command, args, folder)
  expect(status, output).toBe(0)
  return output
}

async function runOpeningExample(injig: string) {
  const folder = scratchFolder()
  const vitest = JSON.parse(readFileSync(join(checkout, 'node_modules/vitest/package.json'), 'utf8')).version
  cpSync(join(checkout, 'test/package/fixtures/opening'), folder, { recursive: true })
  writeFileSync(join(folder, 'package.json'), '{ "private": true }')
  await succeed(folder, 'npm', 'install', '--save-dev', injig, `vitest@${vitest}`, ...INSTALL_FLAGS)
  expect(await succeed(folder, 'node', 'node_modules/vitest/vitest.mjs', 'run')).toMatch(/Tests\s+1 passed \(1\)/)
  return folder
}

it('runs the opening example from the packed package', { timeout: INSTALL_TIME }, async () => {
  const folder = await runOpeningExample(pack(scratchFolder()))
  expect(['jest', '@jest', 'sinon'].filter(name => existsSync(join(folder, 'node_modules', name)))).toEqual([])
})

it('runs it from a git URL', { timeout: INSTALL_TIME }, async () => {
  // A repository of the files as they are now, committed or not.
  const repository = scratchFolder()
  const listed = await succeed(checkout, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  for (const path of listed.split('\0').filter(path => path && existsSync(join(checkout, path)))) {
    cpSync(join(checkout, path), join(repository, path))
  }
  const settings = ['user.name=test', 'user.email=test@example.com', 'commit.gpgsign=false'].flatMap(s => ['-c', s])
  await succeed(repository, 'git', 'init')
  await succeed(repository, 'git', 'add', '.')
  await succeed(repository, 'git', ...settings, 'commit', '--message=injig')
  await runOpeningExample(`git+${pathToFileURL(repository)}`)
})
