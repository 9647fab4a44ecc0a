import { AsyncLocalStorage } from 'node:async_hooks'
import {
  type AsyncProvider,
  bind,
  createInjector,
  describe,
  expect,
  harness,
  Injector,
  plainIt as it,
  type Mocked,
  type Provider,
  type Scope,
} from '#runner'
import { codesOf, pause } from './faults.js'

describe('a custom scope', () => {
  const storage = new AsyncLocalStorage<Map<object, unknown>>()
  const perRequest: Scope = {
    get(id, make) {
      const objects = storage.getStore()
      if (!objects.has(id)) objects.set(id, make())
      return objects.get(id)
    },
  }
  const inRequest = work => storage.run(new Map(), work)
  class Session {}
  class Handler {
    constructor(
      readonly session: Provider<Session>,
      readonly later: AsyncProvider<Session>,
    ) {}
  }
  const scoped = bind(Session).in(perRequest)
  const onePerRequest = (handler: Handler) => {
    const [first, second] = [1, 2].map(() => inRequest(() => [handler.session(), handler.session()]))
    expect(first[0]).toBe(first[1])
    expect(first[0]).not.toBe(second[0])
  }

  it('keeps one object for each request', async () => {
    await (await createInjector(scoped)).invoke(onePerRequest)
  })

  harness({ modules: scoped }).it('does so under the harness', onePerRequest)

  it('keeps what an async factory made, and two injectors apart', async () => {
    const module = bind(Session)
      .in(perRequest)
      .toFactory(() => pause().then(() => new Session()))
    const [one, other] = [
      await (await createInjector(module)).get(Handler),
      await (await createInjector(module)).get(Handler),
    ]
    await inRequest(async () => {
      const sessions = await Promise.all([one.later(), one.later(), other.later()])
      expect(new Set([...sessions, one.session()]).size).toBe(2)
    })
  })

  it('refuses a singleton that holds a scoped object, however indirectly', async () => {
    class Helper {
      constructor(readonly sessions: Session[]) {}
    }
    class Holder {
      constructor(readonly helper: Helper) {}
    }
    const modules = [bind(Session).intoList().in(perRequest), bind(Helper).in('transient'), bind(Holder)]
    expect(await codesOf(createInjector(modules))).toEqual(['scope-mismatch'])
  })
})

describe('a child injector', () => {
  interface Tenant {
    name(): string
  }
  const events = []
  class Pool {
    preDestroy() {
      events.push('pool')
    }
  }
  class Billing {
    constructor(
      readonly tenant: Tenant,
      readonly pool: Pool,
      readonly injector: Injector,
    ) {}
    preDestroy() {
      events.push(this.tenant.name())
    }
  }
  const tenant = name => bind<Tenant>().toValue({ name: () => name })

  it('shadows its parent, leaves there what it need not keep, and stops first', async () => {
    events.length = 0
    const parent = await createInjector(tenant('parent'))
    const [a, b] = [await parent.child(tenant('a')), await parent.child(tenant('b'))]
    const billings = [await a.get(Billing), await b.get(Billing), await parent.get(Billing)]
    expect(new Set(billings.map(each => each.pool)).size).toBe(1)
    expect(billings[0].injector).toBe(a)
    await a.shutdown()
    expect(events).toEqual(['a'])
    await parent.shutdown()
    expect([events, b.state]).toEqual([['a', 'b', 'parent', 'pool'], 'stopped'])
  })

  harness().it("has the test's mocks", async (injector: Injector, mock: Mocked<Tenant>) => {
    expect((await (await injector.child(bind(Billing))).get(Billing)).tenant).toBe(mock)
  })
})
