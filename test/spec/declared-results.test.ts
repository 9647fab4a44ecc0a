import {
  bind,
  bindMock,
  createInjector,
  decorate,
  describe,
  expect,
  harness,
  type Injector,
  key,
  type Mocked,
  type Named,
  plainIt,
  runner,
  type Spied,
} from '#runner'
import { codesOf, messageOf } from './faults.js'

interface Store {
  name(): string
  clear(): void
}
const named = (name: string): Store => ({ name: () => name, clear() {} })
const makeMemory = (): Store => named('memory')
const makeDisk = (): Store => named('disk')
const makeCached = (inner: Store): Store => ({ ...named(''), name: () => `cached ${inner.name()}` })
const makeLogged = (deps: { inner: Pick<Store, 'name'> }): Store => ({
  ...named(''),
  name: () => `logged ${deps.inner.name()}`,
})
type Memory = ReturnType<typeof makeMemory>
type Disk = ReturnType<typeof makeDisk>
type Cached = ReturnType<typeof makeCached>
type Logged = ReturnType<typeof makeLogged>

class OfStore {
  constructor(readonly store: Store) {}
}
class OfResult {
  constructor(readonly store: ReturnType<typeof makeMemory>) {}
}
class OfCached {
  constructor(readonly store: Cached) {}
}
class Copier {
  constructor(
    readonly from: Memory,
    readonly to: Disk,
  ) {}
}

const { it } = harness({ guards: 'strict' })

describe('the result of a factory that is declared to return Store', () => {
  it('shares the mock of Store', (one: OfStore, other: OfResult) => {
    expect(one.store).toBe(other.store)
  })

  it('gets Mocked<Store>', (subject: OfResult, store: Mocked<Store>) => {
    expect(subject.store).toBe(store)
  })

  it('is mocked for a parameter of type Store', (one: OfStore, other: OfResult, store: Mocked<Memory>) => {
    expect([one.store === store, other.store === store]).toEqual([true, true])
  })

  it('is one mock under both spellings', (subject: OfStore, one: Mocked<Memory>, other: Mocked<Store>) => {
    expect([subject.store === one, one === other]).toEqual([true, true])
  })

  it('is mocked by way of a part', (subject: OfStore, store: Mocked<Pick<Memory, 'name'>>) => {
    expect(subject.store).toBe(store)
  })

  it('is the mock that the subject takes as a Store, if the test asks for it too', (store: Memory, subject: OfStore) => {
    expect([subject.store === store, store.name()]).toEqual([true, ''])
  })

  it('is real beside a Mocked<Store> that nothing takes', (store: Memory, other: Mocked<Store>) => {
    expect([store.name(), other.name()]).toEqual(['memory', ''])
  })

  it('is found later under either spelling', async (subject: OfStore, injector: Injector) => {
    expect(await injector.get(key<Memory>())).toBe(subject.store)
  })

  it('is real for a Store when spied on', (subject: OfStore, store: Spied<Memory>) => {
    expect(subject.store.name()).toBe('memory')
    expect(store.name).toHaveBeenCalledTimes(1)
  })

  it.with(bind<Store>().toValue(named('bound')))('gets the binding of Store', (subject: OfResult, store: Memory) => {
    expect([subject.store.name(), store.name()]).toEqual(['bound', 'bound'])
  })

  it.with(bind<Memory>())('is bound for a parameter of type Store', (one: OfStore, other: OfResult) => {
    expect([one.store.name(), one.store === other.store]).toEqual(['memory', true])
  })

  it.with(bind<Store>().to(key<Memory>()))('may be the target of Store', (one: OfStore, other: OfResult) => {
    expect([other.store.name(), one.store === other.store]).toEqual(['memory', true])
  })

  it.with(bind<Store>().toFactory((inner: Memory) => makeCached(inner)))(
    'is not given the binding that takes it',
    (subject: OfStore) => {
      expect(subject.store.name()).toBe('cached ')
    },
  )

  it.with(bind<Store>().toFactory((inner: Memory) => makeCached(inner)))(
    'is mocked inside the binding that takes it',
    (subject: OfStore, inner: Mocked<Memory>) => {
      inner.name.mockReturnValue('mock')
      expect(subject.store.name()).toBe('cached mock')
    },
  )

  it.with(bind<Store>().for(OfResult).toValue(named('one')), bind<Memory>().for(OfStore).toValue(named('other')))(
    'gets a binding for its class under either spelling',
    (one: OfResult, other: OfStore) => {
      expect([one.store.name(), other.store.name()]).toEqual(['one', 'other'])
    },
  )

  harness({ modules: [bind<Memory>().asDefault(), bind<Store>().toValue(named('bound'))] }).it(
    'gives way to Store as a default',
    (subject: OfResult) => {
      expect(subject.store.name()).toBe('bound')
    },
  )

  it.with(bind<Memory>(), decorate(key<Store>(), makeCached))('gets the decorator of Store', (subject: OfResult) => {
    expect(subject.store.name()).toBe('cached memory')
  })

  describe('when a module binds it', () => {
    const { it } = harness({ modules: bind<Memory>() })

    it('gives way to Mocked<Store>', (one: OfResult, other: OfStore, store: Mocked<Store>) => {
      expect([one.store === store, other.store === store]).toEqual([true, true])
    })

    it.with(bind<Store>().toValue(named('override')))('gives way to an override of Store', (subject: OfResult) => {
      expect(subject.store.name()).toBe('override')
    })
  })

  describe('inside another type', () => {
    interface Shelf<T> {
      top(): T
    }
    class Holder {
      constructor(
        readonly main: Named<'main', Memory>,
        readonly all: Store[],
        readonly shelf: Shelf<Memory>,
      ) {}
    }
    const modules = [
      bind<Store>().named('main').toValue(named('main')),
      bind<Memory>().intoList(),
      bind<Disk>().intoList(),
    ]

    it.with(modules)('is Store too', (holder: Holder, shelf: Mocked<Shelf<Store>>) => {
      expect([holder.main, ...holder.all].map(store => store.name())).toEqual(['main', 'memory', 'disk'])
      expect(holder.shelf).toBe(shelf)
    })
  })

  plainIt('meets Store in an application', async () => {
    const ofStore = await (await createInjector(bind<Memory>())).get(OfStore)
    const ofResult = await (await createInjector(bind<Store>().toValue(named('bound')))).get(OfResult)
    expect([ofStore.store.name(), ofResult.store.name()]).toEqual(['memory', 'bound'])
  })
})

describe('each way to name a declared result', () => {
  type Load = () => Promise<number>
  interface Table<Row> {
    first(): Row
  }
  const makeLoad = (): Load => async () => 1
  const openStore = async (): Promise<Store> => named('opened')
  const stores = { make: (): Store => named('made') }
  const makeTable = <Row>(row: Row): Table<Row> => ({ first: () => row })
  const makeSpare = (): Memory => named('spare')
  const makeShow = (deps: {
    load: ReturnType<typeof makeLoad>
    opened: Awaited<ReturnType<typeof openStore>>
    made: ReturnType<typeof stores.make>
    spare: ReturnType<typeof makeSpare>
    names: ReturnType<typeof makeTable<string>>
    ids: ReturnType<typeof makeTable<number>>
  }) => deps
  type Show = ReturnType<typeof makeShow>

  it('gets the mock of the declared type', (show: Show, load: Mocked<Load>, store: Mocked<Store>, names: Mocked<
    Table<string>
  >) => {
    expect([show.load === load, show.names === names, show.ids.first()]).toEqual([true, true, 0])
    expect([show.opened, show.made, show.spare].map(each => each === store)).toEqual([true, true, true])
  })
})

describe('a factory that takes a Store and returns another', () => {
  it('wraps the mock', (cached: Cached, logged: Logged, inner: Mocked<Store>) => {
    inner.name.mockReturnValue('mock')
    expect([cached.name(), logged.name()]).toEqual(['cached mock', 'logged mock'])
  })

  it('stays real beside a class that takes a Store', (cached: Cached, other: OfStore) => {
    expect([cached.name(), other.store.name()]).toEqual(['cached ', ''])
  })

  it.with(bind<Store>().toValue(named('bound')))('wraps the bound store', (cached: Cached) => {
    expect(cached.name()).toBe('cached bound')
  })

  const makeIndirect = (holder: OfStore): Store => named(`around ${holder.store.name()}`)

  it.with(bindMock<Store>({ name: () => 'stub' }))(
    'wraps the store of a class that it takes',
    (indirect: ReturnType<typeof makeIndirect>) => {
      expect(indirect.name()).toBe('around stub')
    },
  )

  it('is called beside a factory that takes nothing', (memory: Memory, cached: Cached) => {
    expect([memory.name(), cached.name()]).toEqual(['memory', 'cached '])
  })

  type Describe = () => string
  const makeRemote = (describe: Describe): Store => named(`around ${describe()}`)

  it.with(
    bind<Describe>().toFactory((store: Store) => store.name),
    bind<Store>().toValue(named('bound')),
  )('wraps the store of a binding that it takes', (remote: ReturnType<typeof makeRemote>) => {
    expect(remote.name()).toBe('around bound')
  })

  it('can be spied on', (subject: OfCached, cached: Spied<Cached>) => {
    expect([subject.store === cached, cached.name()]).toEqual([true, 'cached '])
  })

  it.with(bind<Cached>())('keeps its binding beside Mocked<Store>', (subject: OfCached, inner: Mocked<Store>) => {
    inner.name.mockReturnValue('mock')
    expect(subject.store.name()).toBe('cached mock')
  })

  it.with(bind<Cached>())('serves a Store that has no binding of its own', (subject: OfStore) => {
    expect(subject.store.name()).toBe('cached ')
  })

  it.with(bind<Cached>(), bind<Logged>())('wraps a mock when two are bound', (cached: Cached, logged: Logged) => {
    expect([cached.name(), logged.name()]).toEqual(['cached ', 'logged '])
  })
})

describe('two factories that are declared to return Store', () => {
  const both = [bind<Memory>(), bind<Disk>()]

  it('are both called', (memory: Memory, disk: Disk) => {
    expect([memory.name(), disk.name()]).toEqual(['memory', 'disk'])
  })

  it('have a mock each', (copier: Copier, from: Mocked<Memory>, to: Mocked<Disk>) => {
    expect([copier.from === from, copier.to === to, from === to]).toEqual([true, true, false])
  })

  it("do not get each other's mock", (copier: Copier, from: Mocked<Memory>) => {
    expect([copier.from === from, copier.to === from]).toEqual([true, false])
  })

  it.with(both, bind<Store>().to(key<Disk>()))('may both be bound', (copier: Copier, other: OfStore) => {
    expect([copier.from, copier.to, other.store].map(store => store.name())).toEqual(['memory', 'disk', 'disk'])
  })

  plainIt('leave a bare Store in doubt when both are bound', async () => {
    expect(await messageOf(createInjector([both, bind(OfStore)]))).toContain('Store could mean Memory or Disk')
  })

  harness({ modules: both }).it('do not leave that Store to a mock', async (injector: Injector) => {
    expect(await codesOf(injector.get(OfStore))).toEqual(['ambiguous-key'])
  })
})

describe('a factory that is declared to return a class', () => {
  class Pen {
    colour = 'none'
    static open(): Pen {
      return Object.assign(new Pen(), { colour: 'blue' })
    }
    write() {}
  }
  type Opened = ReturnType<typeof Pen.open>
  class Desk {
    constructor(readonly pen: Opened) {}
  }
  class Case {
    constructor(readonly pen: Pen) {}
  }

  it('is called for a test', (pen: Opened) => {
    expect(pen.colour).toBe('blue')
  })

  it('gives its result to a parameter of that class', (pen: Opened, holder: Case) => {
    expect([pen.colour, holder.pen === pen]).toEqual(['blue', true])
  })

  it('is not called for a dependency', (desk: Desk) => {
    expect(runner.isMockFunction(desk.pen.write)).toBe(true)
  })

  it('gives way to an object of the class that the test asks for', (desk: Desk, pen: Pen) => {
    expect([pen.colour, desk.pen === pen]).toEqual(['none', true])
  })
})
