import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { filesIn } from '../support/files.js'
import { createNodeProject } from '../support/node-runners.js'

// node:test starts a process for each file, so here it runs the files that rest on the adapter. The matrix runs them all.
const FILES = { mocha: /\.test\.ts$/, 'node-test': /^(collections|guards|harness|inject\b|shared).*\.test\.ts$/ }

it.each(Object.entries(FILES))('%s passes the behaviour suite', { timeout: 300_000 }, async (runner, pattern) => {
  const project = createNodeProject({
    ...filesIn('test/spec', 'spec'),
    ...filesIn('test/support', 'support'),
    'package.json': JSON.stringify({ type: 'module', imports: { '#runner': `./support/runner.${runner}.ts` } }),
    'tsconfig.json': '{ "compilerOptions": { "strict": true, "target": "es2022", "experimentalDecorators": true } }',
  })
  const files = readdirSync(join(project.root, 'spec')).filter(name => pattern.test(name))
  const { status, results, output } = await project.test(
    runner,
    files.map(name => `spec/${name}`),
  )
  expect(results.filter(each => each.status === 'failed')).toEqual([])
  expect(status, output).toBe(0)
  expect(results.filter(each => each.status === 'passed').length).toBeGreaterThan(files.length * 5)
})
