import { bind, bindMock, describe, expect, harness, type Mocked, type Named, plainIt, type Spied } from '#runner'
import { messageOf, pause } from './faults.js'

interface Users {
  count(): number
}
interface Queue {
  push(job: string): void
}
class Clock {
  now(): number {
    return 7
  }
}
interface Stores {
  users: Users
  mail: Queue
  sms: Queue
  parent: Stores
}
interface Deps {
  stores: Stores
  clock: Clock
  isLive: boolean
}
interface Chain<T> {
  value: T
  next: Chain<T[]>
}
class Service {
  constructor(readonly deps: Deps) {}
}
class Picky {
  constructor(
    readonly stores: Pick<Stores, 'users'>,
    readonly clock: Pick<Clock, 'now'>,
  ) {}
}

describe('a bag of dependencies', () => {
  const { it, start } = harness()

  it("holds the test's mocks, at any depth", (service: Service, picky: Picky, users: Mocked<Users>) => {
    expect(service.deps.stores.users).toBe(users)
    expect(service.deps.stores.parent.users).toBe(users)
    expect(picky.stores.users).toBe(users)
    expect([service.deps.clock.now(), service.deps.isLive]).toEqual([0, false])
  })

  it.with(bind<Users>().toFactory(() => pause().then(() => ({ count: () => 3 }))))(
    'holds bindings and spies',
    (service: Service, clock: Spied<Clock>) => {
      expect([service.deps.stores.users.count(), service.deps.clock.now()]).toEqual([3, 7])
      expect(clock.now).toHaveBeenCalledTimes(1)
    },
  )

  it.with(bindMock<Deps>({ clock: { now: () => 1 } }))('prefers its stubs', (service: Service, _: Clock) => {
    expect(service.deps.clock.now()).toBe(1)
  })

  it('gives a Pick the mock of the whole', (picky: Picky, clock: Mocked<Clock>) => {
    expect(picky.clock).toBe(clock)
  })

  it('gives members of one type a mock each, which Named picks', (service: Service, mail: Mocked<
    Named<'mail', Queue>
  >, users: Mocked<Named<'users', Users>>) => {
    const { stores } = service.deps
    expect([stores.mail === mail, stores.sms === mail, stores.users === users]).toEqual([true, false, true])
  })

  plainIt('lists those members when the bare type is asked for', async () => {
    const asking = (await start()).invoke((_: Service, __: Mocked<Queue>) => {})
    expect(await messageOf(asking)).toContain("Say which: Named<'mail', Queue> or Named<'sms', Queue>")
  })

  it('ends for a type that grows for ever', (chain: Chain<number>) => {
    expect([chain.value, chain.next.value]).toEqual([0, []])
  })
})
