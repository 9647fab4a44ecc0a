/** Mocks in real runs, under the settings and reporters that a test cannot change from inside. */
import { describe, expect, it } from 'vitest'
import { createProject, vitestConfig } from '../support/project.js'

const header = runner => `
import { expect } from '${runner === 'vitest' ? 'vitest' : '@jest/globals'}'
import { bindMock, harness, mock, type Mocked, type Spied } from 'injig/${runner}'

interface Gateway { id: number; balance(): number; charge(cents: unknown): Promise<string> }
class Clock { now() { return 7 } }
`

const settingsTests = `
const standing = mock<Gateway>({ charge: async () => 'standing' })
const { it, beforeEach } = harness({ modules: [bindMock<Gateway>({ charge: async () => 'preset' })] })
beforeEach((gateway: Mocked<Gateway>) => { gateway.balance.mockReturnValueOnce(5) })

it.each([1, 2])('keeps everything in test %i', async (_: number, gateway: Mocked<Gateway>, clock: Spied<Clock>) => {
  expect([gateway.balance(), gateway.balance(), await gateway.charge(1), clock.now()]).toEqual([5, 0, 'preset', 7])
  expect([standing.balance(), await standing.charge(1)]).toEqual([0, 'standing'])
  expect(gateway.charge).toHaveBeenCalledTimes(1)
})
`

const printingTests = `
const { it } = harness({ strictMocks: true })

it('takes a snapshot', (gateway: Mocked<Gateway>) => {
  gateway.id = 1
  expect({ gateway, clock: mock(Clock), prisma: mock('prisma') }).toMatchSnapshot()
})
it('fails on another mock', (gateway: Mocked<Gateway>) => {
  expect({ gateway }).toEqual({ gateway: mock(Clock) })
})
it('fails on a call', async (gateway: Mocked<Gateway>) => {
  gateway.charge.mockResolvedValue('ok')
  await gateway.charge({ by: gateway, cents: 349 })
  expect(gateway.charge).toHaveBeenCalledWith({ by: gateway, cents: 350 })
})
`

const SETTINGS = ['clearMocks', 'resetMocks', 'restoreMocks']
const combinations = [1, 2, 3, 4, 5, 6, 7].map(bits => SETTINGS.filter((_, index) => bits & (1 << index)))

const openReadTests = `
import { mocked } from 'injig/RUNNER'
const { it } = harness({ strictMocks: true })

it('reads a flag', [mocked('client')], client => {
  expect(client.flags.beta ? 'new' : 'old').toBe('new')
})
it('only stubs, sets, calls and asserts', [mocked('store')], async store => {
  store.user.find.mockReturnValue(1)
  store.flags.beta = false
  const { find } = store.user
  expect([find(store), store.flags.beta, await store]).toEqual([1, false, store])
  expect(find).toHaveBeenCalledWith(store)
  expect(store.user.remove).not.toHaveBeenCalled()
})
harness().it('is not strict', [mocked('loose')], loose => {
  expect(loose.beta).toBeTruthy()
})
`

describe.each(['vitest', 'jest'] as const)('on %s', runner => {
  it("warns under strictMocks of an open mock's member that is read as a value", async () => {
    const project = createProject({
      'vitest.config.mjs': vitestConfig(),
      'jest.config.cjs': "module.exports = { preset: 'injig' }",
      'open.test.ts': header(runner) + openReadTests.replace('RUNNER', runner),
    })
    const { status, output } = await project[runner]()
    expect(output.match(/injig warning .*?,/g)).toEqual(['injig warning [unstubbed]: client.flags.beta was read,'])
    expect(status).toBe(0)
  })

  it('stubs and made-up values hold under every combination of clearMocks, resetMocks and restoreMocks', async () => {
    const projects = combinations.map(names =>
      Object.fromEntries(names.map(name => [runner === 'vitest' && name === 'resetMocks' ? 'mockReset' : name, true])),
    )
    const project = createProject({
      'settings.test.ts': header(runner) + settingsTests,
      'vitest.config.mjs': vitestConfig(
        `projects: ${JSON.stringify(projects.map((test, index) => ({ extends: true, test: { ...test, name: `${index}` } })))}`,
      ),
      'jest.config.json': JSON.stringify({
        projects: projects.map((settings, index) => ({ ...settings, preset: 'injig', displayName: `${index}` })),
      }),
    })
    const { tests, output } = await project[runner]()
    expect(
      tests.map(test => test.status),
      output,
    ).toEqual(Array(14).fill('passed'))
  })

  it('snapshots and failures show mocks by name, and the calls that were made', async () => {
    const project = createProject({
      'printing.test.ts': header(runner) + printingTests,
      'vitest.config.mjs': vitestConfig(),
      'jest.config.json': '{ "preset": "injig" }',
    })
    const { statuses, output } = await project[runner](['-u'])
    expect(Object.values(statuses), output).toEqual(['passed', 'failed', 'failed'])
    expect(project.read('__snapshots__/printing.test.ts.snap')).toContain(`{
  "clock": Clock {
    "@mock": Symbol(Clock),
  },
  "gateway": Gateway {
    "@mock": Symbol(Gateway),
    "id": 1,
  },
  "prisma": [MockFunction prisma],
}`)
    expect(output).toMatch(/- +"gateway": Clock {[\s\S]+\+ +"gateway": Gateway {/)
    expect(output).toMatch(/Gateway\.charge[\s\S]+- +"cents": 350,\s+\+ +"cents": 349,/)
    expect(output).not.toContain('unstubbed')
  })
})
