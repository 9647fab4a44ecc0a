import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { createProject, vitestConfig } from '../support/project.js'

const shopTest = (entry, imports) => `
import { bind, bindConfig, harness, type Config, type Mocked } from '${entry}'
${imports}

interface Gateway { charge(): void }
class Checkout { constructor(readonly gateway: Gateway, readonly password: Config<'password'>) {} }
class Lease { constructor(readonly seconds: number) {} }
class Leaky { preDestroy() { throw new Error('still open') } }
const { it } = harness({ modules: bindConfig({ password: 'hunter2' }) })

it('../Pays <b>', (checkout: Checkout, gateway: Mocked<Gateway>) => { doubles.useFakeTimers(); throw new Error('declined') })
it('passes', (checkout: Checkout) => { doubles.useRealTimers() })
it.each([1, 2])('twice', (row: number, checkout: Checkout) => { throw new Error('again') })
it('has no plan', (lease: Lease) => {})
it('fails to stop', (leaky: Leaky) => {})
`

const consoleTest = entry => `
import { bind, harness, type Mocked } from '${entry}'
import { AdminConsole, AdminResource, adminConsole } from 'injig/admin'

const answer = bind<AdminResource>().intoList().toValue({ name: 'answer', data: () => 42 })
const { it } = harness({ modules: [adminConsole({ port: 0 }), answer] })

it('serves', [AdminConsole], async admin => {
  const { data } = await (await fetch(admin.url + '/api/resources/answer')).json()
  if (data !== 42) throw new Error('wrong data')
})
it('serves by type', async (admin: AdminConsole) => {
  if (!(await (await fetch(admin.url)).text()).includes('"name":"answer"')) throw new Error('wrong page')
})
it('may be mocked', (admin: Mocked<AdminConsole>) => {})
`

const jestFiles = (type, more = {}) => ({
  'package.json': JSON.stringify({ type, jest: { preset: 'injig', ...more } }),
  'shop.test.ts': shopTest('injig/jest', "import { jest as doubles } from '@jest/globals'"),
  'console.test.ts': consoleTest('injig/jest'),
})

const runners = {
  Vitest: {
    files: {
      'vitest.config.mjs': vitestConfig(),
      'shop.test.ts': shopTest('injig/vitest', "import { vi as doubles } from 'vitest'"),
      'console.test.ts': consoleTest('injig/vitest'),
    },
    run: (project, args, env) => project.vitest([...args, '--maxWorkers=1'], env),
  },
  Jest: { files: jestFiles('commonjs'), run: (project, args, env) => project.jest([...args, '-i'], env) },
  'Jest with ES modules': {
    files: jestFiles('module', { extensionsToTreatAsEsm: ['.ts'] }),
    run: (project, args, env) => project.jest([...args, '-i'], { ...env, NODE_OPTIONS: '--experimental-vm-modules' }),
  },
}

const messagesOf = ({ tests }, title) =>
  tests.filter(test => test.title === title).map(test => test.failureMessages.join('\n'))

describe.each(Object.entries(runners))('%s', (_, { files, run }) => {
  it('writes a page for each failed test, and gives its path', async () => {
    const project = createProject(files)
    const result = await run(project, [], { INJIG_GRAPHS: 'out/graphs' })
    const folder = join(project.root, 'out/graphs')
    const passed = result.tests.filter(test => test.status === 'passed').map(test => test.title)
    expect(passed.sort(), result.output).toEqual(['may be mocked', 'passes', 'serves', 'serves by type'])
    expect(readdirSync(folder).sort()).toEqual([
      'fails-to-stop.html',
      'has-no-plan.html',
      'pays-b.html',
      'twice.2.html',
      'twice.html',
    ])

    const reported = title => messagesOf(result, title).map(message => /graph: (.*)/.exec(message)?.[1])
    expect(reported('../Pays <b>')).toEqual([join(folder, 'pays-b.html')])
    expect(reported('twice')).toEqual([join(folder, 'twice.html'), join(folder, 'twice.2.html')])
    expect(reported('fails to stop')).toEqual([join(folder, 'fails-to-stop.html')])
    expect(reported('has no plan')).toEqual([join(folder, 'has-no-plan.html')])

    const page = readFileSync(join(folder, 'pays-b.html'), 'utf8')
    expect(page).toContain('"key":"Gateway","kind":"mock"')
    expect(page).toContain('<title>../Pays &#60;b></title>')
    expect(page).not.toContain('hunter2')
  })

  it('loads none of it without the variable', async () => {
    const project = createProject(files)
    const dist = 'node_modules/injig/dist'
    const adminFiles = readdirSync(join(project.root, dist), { recursive: true }).filter(path =>
      /(admin|graph-\w+|page-assets)\.c?js$/.test(path),
    )
    expect(adminFiles).toHaveLength(8)
    project.write(Object.fromEntries(adminFiles.map(path => [`${dist}/${path}`, 'throw new Error("loaded")'])))
    const result = await run(project, ['shop'], { INJIG_GRAPHS: '' })
    expect([result.statuses.passes, result.output.includes('graph:')]).toEqual(['passed', false])
  })
})

it("keeps a test's own error if its page cannot be written", async () => {
  const project = createProject({ ...runners.Vitest.files, taken: 'a file' })
  const [message] = messagesOf(await runners.Vitest.run(project, ['shop'], { INJIG_GRAPHS: 'taken' }), '../Pays <b>')
  expect(message).toMatch(/declined[\s\S]*graph: cannot be written to INJIG_GRAPHS: EEXIST/)
})
