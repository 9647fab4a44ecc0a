import {
  bind,
  bindMock,
  bridge,
  createInjector,
  decorate,
  describe,
  expect,
  harness,
  key,
  type Mocked,
  mocked,
  type Named,
  type Provider,
  plainIt,
  runner,
  type Spied,
  token,
} from '#runner'
import { codesOf } from './faults.js'

interface Queue {
  name(): string
  clear(): void
}
const queue = name => ({ name: () => name, clear() {} })
class Mailer {
  static inject = ['mail'] as const
  constructor(readonly queue: Queue) {}
}
class Untyped {
  static inject = ['mail'] as const
  constructor(readonly queue) {}
}
class Texter {
  static inject = ['sms'] as const
  constructor(readonly queue: Queue) {}
}
class Plain {
  constructor(readonly queue: Queue) {}
}

describe('a binding of a type', () => {
  const typed = bind<Queue>().toValue(queue('type'))

  harness({ modules: typed }).it('serves each unbound token declared with it', (mailer: Mailer, texter: Texter) => {
    expect([mailer.queue.name(), texter.queue.name()]).toEqual(['type', 'type'])
  })

  plainIt('does so outside a harness too', async () => {
    expect((await (await createInjector(typed)).get(Mailer)).queue.name()).toBe('type')
  })

  harness({ modules: [typed, bind('mail').toValue(queue('token'))] }).it(
    "yields to the token's own in its layer",
    (mailer: Mailer, plain: Plain) => {
      expect([mailer.queue.name(), plain.queue.name()]).toEqual(['token', 'type'])
    },
  )

  harness({ modules: bind('mail').asDefault().toValue(queue('default')), overrides: typed }).it(
    "beats the token's default from a higher layer",
    (mailer: Mailer) => {
      expect(mailer.queue.name()).toBe('type')
    },
  )

  harness({ modules: bind('mail').toValue(queue('token')), overrides: typed }).it(
    'reaches a use of the token that has no type, even an earlier one',
    (untyped: Untyped, _: Mailer) => {
      expect(untyped.queue.name()).toBe('type')
    },
  )

  class Retrying {
    static inject = ['inner'] as const
    constructor(readonly inner: Queue) {}
    name = () => `retrying ${this.inner.name()}`
    clear() {}
  }
  const { it } = harness({ modules: bind<Queue>().to(Retrying) })
  it('does not serve what it needs itself', (plain: Plain) => {
    expect(plain.queue.name()).toBe('retrying ')
  })
  it('does not do so when its class comes first', (retrying: Retrying, plain: Plain) => {
    expect([plain.queue === retrying, retrying.name()]).toEqual([true, 'retrying '])
  })

  harness({ modules: bind('mail').toValue(queue('token')), overrides: bridge<Queue>().to('mail') }).it(
    'may be a bridge to the token',
    (mailer: Mailer, plain: Plain) => {
      expect([mailer.queue.name(), plain.queue.name()]).toEqual(['token', 'token'])
    },
  )

  class Index {
    name() {
      return 'index'
    }
  }
  class Search {
    static inject = ['index'] as const
    constructor(readonly index: Index) {}
  }
  harness({ modules: [bind('index').to(Index), decorate(Index, inner => ({ name: () => `${inner.name()}!` }))] }).it(
    'is decorated once, by however many names',
    (search: Search) => {
      expect(search.index.name()).toBe('index!')
    },
  )

  harness({ autoMock: 'interfaces' }).it(
    'is not needed for autoMock to see the class behind a token',
    (search: Search) => {
      expect(search.index.name()).toBe('index')
    },
  )

  plainIt('leaves a class that keys a parameter alone, outside a harness', async () => {
    class Chooser {
      static inject = [Index] as const
      constructor(readonly queue: Pick<Queue, 'name'>) {}
    }
    expect((await (await createInjector(typed)).get(Chooser)).queue.name()).toBe('index')
  })
})

describe('a mock', () => {
  const { it, start } = harness()

  it('is one for a type, its token, and a use of that token with no type', (untyped: Untyped, plain: Plain, mock: Mocked<Queue>, mailer: Mailer) => {
    expect([untyped.queue, plain.queue, mailer.queue].map(each => each === mock)).toEqual([true, true, true])
  })

  plainIt('that the test already holds serves a token that is planned later', async () => {
    const injector = await start()
    const mock = await injector.get(mocked(key<Queue>()))
    expect((await injector.get(Mailer)).queue).toBe(mock)
  })

  it('of a part of a service is the mock of the whole', (plain: Plain, part: Mocked<Pick<Queue, 'name'>>) => {
    expect([plain.queue === part, runner.isMockFunction(plain.queue.clear)]).toEqual([true, true])
  })

  it.with(bindMock<Pick<Queue, 'name'>>({ name: () => 'part' }))(
    'of a part keeps its stubs for the whole',
    (plain: Plain) => {
      expect([plain.queue.name(), runner.isMockFunction(plain.queue.clear)]).toEqual(['part', true])
    },
  )

  harness({ modules: bind<Pick<Queue, 'name'>>().toValue({ name: () => 'part' }) }).it(
    'stands in where only a part is bound',
    (plain: Plain) => {
      expect(plain.queue.name()).toBe('')
    },
  )
})

describe('a part of a plain class', () => {
  class Clock {
    now() {
      return 7
    }
    zone = 'UTC'
  }
  class Timer {
    constructor(
      readonly clock: Pick<Clock, 'now'>,
      readonly settings: Partial<Clock>,
    ) {}
  }
  harness().it('is a mock while nothing takes the whole', (timer: Timer) => {
    expect([timer.clock.now(), timer.settings.zone]).toEqual([0, undefined])
  })
  class Alarm {
    constructor(readonly clock: Clock) {}
  }
  harness().it('is the real one that the graph has anyway', (timer: Timer, alarm: Alarm) => {
    expect([timer.clock === alarm.clock, timer.clock.now()]).toEqual([true, 7])
  })
  harness().it('is the spy', (timer: Timer, clock: Spied<Clock>) => {
    expect([timer.clock === clock, timer.settings === clock]).toEqual([true, true])
  })
})

describe('contributions', () => {
  const Jobs = token<Queue[]>('jobs')
  class Runner {
    static inject = [Jobs] as const
    constructor(readonly queues: Queue[]) {}
  }
  const both = [bind<Queue>().intoList().toValue(queue('type')), bind(Jobs).intoList().toValue(queue('token'))]
  const names = (subject: Runner) => {
    expect(subject.queues.map(each => each.name())).toEqual(['type', 'token'])
  }
  harness({ modules: both }).it('arrive by element type and by token, in their order', names)
  plainIt('do so outside a harness too', async () => (await createInjector(both)).invoke(names))
})

describe('the members of a mock', () => {
  type Deliver = (text: string) => void
  interface Mail {
    post: Deliver
    queue: Queue
  }
  interface Sms {
    text: Deliver
    queue: Queue
  }
  class Notifier {
    constructor(
      readonly mail: Mail,
      readonly sms: Sms,
    ) {}
  }
  const { it, start } = harness()

  it("are each mock's own", ({ mail, sms }: Notifier) => {
    expect([mail.post === sms.text, mail.queue === sms.queue]).toEqual([false, false])
  })

  it("are the test's where it names their type", ({ mail, sms }: Notifier, deliver: Mocked<Deliver>, queue: Queue) => {
    expect([mail.post === deliver, sms.text === deliver, mail.queue === queue, sms.queue === queue]).toEqual([
      true,
      true,
      true,
      true,
    ])
  })

  plainIt('become the mock that is asked for later', async () => {
    const injector = await start()
    const { mail, sms } = await injector.get(Notifier)
    const early = mail.queue
    const mock = await injector.get(mocked(key<Queue>()))
    expect([early === mock, sms.queue === mock]).toEqual([true, true])
  })

  plainIt('are refused as one mock once several exist, and refuse a late binding', async () => {
    const injector = await start()
    const { mail, sms } = await injector.get(Notifier)
    expect(mail.queue).not.toBe(sms.queue)
    expect(await codesOf(injector.get(mocked(key<Queue>())))).toEqual(['planned-otherwise'])
    expect(await codesOf(start(bind<Deliver>().toValue(() => {})))).toEqual(['planned-otherwise'])
  })

  class Table<Row> {
    find(): Row[] {
      return []
    }
  }
  interface Client {
    users: Table<string>
    orders: Table<number>
    close(): void
  }
  class Report {
    constructor(
      readonly client: Client,
      readonly table: Table<boolean>,
    ) {}
  }
  it('raise no fault where nothing names them', [Report, mocked(Table)], (report, table) => {
    expect([report.table === table, report.client.users === table, report.client.orders.find()]).toEqual([
      true,
      false,
      [],
    ])
  })
})

describe('a named bag', () => {
  type Port = number
  interface Deps {
    port: Port
    retries: Named<'retries', number>
    queues: Queue[]
    later: Provider<Queue>
    inner: { queue: Queue }
  }
  class Server {
    constructor(readonly deps: Deps) {}
  }
  const modules = [
    bind<Port>().toValue(80),
    bind<number>().named('retries').toValue(3),
    bind<Queue>().intoList().toValue(queue('listed')),
    bind<Queue>().toValue(queue('bound')),
  ]
  const holdsAll = ({ deps }: Server) => {
    expect([deps.port, deps.retries, deps.queues[0].name(), deps.later().name(), deps.inner.queue.name()]).toEqual([
      80,
      3,
      'listed',
      'bound',
      'bound',
    ])
  }
  harness({ modules }).it('holds whatever an inline one would', holdsAll)
  plainIt('is injected member by member outside a harness', async () =>
    (await createInjector(modules)).invoke(holdsAll),
  )
})

describe('a default', () => {
  type Put = (text: string) => string
  interface Disk {
    put: Put
  }
  interface Limits {
    max: number
    onRetry?: () => void
    queue?: Queue
  }
  class Store {
    constructor(
      readonly disk: Disk = { put: () => 'real' },
      readonly limits: Limits = { max: 2 },
      readonly put: Put = () => 'default',
    ) {}
  }
  const { it } = harness()

  it('is kept for options and callbacks, and replaced for methods however they are spelled', (store: Store) => {
    expect([store.disk.put('x'), store.limits, store.put('x')]).toEqual(['', { max: 2 }, 'default'])
  })

  it('yields to Mocked, of the parameter or of a member', (store: Store, put: Mocked<Put>, queue: Mocked<Queue>) => {
    expect([store.disk.put === put, store.put === put, store.limits.queue === queue]).toEqual([true, true, true])
  })
})
