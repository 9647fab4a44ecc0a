import { readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, vi } from 'vitest'
import { checkout } from '../support/project.js'
import { clockProject } from './clock-project.js'

/** A process that has ended may stay listed until its new parent collects it. */
function isRunning(id) {
  try {
    process.kill(id, 0)
    return process.platform !== 'linux' || !/\) Z /.test(readFileSync(`/proc/${id}/stat`, 'utf8'))
  } catch {
    return false
  }
}

const haveEnded = ids => vi.waitFor(() => expect(ids.filter(isRunning)).toEqual([]), { timeout: 10_000 })

it('is the version that package.json pins', () => {
  const { dependencies, devDependencies } = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'))
  expect(dependencies.typescript).toMatch(/^\d+\.\d+\.\d+$/)
  expect(devDependencies['typescript-7']).toBe(`npm:typescript@${dependencies.typescript}`)
})

it.each(['vitest', 'jest'] as const)('ends with a run of %s', async runner => {
  const project = clockProject(runner)
  await project.title()
  const checkers = project.takeCheckers()
  expect(checkers).toHaveLength(1)
  await haveEnded(checkers)
})

it.each([
  ['dies', { STAND_IN: 'process.exit(3)' }, 'its process ended without an answer'],
  ['hangs', { STAND_IN: 'setInterval(() => {}, 1000)', INJIG_CHECKER_TIMEOUT: '1' }, 'it gave no answer in 1 s'],
  ['is given no number of seconds', { INJIG_CHECKER_TIMEOUT: 'soon' }, 'INJIG_CHECKER_TIMEOUT is "soon"'],
])('names the cause and the file if it %s', async (_, env, cause) => {
  const project = clockProject('vitest', {
    'other.test.ts': "import { it } from 'vitest'\nclass A {}\nit('is', () => {})",
  })
  const { status, output } = await project.run(env)
  expect(status).toBe(1)
  for (const file of ['clock.test.ts', 'other.test.ts']) {
    expect(output).toContain(`[checker-failed]: TypeScript's checker could not read the types of ${file}: ${cause}`)
  }
  await haveEnded(project.takeCheckers())
  // The failure is not kept.
  expect((await project.run()).status).toBe(0)
})

it('says what to do if its TypeScript is missing', async () => {
  const project = clockProject('jest')
  rmSync(join(project.root, 'node_modules/typescript-7'))
  const { status, output } = await project.run()
  expect(status).toBe(1)
  expect(output).toMatch(
    /could not read the types of clock.test.ts: injig needs typescript [\d.]+ beside it, and found 6/,
  )
  expect(output).toContain("Install injig's dependencies again")
})

const serve = `
import injig from 'injig/vite'
import { createServer } from 'vite'
const server = await createServer({ configFile: false, plugins: [injig()], server: { middlewareMode: true, ws: false, watch: null } })
for (const entry of process.argv.slice(2)) console.log((await server.ssrLoadModule(entry)).result)
await server.close()`

const application = {
  'serve.mjs': serve,
  'shop.ts': 'export class Till { total = 3 }\nexport class Shop { constructor(readonly till: Till) {} }',
  'plain.ts': "import { Shop, Till } from './shop'\nexport const result = 'plain ' + new Shop(new Till()).till.total",
  'injected.ts': `import { createInjector } from 'injig'
    import { Shop } from './shop'
    export const result = 'injected ' + (await (await createInjector([])).get(Shop)).till.total`,
}

it('does not start for a development server or a build, unless the application imports injig', async () => {
  const project = clockProject('vitest', application)
  const node = async (...args) => (await project.node(args, project.env)).output
  expect(await node('serve.mjs', '/plain.ts')).toContain('plain 3')
  expect(
    await node('node_modules/vite/bin/vite.js', 'build', '--ssr', 'plain.ts', '-c', 'vitest.config.mjs'),
  ).toContain('built in')
  expect(project.takeCheckers()).toEqual([])
  // shop.ts has been served without its types by the time that the second entry imports injig.
  expect(await node('serve.mjs', '/plain.ts', '/injected.ts')).toContain('injected 3')
  expect(project.takeCheckers()).toHaveLength(1)
})

it('leaves a bundle that needs no cache', async () => {
  const project = clockProject('vitest', {
    'main.ts': `import { bind, createInjector } from 'injig'
      class Till { total = 3 }
      interface Deps { till: Till }
      class Shop { constructor(readonly deps: Deps) {} }
      console.log('total', (await (await createInjector([])).get(Shop)).deps.till.total)`,
  })
  await project.node(['node_modules/vite/bin/vite.js', 'build', '--ssr', 'main.ts', '-c', 'vitest.config.mjs'])
  rmSync(project.cache, { recursive: true })
  expect((await project.node(['dist/main.mjs'])).output).toContain('total 3')
})
