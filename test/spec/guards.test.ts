/** Sound tests that resemble unsound ones. Each must pass under 'strict'; test/runs/guards has those that must fail. */
import { createInjector, InjigError } from 'injig'
import {
  bind,
  bindMock,
  bridge,
  describe,
  expect,
  harness,
  type Injector,
  type Mocked,
  afterEach as plainAfterEach,
  plainIt,
  runner,
  runnerName,
  type Spied,
} from '#runner'
import { Checkout, type Gateway, type Log, type Order, Prices, sleep, type Till } from './fixtures/checkout.js'

const guards = 'strict'
const h = harness({ guards })
const { it } = h

describe('a test with something real', () => {
  const announce = (log: Log, order?: Order) => log.record(order?.item ?? 'nothing')

  it('may be of a free function, with mocks alone', (log: Mocked<Log>, order: Mocked<Order>) => {
    announce(log)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('also in a bag', ({ log }: { log: Mocked<Log> }) => {
    announce(log)
    expect(log.record).toHaveBeenCalled()
  })
  it('may leave one of those unmarked', (log: Mocked<Log>, order: Order) => {
    announce(log, order)
    expect(log.record).toHaveBeenCalledWith('')
  })
  it('may pass an unmarked mock to its subject', (checkout: Checkout, order: Order) => {
    expect(checkout.describe(order)).toBe('')
  })
  it.with(bind<Till>().to(Checkout))('may ask for an interface that is bound', async (till: Till) => {
    expect(await till.pay('tea')).toBe('')
  })
  it.with(bind<Till>().toValue({ pay: async () => 'r1' }))('or bound to a value', async (till: Till) => {
    expect(await till.pay('tea')).toBe('r1')
  })
  it('may take it and its mock in a bag', ({ log }: { checkout: Checkout; log: Mocked<Log> }) => {
    expect(log.record).not.toHaveBeenCalled()
  })
  it('may get it later', async (injector: Injector, log: Mocked<Log>) => {
    await injector.get(Checkout)
    expect(log.record).not.toHaveBeenCalled()
  })

  const makeDesk = ({ log }: { log: Log }) => ({ open: () => log.record('open') })
  it("may ask for a function's result", (desk: ReturnType<typeof makeDesk>, log: Mocked<Log>) => {
    desk.open()
    expect(log.record).toHaveBeenCalledWith('open')
  })

  describe('from a hook', () => {
    let subject
    h.beforeEach((checkout: Checkout) => {
      subject = checkout
    })
    it('may take only a mock', (order: Order) => {
      expect(subject.describe(order)).toBe('')
    })
  })
})

describe('a mock that is passed by hand', () => {
  it('is used if its data is read', (checkout: Checkout, order: Mocked<Order>) => {
    order.item = 'tea'
    expect(checkout.describe(order)).toBe('tea')
  })
  it('at any depth', (checkout: Checkout, order: Mocked<Order>) => {
    expect(checkout.greet(order)).toBe('Dear ')
  })
  it('or if it is given to the subject, which leaves it alone', (checkout: Checkout, order: Mocked<Order>) => {
    checkout.ignore(String(1), order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('or to a constructor', async (prices: Prices, gateway: Mocked<Gateway>, log: Mocked<Log>) => {
    gateway.charge.mockRejectedValue(new Error('declined'))
    await new Checkout(gateway, prices, log).tryToPay('tea')
    expect(log.record).not.toHaveBeenCalled()
  })

  describe('to the container behind a bridge', () => {
    const container = new Map()
    const { it, beforeEach } = harness({ guards, modules: bridge(Checkout).from(container) })
    beforeEach((gateway: Mocked<Gateway>, log: Mocked<Log>) => {
      container.set(Checkout, new Checkout(gateway, new Prices(), log))
    })
    it('may stay untouched', (_: Checkout, log: Mocked<Log>) => {
      expect(log.record).not.toHaveBeenCalled()
    })
  })

  const bridged = harness({ guards, modules: bridge(Prices).from({ get: () => new Prices() }) })
  bridged.it('may stay untouched beside a bridge', (prices: Prices, log: Mocked<Log>) => {
    const warnIfFree = (cents: number, to: Log) => cents === 0 && to.record('free')
    warnIfFree(prices.of('tea'), log)
    expect(log.record).not.toHaveBeenCalled()
  })
})

describe('a stub', () => {
  it('may be asserted never to be called', (_: Checkout, gateway: Mocked<Gateway>) => {
    gateway.refund.mockResolvedValue()
    expect(gateway.refund).not.toHaveBeenCalled()
  })
  it.each([1, 2])('may be one of a series (%i)', async (count: number, till: Checkout, gateway: Mocked<Gateway>) => {
    gateway.charge.mockResolvedValueOnce('r1').mockResolvedValueOnce('r2').mockResolvedValue('more')
    for (let index = 1; index <= count; index++) expect(await till.pay('tea')).toBe(`r${index}`)
  })
  it('stays used when its calls are cleared', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
    gateway.charge.mockResolvedValue('r1')
    expect(await checkout.pay('tea')).toBe('r1')
    gateway.charge.mockClear()
  })
  it('may be on a spy', async (checkout: Checkout, prices: Spied<Prices>, gateway: Mocked<Gateway>) => {
    prices.of.mockReturnValue(1)
    await checkout.pay('tea')
    expect(gateway.charge).toHaveBeenCalledWith(1)
  })
  harness({ guards, allowUnused: true }).it('may be allowed', (checkout: Checkout, gateway: Mocked<Gateway>) => {
    gateway.refund.mockResolvedValue()
    expect(checkout.gateway).toBe(gateway)
  })

  describe('of a hook or a binding', () => {
    const { it, beforeEach } = h.with(bindMock<Log>({ record() {} }))
    beforeEach((gateway: Mocked<Gateway>) => {
      gateway.charge.mockResolvedValue('r1')
      gateway.refund.mockResolvedValue()
    })
    it('may go unused', (checkout: Checkout) => {
      expect(checkout.prices.discount()).toBe(0)
    })
    it('may be replaced, to show that a result is kept', async (checkout: Checkout, gateway: Mocked<Gateway>) => {
      const receipt = checkout.pay('tea')
      gateway.charge.mockResolvedValue('r2')
      expect(await receipt).toBe('r1')
    })
  })

  describe('that afterEach asserts on', () => {
    h.afterEach((gateway: Mocked<Gateway>) => expect(gateway.refund).not.toHaveBeenCalled())
    it('may go unused', (_: Checkout, gateway: Mocked<Gateway>) => void gateway.refund.mockResolvedValue())
  })
})

describe('a call after the body', () => {
  const refunded: string[] = []
  const stopping = bind(Checkout).onStop(async ({ gateway }) => {
    await sleep(1)
    await gateway.refund('at the stop')
  })
  it.with(stopping)('may come from a stop hook', (_: Checkout, gateway: Mocked<Gateway>) => {
    gateway.refund.mockImplementation(async id => void refunded.push(id))
  })
  plainIt('which gets the stub', () => expect(refunded).toEqual(['at the stop']))

  it('may be the harmless end of what the code left running', (checkout: Checkout, gateway: Mocked<Gateway>) => {
    const onClick = () => void checkout.pay('tea')
    onClick()
    expect(gateway.charge).toHaveBeenCalled()
  })
  it('is none if it comes just before the end', async (checkout: Checkout, log: Mocked<Log>) => {
    const paying = checkout.pay('tea')
    expect(log.record).not.toHaveBeenCalled()
    await paying
  })

  class Worker {
    isStopped = false
    constructor(readonly gateway: Gateway) {}
    async run() {
      while (!this.isStopped) await this.gateway.refund('next')
    }
  }
  const worker = bind(Worker).onStop(each => Object.assign(each, { isStopped: true }))
  it.with(worker)('may come from a loop that only the shutdown ends', (worker: Worker, gateway: Mocked<Gateway>) => {
    worker.run()
    expect(gateway.refund).toHaveBeenCalled()
  })

  describe("from the runner's own afterEach", () => {
    plainAfterEach(() => {
      runner.runOnlyPendingTimers()
      runner.useRealTimers()
    })
    it('may come from a fake timer', (checkout: Checkout, log: Mocked<Log>) => {
      runner.useFakeTimers()
      setTimeout(() => checkout.log.record('due'), 1000)
      expect(log.record).not.toHaveBeenCalled()
    })
  })

  it.concurrent.each([20, 1])('is none while its own test runs (%i)', async (delay: number, checkout: Checkout) => {
    await checkout.remindIn(delay)
    expect(checkout.log.record).toHaveBeenCalledTimes(1)
  })
})

harness({ guards, strictMocks: true }).it('a test may expect a refusal by name', async (checkout: Checkout) => {
  await expect(checkout.pay('tea')).rejects.toThrow(/unstubbed/)
})

describe("a guard's fault is an expected failure", () => {
  const fails = runnerName === 'jest' ? 'failing' : 'fails'
  it[fails]('in a test', (_: Checkout, gateway: Mocked<Gateway>) => void gateway.refund.mockResolvedValue())
  it.concurrent[fails]('in a concurrent test', (till: Till) => till.pay('tea'))
  it[fails]('and none is added to another', (_: Checkout, gateway: Mocked<Gateway>) => {
    gateway.refund.mockResolvedValue()
    throw new Error('expected')
  })
})

describe('an error', () => {
  plainIt('gives advice that its faults share once', async () => {
    const Uncompiled = new Function('return class Pair { constructor(left, right) {} }')()
    const { message } = await createInjector(bind(Uncompiled)).catch(error => error)
    expect([message.match(/\[missing-metadata]/g).length, message.match(/static inject/g).length]).toEqual([2, 1])
  })
  plainIt('has its code in JSON', () => {
    expect(JSON.stringify(new InjigError({ code: 'odd', problem: 'it is odd' }))).toBe('{"code":"odd"}')
  })
})
