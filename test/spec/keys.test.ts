import {
  type AsyncProvider,
  asyncProvider,
  bind,
  createInjector,
  describe,
  expect,
  type Injected,
  Injector,
  plainIt as it,
  key,
  listOf,
  mapOf,
  type Named,
  named,
  optional,
  type Provider,
  provider,
  token,
} from '#runner'
import { codesOf, messageOf } from './faults.js'

interface Clock {
  now(): number
}
class FixedClock implements Clock {
  now() {
    return 7
  }
}
interface Store<T> {
  all(): T[]
}
interface User {
  name: string
}
interface Order {
  id: number
}

describe('typed keys', () => {
  it('gives one key to a class as a value and as a type', async () => {
    const injector = await createInjector([])
    expect(await injector.get(key<FixedClock>())).toBe(await injector.get(FixedClock))
  })

  it('tells instantiations and names apart', async () => {
    const injector = await createInjector([
      bind<Store<User>>().toValue({ all: () => [{ name: 'a' }] }),
      bind<Store<Order>>().toValue({ all: () => [{ id: 1 }] }),
      bind<Store<Order>>()
        .named('old')
        .toValue({ all: () => [] }),
    ])
    const all = await injector.invoke((a: Store<User>, b: Store<Order>, c: Named<'old', Store<Order>>) => [
      a.all(),
      b.all(),
      c.all(),
    ])
    expect(all).toEqual([[{ name: 'a' }], [{ id: 1 }], []])
  })

  it('gives providers, whose transient objects differ', async () => {
    const injector = await createInjector(bind<Clock>().in('transient').to(FixedClock))
    await injector.invoke(async (now: Provider<Clock>, later: AsyncProvider<Clock>) => {
      expect(now()).not.toBe(now())
      expect(await later()).toBeInstanceOf(FixedClock)
    })
  })

  it('gives nothing for an optional key that is unbound, even a class', async () => {
    const injector = await createInjector([])
    const given = await injector.invoke(
      (a: Clock | null, b: Clock | undefined, c?: FixedClock, d?: Provider<Clock>) => [a, b, c, d],
    )
    expect(given).toEqual([null, undefined, undefined, undefined])
  })

  it('moves a name inside a provider, a list or an optional', async () => {
    const injector = await createInjector([
      bind<number>().named('n').toValue(1),
      bind<string[]>().named('hosts').toValue(['a']),
    ])
    const given = await injector.invoke(
      (a: Named<'n', Provider<number>>, b: Named<'n', number | undefined>, c: Named<'hosts', readonly string[]>) => [
        a(),
        b,
        c,
      ],
    )
    expect(given).toEqual([1, 1, ['a']])
  })

  it('fills fields before the start hook, and those of objects made elsewhere', async () => {
    class Report {
      clock!: Injected<Clock>
      startedAt = 0
      postConstruct() {
        this.startedAt = this.clock.now()
      }
    }
    const injector = await createInjector(bind<Clock>().to(FixedClock))
    expect((await injector.get(Report)).startedAt).toBe(7)
    const outsider = await injector.injectMembers(new Report())
    expect([outsider.clock.now(), outsider.startedAt]).toEqual([7, 0])
    expect(await codesOf(injector.injectMembers(new FixedClock()))).toEqual(['no-injected-fields'])
  })

  it('injects an inline object member by member, and spreads a rest parameter', async () => {
    class Job {
      clocks: Clock[]
      constructor(
        readonly deps: { clock: Clock; user?: User; retries: number },
        ...clocks: Clock[]
      ) {
        this.clocks = clocks
      }
    }
    const injector = await createInjector([
      bind<Clock>().to(FixedClock),
      bind<Clock>().intoList().to(FixedClock),
      bind<number>().for(Job, 'retries').toValue(3),
    ])
    const job = await injector.get(Job)
    expect(job.deps).toStrictEqual({ clock: new FixedClock(), retries: 3 })
    expect(job.clocks).toEqual([new FixedClock()])
  })

  it('injects the injector', async () => {
    const injector = await createInjector([])
    expect(await injector.invoke((own: Injector) => [own])).toEqual([injector])
    expect(await injector.get(Injector)).toBe(injector)
  })

  it('refuses a key that is inferred or a type parameter', async () => {
    const bindAny = <T>(value: T) => bind<T>().toValue(value)
    expect(await codesOf(() => bind())).toEqual(['invalid-key'])
    expect(await codesOf(createInjector(bindAny(1)))).toEqual(['invalid-key'])
  })
})

describe('generic classes', () => {
  class Table<T> {
    constructor(readonly store: Store<T>) {}
  }
  class Users {
    constructor(readonly table: Table<User>) {}
  }
  class Orders {
    constructor(readonly table: Table<Order>) {}
  }
  class MemoryStore<Row> implements Store<Row> {
    all() {
      return []
    }
  }
  const stores = [bind<Store<User>>().to(MemoryStore), bind<Store<Order>>().to(MemoryStore)]

  it('makes one instance for each instantiation', async () => {
    const injector = await createInjector(stores)
    const [users, orders] = [await injector.get(Users), await injector.get(Orders)]
    expect(users.table.store).not.toBe(orders.table.store)
    expect(users.table.store).toBe(await injector.get(key<MemoryStore<User>>()))
  })

  it('takes a generic written as a value for the one instantiation', async () => {
    const injector = await createInjector([stores, bind(Table), bind(Users)])
    expect(await injector.get(Table)).toBe((await injector.get(Users)).table)
  })

  it('lists the instantiations if there are several', async () => {
    const injector = await createInjector([stores, bind(Users), bind(Orders)])
    expect(await messageOf(injector.get(Table))).toContain(
      'Table could mean Table<User> (<place>) or Table<Order> (<place>)',
    )
  })
})

describe('explicit keys', () => {
  const Time = token<Clock>('Clock')

  it('makes a new key for each token, and compares strings and symbols as they are', async () => {
    const symbol = Symbol('s')
    const injector = await createInjector([bind(Time).to(FixedClock), bind('s').toValue(1), bind(symbol).toValue(2)])
    expect([await injector.get('s'), await injector.get(symbol)]).toEqual([1, 2])
    expect(await codesOf(injector.get(token('Clock')))).toEqual(['missing-binding'])
    expect(await codesOf(injector.get(Symbol('s')))).toEqual(['missing-binding'])
  })

  it('has a form for each typed one', async () => {
    const injector = await createInjector([
      bind(Time).named('x').to(FixedClock),
      bind(Time).intoList().to(FixedClock),
      bind(Time).intoMap('m').to(FixedClock),
    ])
    const x = named('x', Time)
    const given = await injector.invoke(
      [x, provider(x), asyncProvider(x), optional(Time), listOf(Time), mapOf(Time)],
      async (a, b, c, d, e, f) => [a.now(), b().now(), (await c()).now(), d, e.length, [...f.keys()]],
    )
    expect(given).toEqual([7, 7, 7, undefined, 1, ['m']])
  })

  it('reads static inject and injectFields, inherited too', async () => {
    class Base {
      static inject = [Time] as const
      static injectFields = { label: 'label' }
      label = ''
      constructor(readonly clock: Clock) {}
    }
    class Heir extends Base {}
    const injector = await createInjector([bind(Time).to(FixedClock), bind('label').toValue('hi')])
    expect({ ...(await injector.get(Heir)) }).toEqual({ clock: new FixedClock(), label: 'hi' })
  })

  it('refuses what is not a key, naming an import cycle for undefined', async () => {
    expect(await messageOf(() => bind(undefined))).toContain('An import cycle may have left it undefined')
    expect(await codesOf(() => named('x', 5))).toEqual(['invalid-key'])
  })
})

describe('classes that the compile step has not seen', () => {
  const uncompiled = (source, ...outer) => new Function('Outer', `return ${source}`)(...outer)

  it.each([
    ['its own parameter', 'class A { constructor(db) {} }'],
    ['an inherited parameter', 'class B extends (class A { constructor(db) {} }) { text = "constructor()" }'],
    [
      'a parameter passed on',
      'class B extends (class A { constructor(db) {} }) { constructor(...args) { super(...args) } }',
    ],
    ['a parameter after a default', 'class A { constructor(a = (1, 2), db) {} }'],
    ['a function parameter', 'function A(db) {}'],
  ])('never builds one without %s', async (_, source) => {
    const injector = await createInjector([])
    expect(await messageOf(injector.get(uncompiled(source)))).toMatch(
      /^\[missing-metadata]: the type of parameter "db" of [AB] is unknown/,
    )
  })

  it('builds one that needs nothing, whatever its parent takes', async () => {
    const Own = uncompiled(
      'class B extends (class A { constructor(n) { this.n = n } }) { re = /[}{]/; constructor() { super(1) } }',
    )
    expect((await (await createInjector([])).get(Own)).n).toBe(1)
  })

  it('binds its parameters by name, and refuses a list that is too short', async () => {
    const Lease = uncompiled(
      'class Lease { static inject = [Outer]; constructor(clock, ttl) { this.ttl = ttl } }',
      FixedClock,
    )
    expect(await codesOf((await createInjector([])).get(Lease))).toEqual(['missing-key'])
    const injector = await createInjector(bind(token('seconds')).for(Lease, 'ttl').toValue(60))
    expect((await injector.get(Lease)).ttl).toBe(60)
  })
})
