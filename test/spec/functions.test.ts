// biome-ignore-all lint/complexity/noThisInStatic: the `this` of a static method is what is tested
import {
  bind,
  bindMock,
  bindSpy,
  createInjector,
  decorate,
  describe,
  expect,
  harness,
  type Injector,
  key,
  type Mocked,
  mock,
  plainIt,
  runner,
  type Spied,
} from '#runner'
import { codesOf, messageOf } from './faults.js'
import type makeBell from './fixtures/library.js'
import type { Archive, Clock, Desk, Index, Kiosk, Lamp, makeDesk, Safe, Sign, Store, Till } from './fixtures/library.js'
import type { makeShelf, Shelf } from './fixtures/shelf.js'

const { it } = harness()

const isSpy = (value: unknown) => runner.isMockFunction(value)

describe("a factory's result that a test asks for", () => {
  it('is made by its factory, from mocks', async (desk: Desk, shelf: Mocked<Shelf>, clock: Mocked<Clock>) => {
    await desk.lend('a')
    expect(shelf.take).toHaveBeenCalledWith('a')
    expect(desk.clock).toBe(clock)
  })

  it('is real when it has no dependencies', async (shelf: Shelf) => {
    expect(await shelf.count()).toBe(3)
  })

  it('is one object, named or written out', (desk: Desk, same: ReturnType<typeof makeDesk>) => {
    expect(same).toBe(desk)
    expect(isSpy(desk.lend)).toBe(false)
  })

  it('may be asked for in a bag', async ({ desk, shelf }: { desk: Desk; shelf: Mocked<Shelf> }) => {
    await desk.lend('a')
    expect(shelf.take).toHaveBeenCalledWith('a')
  })

  it('may come from a function declaration that takes a Pick', (kiosk: Kiosk, shelf: Mocked<Shelf>) => {
    expect(kiosk.shelf).toBe(shelf)
  })

  it('may be awaited', (archive: Archive, clock: Mocked<Clock>) => {
    expect(archive.size()).toBe(9)
    expect(archive.clock).toBe(clock)
  })

  it('may be generic', (names: Index<string>, ids: Index<number>, a: Mocked<Store<string>>, b: Mocked<
    Store<number>
  >) => {
    expect(names.store).toBe(a)
    expect(ids.store).toBe(b)
    expect(a).not.toBe(b)
  })

  it("may come from an object's method", (lamp: Lamp, clock: Mocked<Clock>) => {
    expect(lamp.brand).toBe('Acme')
    expect(lamp.clock).toBe(clock)
  })

  it('may come from a constant that is annotated in place of its parameters', (sign: Sign, clock: Mocked<Clock>) => {
    expect(sign.show()).toBe('open')
    expect(sign.clock).toBe(clock)
  })

  it('may come from a default export', (bell: ReturnType<typeof makeBell>) => {
    expect(bell.ring()).toBe('ding')
  })

  const makeHandler = (shelf: Shelf) => (id: string) => shelf.take(id)
  const makeSizes = () => [1, 2]

  it('may be a function', async (handle: ReturnType<typeof makeHandler>, shelf: Mocked<Shelf>) => {
    await handle('a')
    expect(shelf.take).toHaveBeenCalledWith('a')
  })

  it('may be a list', (sizes: ReturnType<typeof makeSizes>) => {
    expect(sizes).toEqual([1, 2])
  })

  describe.each(['one', 'other'])('from a factory declared in a function', word => {
    const makeEcho = (clock: Clock) => ({ clock, say: () => word })
    type Echo = ReturnType<typeof makeEcho>

    it(`is made by that evaluation of it: ${word}`, (echo: Echo, clock: Mocked<Clock>) => {
      expect(echo.say()).toBe(word)
      expect(echo.clock).toBe(clock)
    })
  })

  describe('in a hook', () => {
    const { it, beforeEach } = harness()
    beforeEach((desk: Desk) => desk.lend('early').then(() => {}))

    it('is real too', (shelf: Mocked<Shelf>) => {
      expect(shelf.take).toHaveBeenCalledWith('early')
    })
  })
})

describe("a factory's result as a dependency", () => {
  class Trolley {
    constructor(readonly shelf: Shelf) {}
  }

  it('is a mock', (desk: Desk, trolley: Trolley) => {
    expect([desk.shelf.take, trolley.shelf.take].map(isSpy)).toEqual([true, true])
  })

  it('is a mock though the test asks for it first', (shelf: Shelf, desk: Desk) => {
    expect(desk.shelf).toBe(shelf)
    expect(isSpy(shelf.take)).toBe(true)
  })

  it('is a mock though the test asks for it and only a Pick is received', (kiosk: Kiosk, shelf: Shelf) => {
    expect(kiosk.shelf).toBe(shelf)
    expect(isSpy(shelf.take)).toBe(true)
  })

  const makeRack = () => ({ take: async (id: string) => ({ id }) })
  type Rack = ReturnType<typeof makeRack>
  interface PorterDeps {
    shelf: Pick<Shelf, 'take'>
    rack: Pick<Rack, 'take'>
  }
  const makePorter = (deps: PorterDeps) => ({ ...deps, carry() {} })
  type Porter = ReturnType<typeof makePorter>

  it('is not confused with a like part of another', (porter: Porter, shelf: Mocked<Shelf>, rack: Mocked<Rack>) => {
    expect(porter.shelf).toBe(shelf)
    expect(porter.rack).toBe(rack)
  })

  it('is the mock of the type written out', (desk: Desk, shelf: Mocked<ReturnType<typeof makeShelf>>) => {
    expect(desk.shelf).toBe(shelf)
  })

  it.with(bindMock<Shelf>({ count: async () => 8 }))('takes stubs', async (desk: Desk) => {
    expect(await desk.shelf.count()).toBe(8)
  })

  it.with(bind<Shelf>())('is real when bound with no target', async (desk: Desk, kiosk: Kiosk) => {
    expect(await desk.lend('a')).toEqual({ id: 'a' })
    expect(kiosk.shelf).toBe(desk.shelf)
  })

  it('is real when spied on', async (desk: Desk, shelf: Spied<Shelf>) => {
    expect(await desk.lend('a')).toEqual({ id: 'a' })
    expect(shelf.take).toHaveBeenCalledWith('a')
  })

  it.with(bindSpy<Shelf>())('is real when bound as a spy', async (desk: Desk) => {
    expect(await desk.lend('a')).toEqual({ id: 'a' })
    expect(desk.shelf.take).toHaveBeenCalledWith('a')
  })

  const makeLimits = () => ({ most: 5, label: 'x' })
  class Rules {
    constructor(readonly limits: ReturnType<typeof makeLimits>) {}
  }

  it('is a mock even if it is only data', (rules: Rules) => {
    expect(rules.limits.most).toBe(0)
  })
})

describe("a factory's result in an injector", () => {
  const clock = bind<Clock>().toValue({ now: () => 1 })

  plainIt('is made from bindings with no target', async () => {
    const injector = await createInjector([bind<Desk>(), bind<Shelf>(), clock])
    expect(await (await injector.get(key<Desk>())).lend('a')).toEqual({ id: 'a' })
  })

  plainIt('says what to bind for a dependency', async () => {
    expect(await messageOf(createInjector([bind<Desk>(), clock]))).toContain('bind<Shelf>()')
  })

  plainIt('says what to export', async () => {
    const message = await messageOf(createInjector([bind<Safe>()]))
    expect(message).toMatch(/export.*makeSafe/s)
  })

  plainIt('is refused for a primitive with no binding', async () => {
    expect(await codesOf(createInjector([bind<Till>()]))).toEqual(['missing-binding'])
  })

  plainIt('takes a primitive that is bound', async () => {
    const injector = await createInjector([bind<Till>(), bind<number>().toValue(20)])
    expect((await injector.get(key<Till>())).total()).toBe(20)
  })
})

describe("a factory's result starts and stops", () => {
  const events: string[] = []
  const makePump = () => ({ postConstruct: () => events.push('start'), preDestroy: () => events.push('stop') })
  type Pump = ReturnType<typeof makePump>

  it('before the test', (_: Pump) => {
    expect(events).toEqual(['start'])
  })

  it('and after it, but not as a mock', (_: Mocked<Pump>) => {
    expect(events).toEqual(['start', 'stop'])
  })
})

describe('a method passed by name', () => {
  class Pen {
    static colour = 'blue'
    protected constructor(
      readonly clock: Clock | undefined,
      readonly colour: string,
    ) {}
    static open(clock: Clock) {
      return new this(clock, this.colour)
    }
    static dry() {
      return new this(undefined, this.colour)
    }
    static reopen = (clock: Clock) => Pen.open(clock)
  }
  class RedPen extends Pen {
    static override colour = 'red'
  }
  class Workshop {
    static count = 0
    readonly #colour = `green ${++Workshop.count}`
    make(clock: Clock) {
      return { clock, colour: this.#colour }
    }
  }
  const stationer = {
    colour: 'black',
    make(clock: Clock) {
      return { clock, colour: this.colour }
    },
    recolour(pen: Pen, clock: Clock) {
      return { ...pen, clock, colour: this.colour }
    },
  }
  const described: { make(clock: Clock): Pen } = stationer

  describe.each([
    ['a static method', bind(Pen).toFactory(Pen.open), 'blue'],
    ['an inherited static method', bind(Pen).toFactory(RedPen.open), 'red'],
    ['a static field', bind(Pen).toFactory(Pen.reopen), 'blue'],
    ["an instance's method, made once", bind(Pen).toFactory(new Workshop().make), 'green 1'],
    ["an object's method", bind(Pen).toFactory(stationer.make), 'black'],
    ['a method known by its type', bind(Pen).toFactory(described.make), 'black'],
    ['a method that is bound already', bind(Pen).toFactory(Pen.open.bind(RedPen)), 'red'],
    ['a method after a list of keys', bind(Pen).toFactory([key<Clock>()], RedPen.open), 'red'],
    ['a decorator', [bind(Pen).toFactory(Pen.dry), decorate(Pen, stationer.recolour)], 'black'],
  ])('%s', (_, modules, colour) => {
    it.with(modules)('is injected, and has its this', (pen: Pen, clock: Mocked<Clock>) => {
      expect(pen.colour).toBe(colour)
      expect(pen.clock).toBe(clock)
    })
  })

  it.with(bind(Pen).toFactory(RedPen.dry))('has its this with no parameters', (pen: Pen) => {
    expect(pen.colour).toBe('red')
  })

  it('can be invoked', async (injector: Injector, clock: Mocked<Clock>) => {
    const pen = await injector.invoke(RedPen.open)
    expect(pen.colour).toBe('red')
    expect(pen.clock).toBe(clock)
  })

  describe('as a hook and a test', () => {
    const { it, beforeEach } = harness()
    const steps = {
      time: 42,
      arrange(clock: Mocked<Clock>) {
        clock.now.mockReturnValue(this.time)
      },
      check(clock: Mocked<Clock>) {
        expect(clock.now()).toBe(this.time)
      },
    }
    beforeEach(steps.arrange)
    it('has its this', steps.check)
  })
})

describe('a mock of what is inferred', () => {
  const throttled =
    <A extends unknown[]>(fn: (...args: A) => unknown) =>
    (...args: A) =>
      void fn(...args)
  const untyped: Record<string, (fn: unknown) => unknown> = {}

  plainIt('has the listed members, with made-up results', async () => {
    const shelf = mock<Shelf>()
    expect(await shelf.count()).toBe(0)
    await expect(shelf.take('a')).resolves.toBeUndefined()
    expect(Reflect.get(shelf, 'other')).toBeUndefined()
  })

  plainIt('has spies for what is not inferred', () => {
    const make = () => ({ listed: untyped.wrap(0), ...(untyped.more(0) as Record<string, unknown>) })
    const made = mock<ReturnType<typeof make>>()
    expect([made.listed, Reflect.get(made, 'other')].map(isSpy)).toEqual([true, true])
  })

  plainIt('has spies for fields that hold functions, and only for those', async () => {
    class Poller {
      run = throttled(() => this.#fetch())
      later = untyped.debounce(() => {})
      fetch = this.#fetch.bind(this)
      token = untyped.random(8)
      async #fetch() {
        return 1
      }
    }
    const poller = mock<Poller>()
    expect([poller.run, poller.later, poller.fetch].map(isSpy)).toEqual([true, true, true])
    expect(await poller.fetch()).toBe(0)
    expect(poller.token).toBeUndefined()
  })
})
