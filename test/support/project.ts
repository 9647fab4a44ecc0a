import { spawn } from 'node:child_process'
import { once } from 'node:events'
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { stripVTControlCharacters } from 'node:util'
import { afterAll } from 'vitest'

export const checkout = fileURLToPath(new URL('../..', import.meta.url))

/** The matrix points this at other versions of the runners and frameworks. */
const installed = process.env.INJIG_TEST_MODULES ?? join(checkout, 'node_modules')

export const vitestConfig = (test = '') => `
import injig from 'injig/vite'
export default { plugins: [injig()], test: { ${test} } }
`

const folders: string[] = []
afterAll(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true })
})

/** An empty folder outside the checkout, removed after the test file. */
export function scratchFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'injig-')))
  folders.push(folder)
  return folder
}

/** Runs a command as a user would, unaware of the runner that started it. */
export async function run(command, args, cwd, extraEnv = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(VITEST|NODE_ENV$|npm_)/.test(name))
  const child = spawn(command, args, { cwd, env: { ...Object.fromEntries(inherited), NO_COLOR: '1', ...extraEnv } })
  let output = ''
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', text => (output += text))
  const [status] = await once(child, 'close')
  return { status, output: stripVTControlCharacters(output) }
}

/** A project with the built package installed, beside links to this checkout's other dependencies. */
export function createProject(files: Record<string, string>) {
  const root = scratchFolder()
  const modules = join(root, 'node_modules')
  for (const name of ['package.json', 'dist']) {
    cpSync(join(checkout, name), join(modules, 'injig', name), { recursive: true })
  }
  for (const name of readdirSync(installed)) {
    if (!name.startsWith('.') && name !== 'injig') symlinkSync(join(installed, name), join(modules, name), 'junction')
  }
  // In a project with a TypeScript of its own, npm has put injig's below injig.
  const nested = join(installed, 'injig/node_modules')
  if (existsSync(nested)) symlinkSync(nested, join(modules, 'injig/node_modules'), 'junction')

  const read = path => readFileSync(join(root, path), 'utf8')
  const write = (more: Record<string, string>) => {
    for (const [path, text] of Object.entries(more)) {
      mkdirSync(dirname(join(root, path)), { recursive: true })
      writeFileSync(join(root, path), text)
    }
  }
  const node = (args, env = {}) => run(process.execPath, args, root, env)
  const runTests = async (args, env) => {
    rmSync(join(root, 'report.json'), { force: true })
    const result = await node([...args, '--outputFile=report.json'], env)
    if (!readdirSync(root).includes('report.json')) throw new Error(`The runner wrote no report:\n${result.output}`)
    const tests = JSON.parse(read('report.json')).testResults.flatMap(file => file.assertionResults)
    return { ...result, tests, statuses: Object.fromEntries(tests.map(test => [test.title, test.status])) }
  }

  write({ 'package.json': '{ "name": "fixture", "private": true }', ...files })
  return {
    root,
    read,
    write,
    node,
    vitest: (args: string[] = [], env = {}) =>
      runTests(['node_modules/vitest/vitest.mjs', 'run', ...args, '--reporter=default', '--reporter=json'], env),
    jest: (args: string[] = [], env = {}) =>
      runTests(['node_modules/jest/bin/jest.js', ...args, '--json', `--cacheDirectory=${root}/.cache`], env),
  }
}
