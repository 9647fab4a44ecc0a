/** `injig/register` behind each loader. The matrix runs this on Node 24 too, and with ts-node. */
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { filesIn } from '../support/files.js'
import { createNodeProject, NODE_RUNNERS } from '../support/node-runners.js'

const { 'shop.ts': shop } = filesIn('test/node-runners/fixtures')

const testFile = (runner, shopPath) => `import { harness, type Mocked } from 'injig/${runner}'
import type { Checkout, Gateway } from '${shopPath}'

const { it } = harness({ guards: 'strict' })
it('pays', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
  gateway.charge.withArgs(300).resolves('r1')
  if ((await checkout.pay(['tea'])) !== 'r1') throw new Error('no receipt')
})
it('fails', (checkout: Checkout) => { checkout.refuse() })
`

const has = name => !!process.env.INJIG_TEST_MODULES && existsSync(join(process.env.INJIG_TEST_MODULES, name))
const stripsTypes = !!process.features.typescript

const SETUPS = [
  { name: 'tsx, in ES modules', type: 'module' },
  { name: 'tsx, in CommonJS', type: 'commonjs' },
  { name: 'tsx, in .cts files', type: 'module', extension: 'cts', shopPath: './shop.cjs' },
  ...(has('ts-node')
    ? [
        {
          name: 'ts-node, in CommonJS',
          type: 'commonjs',
          loaders: ['ts-node/register'],
          shopPath: './shop',
          isByLine: true,
        },
        {
          name: 'ts-node, in ES modules',
          type: 'module',
          loaders: [],
          flags: ['--import=./ts-node.mjs'],
        },
      ]
    : []),
  ...(stripsTypes
    ? [
        { name: "Node's type stripping", type: 'module', loaders: [], shopPath: './shop.ts' },
        { name: "Node's type stripping, with no package type", loaders: [], shopPath: './shop.ts' },
        {
          name: "Node's transform",
          type: 'module',
          loaders: [],
          shopPath: './shop.ts',
          flags: ['--experimental-transform-types'],
        },
      ]
    : []),
]

function projectFor(runner, { type, extension = 'ts', shopPath = './shop.js' }) {
  const compilerOptions = { strict: true, target: 'es2022', module: 'nodenext', skipLibCheck: true, types: ['node'] }
  return createNodeProject({
    'package.json': JSON.stringify({ type }),
    'tsconfig.json': JSON.stringify({ compilerOptions }),
    'ts-node.mjs': "import { register } from 'node:module'\nregister('ts-node/esm', import.meta.url)",
    [`shop.${extension}`]: shop,
    [`shop.test.${extension}`]: testFile(runner, shopPath),
  })
}

describe.each(NODE_RUNNERS)('%s', runner => {
  it.each(SETUPS)('injects, and keeps stack traces as written, after $name', async setup => {
    const { loaders = ['tsx'], flags = [], extension = 'ts', isByLine } = setup
    const run = await projectFor(runner, setup).test(runner, [`shop.test.${extension}`], {
      loaders: [...loaders, 'injig/register'],
      flags,
    })
    expect(run.statusesOf('pays'), run.output).toEqual(['passed'])
    expect(run.errorOf('fails')).toContain(`shop.${extension}:25:11`)
    expect(run.errorOf('fails')).toContain(`shop.test.${extension}:9:${isByLine ? '' : 48}`)
  })

  it('starts no checker if nothing has changed, and sees an edited type', async () => {
    const project = projectFor(runner, SETUPS[0])
    project.write({
      'spy.cjs': `const children = require('node:child_process')
        const { spawn } = children
        children.spawn = (command, ...rest) => {
          if (/typescript/.test(command)) require('node:fs').appendFileSync('checkers.txt', 'x')
          return spawn(command, ...rest)
        }
        require('node:module').syncBuiltinESMExports()`,
    })
    const runAndCount = async () => {
      project.write({ 'checkers.txt': '' })
      const run = await project.test(runner, ['shop.test.ts'], { flags: ['--require=./spy.cjs'] })
      return { checkers: project.read('checkers.txt').length, error: run.errorOf('pays') }
    }
    expect(await runAndCount()).toEqual({ checkers: 1, error: '' })
    expect(await runAndCount()).toEqual({ checkers: 0, error: '' })
    project.write({ 'shop.ts': shop.replace('charge(cents', 'collect(cents') })
    expect(await runAndCount()).toEqual({ checkers: 1, error: expect.stringContaining("reading 'withArgs'") })
  })

  it('says what to type if it is missing', async () => {
    const run = await projectFor(runner, SETUPS[0]).test(runner, ['shop.test.ts'], { loaders: ['tsx'] })
    expect(run.errorOf('pays')).toMatch(/\[missing-metadata][\s\S]*Load injig\/register after your TypeScript loader/)
  })
})

it('says what to type if it comes before the loader', async () => {
  const run = await projectFor('mocha', SETUPS[1]).test('mocha', ['shop.test.ts'], {
    loaders: ['injig/register', 'tsx'],
  })
  expect(run.errorOf('pays')).toContain('must also come after your TypeScript loader')
})

// On Node 20, coverage is misplaced in any output of many lines, such as ts-node's.
it.each(SETUPS.filter(each => !each.extension && !each.name.startsWith('ts-node')))(
  'leaves coverage as it is after $name',
  async setup => {
    const project = projectFor('node-test', setup)
    project.write({
      'plain.test.ts': `import { it } from 'node:test'
      import { Checkout, Prices } from '${setup.shopPath ?? './shop.js'}'
      it('pays', () => void new Checkout({ charge: async () => '' }, new Prices()).pay([]))`,
    })
    const { loaders = ['tsx'], flags = [] } = setup
    const coverageWith = async more => {
      const { output } = await project.test('node-test', ['plain.test.ts'], {
        loaders: [...loaders, ...more],
        flags: [...flags, '--experimental-test-coverage', '--enable-source-maps'],
      })
      return /\bshop\.ts +(\|.*)/.exec(output)?.[1].replaceAll(' ', '')
    }
    const [plain, compiled] = await Promise.all([coverageWith([]), coverageWith(['injig/register'])])
    // The body of `refuse`, and nothing else.
    expect(compiled).toMatch(/\|25-26$/)
    // In CommonJS, tsx alone counts its own helpers.
    if (setup.type !== 'commonjs') expect(compiled).toBe(plain)
  },
)
