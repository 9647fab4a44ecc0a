/** `h.inject`, in tests that pass. test/runs/inject has those that must fail or warn. */
import {
  afterAll,
  afterEach,
  beforeAll,
  beforeEach,
  bind,
  bindConfig,
  type Config,
  describe,
  expect,
  type Harness,
  harness,
  type Injector,
  plainIt as it,
  type Mocked,
  mocked,
  type Named,
  type Provider,
  runner,
  type Spied,
  token,
} from '#runner'
import { Checkout, type Gateway, type Log, type Order, Prices } from './fixtures/checkout.js'

const h = harness({ guards: 'strict' })

const errorOf = (work: () => unknown) => {
  try {
    work()
  } catch (error) {
    return error
  }
}

describe('a variable', () => {
  const checkout = h.inject<Checkout>()
  const gateway = h.inject<Mocked<Gateway>>()
  const seen = new Set()

  it.each([1, 2])("is this test's very object (%i)", async count => {
    gateway.charge.mockResolvedValue('r1')
    expect(await checkout.pay('tea')).toBe('r1')
    expect(checkout.gateway).toBe(gateway)
    expect(gateway.charge).toHaveBeenCalledTimes(1)
    expect(seen.add(checkout).size).toBe(count)
  })
  it("works with the runner's spyOn", async () => {
    runner.spyOn(checkout, 'pay').mockResolvedValue('spied')
    expect(await checkout.tryToPay('tea')).toBe('spied')
  })
  h.it("is the object that the harness's it gets", (own: Checkout, injector: Injector) => {
    expect(own).toBe(checkout)
    expect(injector.getSync(Checkout)).toBe(checkout)
  })
  h.it.with(bind(Prices).toValue({ of: () => 7 }))('follows it.with', async () => {
    await checkout.pay('tea')
    expect(gateway.charge).toHaveBeenCalledWith(7)
  })
  h.it.each(['a', 'bb'])("works in the harness's it.each (%s)", async (item: string) => {
    await checkout.pay(item)
    expect(gateway.charge).toHaveBeenCalledWith(item.length * 100)
  })
  it('is the object that start() gives', async () => {
    expect(await (await h.start()).get(Checkout)).toBe(checkout)
  })
  h.it.concurrent('does not get in the way of a concurrent test that takes parameters', async (own: Checkout) => {
    expect(await own.pay('tea')).toBe('')
  })

  describe('in a nested block', () => {
    const { inject } = h.with(bind(Prices).toValue({ of: () => 9 }))
    const log = inject<Mocked<Log>>()
    let stillThere

    afterEach(() => {
      stillThere = checkout.log === log
    })
    it("shares the injector of the outer ones, and adds its harness's layers", async () => {
      await checkout.pay('tea')
      expect(gateway.charge).toHaveBeenCalledWith(9)
    })
    h.it("keeps those layers under the first harness's it, and lasts through afterEach", () => {
      expect([checkout.prices.of('tea'), stillThere]).toEqual([9, true])
    })
    h.it.with(bind(Prices).toValue({ of: () => 1 }))("puts them below a test's own", () => {
      expect(checkout.prices.of('tea')).toBe(1)
    })
  })
})

describe('the lines of a block', () => {
  class Opening {
    readonly #receipt: Promise<string>
    constructor(gateway: Gateway) {
      this.#receipt = gateway.charge(0)
    }
    static receiptOf(opening: Opening) {
      return opening.#receipt
    }
  }
  let early
  const gateway = h.inject<Mocked<Gateway>>()
  beforeEach(() => {
    gateway.charge.mockResolvedValue('stubbed first')
    gateway.refund.mockResolvedValue()
    early = errorOf(() => String(opening))
  })
  const opening = h.inject<Opening>()

  it('run in order, so a hook stubs a mock before a constructor calls it', async () => {
    expect(await Opening.receiptOf(opening)).toBe('stubbed first')
  })
  it('leave a later variable empty in that hook', () => {
    expect(early.message).toContain('put a hook below the variables that it uses')
  })
})

describe('inject takes', () => {
  const makeDesk = ({ log }: { log: Log }) => ({ open: () => log.record('open') })
  const LIMIT = token<number>('LIMIT')
  const SPARE = token<Gateway>('SPARE')
  const { inject } = harness({
    modules: [bind(LIMIT).toValue(3), bind<string>().named('city').toValue('Oslo'), bindConfig({ port: '80' })],
  })
  const prices = inject<Spied<Prices>>()
  const city = inject<Named<'city', string>>()
  const port = inject<Config<'port', number>>()
  const desk = inject<ReturnType<typeof makeDesk>>()
  const later = inject<Provider<Checkout>>()
  const bag = inject<{ checkout: Checkout; log: Mocked<Log> }>()
  const annotated: Checkout = inject()
  const byClass = inject(Checkout)
  const limit = inject(LIMIT)
  const spare = inject(mocked(SPARE))
  const sameSpare = inject<Mocked<Gateway>>(SPARE)

  it('whatever a parameter can be', async () => {
    desk.open()
    await later().pay('tea')
    expect([city, port]).toEqual(['Oslo', 80])
    expect(prices.of).toHaveBeenCalledWith('tea')
    expect(bag.log.record).toHaveBeenCalledWith('open')
    expect(annotated).toBe(bag.checkout)
  })
  it('a key as a value', async () => {
    spare.charge.mockResolvedValue('r1')
    expect([limit, await sameSpare.charge(1)].join()).toBe('3,r1')
    expect(byClass).toBe(annotated)
  })
})

function behavesAsCheckout(given: Harness<unknown, unknown>) {
  const checkout = given.inject(Checkout)
  it('fills its variable', () => expect(checkout).toBeInstanceOf(Checkout))
}
describe('a harness that is a parameter', () => behavesAsCheckout(h))

describe("another object's inject", () => {
  const app = (() => ({ inject: (...args: unknown[]) => args.length }))()
  const count = app.inject('/orders')
  it('is left as it is', () => expect(count).toBe(1))
})

describe("a block's mock", () => {
  const checkout = h.inject<Checkout>()
  const order = h.inject<Mocked<Order>>()
  const log = h.inject<Mocked<Log>>()

  it('need not be called by every test', () => expect(checkout.log).toBe(log))
  it('may be passed by hand in some tests only', () => {
    checkout.ignore('no reason', order)
    expect(order.cancel).not.toHaveBeenCalled()
  })

  describe('that a hook gives to a subject of its own', () => {
    const spare = h.inject<Mocked<Named<'spare', Log>>>()
    let own
    beforeEach(() => {
      own = new Checkout(checkout.gateway, checkout.prices, spare)
    })
    it('may stay untouched', () => {
      own.prices.discount()
      expect(spare.record).not.toHaveBeenCalled()
    })
  })
})

describe("a block's mock that is another mock's result", () => {
  interface Ledger {
    within<T>(work: (page: { open(): Promise<Log> }) => T): T
  }
  class Books {
    constructor(readonly ledger: Ledger) {}
    close = () => this.ledger.within(async page => (await page.open()).record('closed'))
  }
  const books = h.inject<Books>()
  const log = h.inject<Mocked<Log>>()
  const lines: string[] = []
  beforeEach(() => void log.record.mockImplementation(line => void lines.push(line)))

  it('may stay idle where that call is not made', () => expect(books).toBeInstanceOf(Books))
  it('and is handed out where it is', async () => {
    await books.close()
    expect(lines).toEqual(['closed'])
  })
})

describe('outside a test, a variable throws', () => {
  const checkout = h.inject<Checkout>()
  const errors = [errorOf(() => checkout.prices)]
  try {
    void { checkout }
  } catch (error) {
    errors.push(error)
  }
  beforeAll(() => void errors.push(errorOf(() => checkout.pay('tea'))))
  beforeAll(() => {
    try {
      void [checkout]
    } catch (error) {
      errors.push(error)
    }
  })
  afterAll(() => expect(() => checkout.prices).toThrow('[no-running-test]'))

  it('when it is read or copied', () => {
    expect(errors).toHaveLength(4)
    for (const error of errors) expect(String(error)).toContain('move this use into a test or a beforeEach')
  })
})

describe('inject is refused', () => {
  const misplaced = [
    errorOf(() => h.inject<Checkout>()),
    errorOf(() => {
      const { prices } = h.inject<Checkout>()
      return prices
    }),
  ]
  const uncompiled = errorOf(() => Reflect.apply(h.inject, h, [Checkout]))

  it("where it is no variable's initial value", () => {
    for (const error of misplaced) expect(String(error)).toContain('const name = h.inject<MyType>()')
  })
  it('where the compile step has not seen it', () => {
    expect(String(uncompiled)).toContain('inject() needs the compile step')
  })
  it('inside a test', () => {
    const inside = () => {
      const checkout = h.inject<Checkout>()
      return checkout
    }
    expect(inside).toThrow("take a parameter: h.it('name', (checkout: Checkout) => …)")
  })
})
