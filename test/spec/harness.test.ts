import {
  afterAll,
  afterEach,
  beforeEach,
  bind,
  bindMock,
  describe,
  expect,
  harness,
  Injector,
  key,
  type Mocked,
  mocked,
  plainIt,
  runnerName,
  token,
} from '#runner'
import { codesOf, messageOf, pause } from './faults.js'

interface Rates {
  current(): number
}
class Prices {
  rate: number
  constructor(readonly rates: Rates) {
    this.rate = rates.current()
  }
}
const rate = value => bind<Rates>().toValue({ current: () => value })

describe('the order of a test', () => {
  const events = []
  const note = name =>
    bind(name)
      .toFactory(() => ({ id: events.push(`build ${name}`) }))
      .onStop(() => events.push(`stop ${name}`))
  const h = harness({ modules: [note('hooked'), note('eager').in('eager'), note('parameter')] })
  beforeEach(() => {
    events.push('plain before')
  })
  h.beforeEach(['hooked'], () => {
    events.push('before')
  })
  afterEach(() => {
    events.push('plain after')
  })

  describe('inside', () => {
    h.afterEach(['hooked'], () => {
      events.push('after')
    })
    h.it('runs hooks, eager objects, parameters, body, hooks, shutdown', ['parameter'], () => {
      expect(events).toEqual(['plain before', 'build hooked', 'before', 'build eager', 'build parameter'])
      events.length = 0
    })
  })

  afterAll(() => {
    expect(events).toEqual(['after', 'plain after', 'stop parameter', 'stop eager', 'stop hooked'])
  })
})

describe('hooks', () => {
  const { it, beforeEach, start } = harness({ modules: rate(1) })
  let fromHook: Rates
  beforeEach((rates: Mocked<Rates>) => {
    fromHook = rates
    rates.current.mockReturnValue(2)
  })

  it('stub a mock before a constructor calls it, even where a module binds the key', (prices: Prices) => {
    expect(prices.rate).toBe(2)
  })

  plainIt('run for a plain test, whose start() gives the same injector', async () => {
    const injector = await start()
    expect((await injector.get(Prices)).rates).toBe(fromHook)
    expect(await start()).toBe(injector)
  })

  it('share the injector with start() in an injected test', async (injector: Injector) => {
    expect(await start()).toBe(injector)
  })

  plainIt('let start() add modules that change nothing planned', async () => {
    expect(await (await start(bind('new').toValue(1))).get('new')).toBe(1)
    expect(await messageOf(start(rate(3)))).toMatch(
      /a module changes Rates after this test's graph was planned[\s\S]*it\.with/,
    )
  })
})

describe('layers', () => {
  const h = harness({ modules: rate(1), overrides: rate(2) })
  h.it('puts overrides above modules', (prices: Prices) => {
    expect(prices.rate).toBe(2)
  })
  h.with(rate(3)).test('puts with() above those', (prices: Prices) => {
    expect(prices.rate).toBe(3)
  })
  h.with(rate(3)).it.with(rate(4)).with([])('puts it.with() on top', (prices: Prices) => {
    expect(prices.rate).toBe(4)
  })
  h.it('leaves the harness as it was', (prices: Prices) => {
    expect(prices.rate).toBe(2)
  })

  plainIt('lets start() take modules', async () => {
    expect((await (await h.start(rate(5))).get(Prices)).rate).toBe(5)
  })

  plainIt('refuses a mock of a key that was planned as real, but gives one that was a mock anyway', async () => {
    const injector = await h.start()
    await injector.get(Prices)
    expect(await codesOf(injector.get(mocked(key<Rates>())))).toEqual(['planned-otherwise'])
    const Other = token('other')
    expect(await injector.get(Other)).toBe(await injector.get(mocked(Other)))
  })

  plainIt('refuses an option that it does not know, and modules in place of options', async () => {
    expect(await codesOf(() => harness({ module: [] }))).toEqual(['invalid-option'])
    expect(await codesOf(() => harness(rate(1)))).toEqual(['invalid-option'])
    expect(await codesOf(() => harness({ autoMock: true }))).toEqual(['invalid-option'])
  })
})

describe('the chain', () => {
  const { it, beforeEach } = harness({ modules: bindMock<Rates>({ current: () => 1 }) })
  const seen = new Set()
  const isFresh = object => expect(seen.size + 1).toBe(seen.add(object).size)

  it.each([
    [1, 2],
    [3, 6],
  ])('gives a row, then objects (%i)', (a, b, prices: Prices) => {
    expect(a * 2).toBe(b)
    isFresh(prices)
  })

  it.each([{ a: 1 }, { a: 1 }])('gives an object row ($a)', ({ a }, prices: Prices) => {
    expect(prices.rate).toBe(a)
    isFresh(prices.rates)
  })

  it.each`
    a    | b
    ${1} | ${'x'}
  `('gives a row of a template ($b)', ({ a, b }, prices: Prices) => {
    expect([a, b]).toEqual([prices.rate, 'x'])
  })

  it.each([['a']])('takes an explicit list after a row', [Prices, mocked(key<Rates>())], (row, prices, rates) => {
    expect([row, prices.rates]).toEqual(['a', rates])
  })

  it('takes a timeout', (prices: Prices) => {
    expect(prices.rate).toBe(1)
  }, 10_000)
  it.skip('skips without planning', (never: number) => {
    expect(never).toBe('run')
  })
  it.todo('notes a test to write')
  ;(it.fails ?? it.failing)('expects a failure', (prices: Prices) => {
    expect(prices.rate).toBe(0)
  })

  describe('concurrent rows', () => {
    const hooked = new Set()
    beforeEach((prices: Prices) => {
      hooked.add(prices)
    })
    it.concurrent.each([3, 2, 1])(
      'each have an injector and run the hooks (%i)',
      async (wait, prices: Prices, injector: Injector) => {
        await pause(wait)
        isFresh(prices)
        expect([hooked.has(prices), injector.state]).toEqual([true, 'running'])
      },
    )
  })

  if (runnerName === 'vitest') {
    it('passes the context to a parameter with no annotation', { retry: 0 }, ({ task }, prices: Prices) => {
      expect([task.type, prices.rate]).toEqual(['test', 1])
    })
    it.skipIf(false).for([[1, 2]])('passes a whole row and the context in for', (row, context, prices: Prices) => {
      expect([row, context.task.type, prices.rate]).toEqual([[1, 2], 'test', 1])
    })
    plainIt('has no extend', async () => {
      expect(await messageOf(() => it.extend({}))).toContain('has no extend()')
    })
  } else {
    it.each([[1]])('passes done to a parameter with no annotation', (row, done, prices: Prices) => {
      expect(prices.rate).toBe(row)
      setTimeout(done)
    })
  }
})
