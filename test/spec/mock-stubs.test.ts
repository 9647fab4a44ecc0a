import { bindMock, describe, expect, harness, plainIt as it, type Mocked, mock, runner } from '#runner'

interface Settings {
  port: number
}
interface Cart {
  count: number
  isPaid: boolean
  coupon: string | null
  note: string | undefined
  items: string[]
  settings: Settings
  prices: { of(item: string): number; tax(): number }
  add(item: string): number
  total(): number
}

describe('stubs', () => {
  it('keep 0, false, null and undefined', () => {
    const cart = mock<Cart>('cart', { count: 0, isPaid: false, coupon: null, note: undefined })
    expect([cart.count, cart.isPaid, cart.coupon, cart.note]).toEqual([0, false, null, undefined])
  })

  it('make spies of functions, at any depth, and leave the rest to be made up', () => {
    const cart = mock<Cart>({ add: item => item.length, prices: { of: () => 350 } })
    expect([cart.add('tea'), cart.prices.of('tea'), cart.prices.tax(), cart.total()]).toEqual([3, 350, 0, 0])
    expect(cart.add).toHaveBeenCalledWith('tea')
    expect(cart.prices.of).toHaveBeenCalledWith('tea')
  })

  it('pass data on as it is', () => {
    const settings = { port: 80 }
    expect(mock<Cart>({ settings }).settings).toBe(settings)
  })

  it('may be frozen, and are never changed', () => {
    const stubs = Object.freeze({
      count: 1,
      add() {
        return ++this.count
      },
    })
    const cart = mock<Cart>(stubs)
    expect([cart.add('tea'), cart.count, stubs.count]).toEqual([2, 2, 1])
  })

  it('may have getters, which run on each read and can be overwritten', () => {
    let reads = 0
    const cart = mock<Cart>({
      get count() {
        return ++reads
      },
    })
    expect([reads, cart.count, cart.count]).toEqual([0, 1, 2])
    cart.count = 9
    expect(cart.count).toBe(9)
  })

  it('may be an instance of a class with private fields', () => {
    class FakeCart {
      #items: string[] = []
      get count() {
        return this.#items.length
      }
      add(item: string) {
        return this.#items.push(item)
      }
    }
    const cart = mock<Cart>(new FakeCart())
    expect([cart.add('tea'), cart.count]).toEqual([1, 1])
    expect(cart.add).toHaveBeenCalledTimes(1)
  })

  it("may hold the runner's spies and other mocks", () => {
    const total = runner.fn(() => 7)
    const prices = mock<Cart['prices']>()
    const cart = mock<Cart>({ total, prices })
    expect(cart.total()).toBe(7)
    expect(total).toHaveBeenCalledTimes(1)
    expect(cart.total).toHaveBeenCalledTimes(1)
    expect(cart.prices).toBe(prices)
  })

  it('of a function type are a function', () => {
    type Round = (cents: number) => number
    const round = mock<Round>(cents => cents + 1)
    expect(round(1)).toBe(2)
    expect(round).toHaveBeenCalledWith(1)
  })
})

describe('bindMock', () => {
  const stubs = { items: ['tea'], settings: { port: 80 }, total: () => 350 }
  const { it } = harness({ modules: [bindMock<Cart>(stubs)] })

  it.each([1, 2])('gives test %i data of its own', (_: number, cart: Mocked<Cart>) => {
    expect([cart.items, cart.settings]).toEqual([['tea'], { port: 80 }])
    cart.items.push('milk')
    cart.settings.port = 81
  })

  it.each(['clearAllMocks', 'resetAllMocks', 'restoreAllMocks'] as const)(
    'keeps stubs, made-up values and names through %s',
    (reset: 'clearAllMocks' | 'resetAllMocks' | 'restoreAllMocks', cart: Mocked<Cart>) => {
      const before = [cart.total(), cart.add('tea')]
      runner[reset]()
      expect([...before, cart.total(), cart.add('tea')]).toEqual([350, 0, 350, 0])
      expect(cart.add.getMockName()).toBe('Cart.add')
    },
  )

  it.each(['mockReset', 'mockRestore'] as const)(
    'goes back to its stub on %s',
    (reset: 'mockReset' | 'mockRestore', cart: Mocked<Cart>) => {
      cart.total.mockReturnValue(1).mockReturnValueOnce(2)
      expect([cart.total(), cart.total()]).toEqual([2, 1])
      cart.total[reset]()
      expect(cart.total).not.toHaveBeenCalled()
      expect(cart.total()).toBe(350)
    },
  )
})

describe("the runner's spyOn", () => {
  it.each([
    ['a typed mock', () => mock<Cart>()],
    ['an open mock', (): Mocked<Cart> => mock('cart')],
  ])('works on a method of %s', (_, make) => {
    const cart: Cart = make()
    const spy = runner.spyOn(cart, 'total').mockReturnValue(5)
    expect(cart.total()).toBe(5)
    expect(cart.total).toHaveBeenCalledTimes(1)
    spy.mockRestore()
    expect(cart.total()).toBeFalsy()
  })

  it('works on a data member', () => {
    const cart: Cart = mock<Cart>()
    const spy = runner.spyOn(cart, 'isPaid', 'get').mockReturnValue(true)
    expect(cart.isPaid).toBe(true)
    spy.mockRestore()
    expect(cart.isPaid).toBe(false)
  })
})
