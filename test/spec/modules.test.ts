import {
  bind,
  bridge,
  createInjector,
  defineModule,
  describe,
  expect,
  plainIt as it,
  key,
  type Named,
  override,
  type Provider,
  token,
} from '#runner'
import { codesOf, failureOf, pause } from './faults.js'

interface Retry {
  times: number
}
class NoRetry implements Retry {
  times = 0
}
class Backoff implements Retry {
  times = 5
}
class Importer {
  constructor(
    readonly retry: Retry,
    readonly later: Provider<Retry>,
  ) {}
}
class Exporter {
  constructor(readonly retry: Retry) {}
}
class Lease {
  constructor(
    readonly ttl: number,
    readonly grace: number,
    readonly onEnd: () => string,
  ) {}
}

const get = async (modules, asked) => (await createInjector(modules)).get(asked)
const retries = times => bind<Retry>().toValue({ times })

describe('bind', () => {
  it("shares a class's own instance, unless the binding has a name, a consumer or a scope", async () => {
    const Scoped = token('scoped')
    const injector = await createInjector([
      bind<Retry>().to(Backoff),
      bind<Retry>().named('own').to(Backoff),
      bind<Retry>().for(Exporter).to(Backoff),
      bind(Scoped).in('singleton').to(Backoff),
    ])
    const own = await injector.get(Backoff)
    const [plain, ...others] = await injector.invoke((a: Retry, b: Named<'own', Retry>, c: Exporter) => [a, b, c.retry])
    expect(plain).toBe(own)
    expect(new Set([own, ...others, await injector.get(Scoped)]).size).toBe(4)
  })

  it('runs an async factory once, however many wait for it', async () => {
    let runs = 0
    const injector = await createInjector(
      bind<Retry>().toFactory(async (from: Backoff) => {
        runs++
        await pause()
        return { times: from.times }
      }),
    )
    const [a, b] = await Promise.all([injector.get(Exporter), injector.get(Importer)])
    expect([a.retry, runs]).toEqual([{ times: 5 }, 1])
    expect(a.retry).toBe(b.retry)
  })

  it.each([[undefined], [null], [0], [false], [Promise.resolve(1)]])('passes on the value %s as it is', async value => {
    expect((await get(bind<Retry>().toValue(value), Exporter)).retry).toBe(value)
  })

  it('refuses an empty result of a factory unless the point allows it', async () => {
    const injector = await createInjector([bind<Retry>().toFactory(() => null), bridge('other').to(key<Retry>())])
    expect(await injector.invoke((retry: Retry | null) => retry)).toBe(null)
    expect(await codesOf(injector.get(Exporter))).toEqual(['empty-factory'])
    expect(await codesOf(injector.get('other'))).toEqual(['empty-factory'])
  })

  it('serves one consumer, through its providers too', async () => {
    const injector = await createInjector([bind<Retry>().to(NoRetry), bind<Retry>().for(Importer).to(Backoff)])
    const importer = await injector.get(Importer)
    expect([importer.retry.times, importer.later().times, (await injector.get(Exporter)).retry.times]).toEqual([
      5, 5, 0,
    ])
  })

  it('serves one parameter, by name or position', async () => {
    const lease = await get(
      [
        bind<number>().for(Lease, 'ttl').toValue(60),
        bind<number>().for(Lease, 1).toValue(5),
        bind<() => string>()
          .for(Lease, 'onEnd')
          .toValue(() => 'end'),
      ],
      Lease,
    )
    expect([lease.ttl, lease.grace, lease.onEnd()]).toEqual([60, 5, 'end'])
  })

  it('takes a name and a position for the same parameter', async () => {
    const twice = [bind<number>().for(Lease, 'ttl').toValue(1), bind<number>().for(Lease, 0).toValue(2)]
    expect(await codesOf(createInjector(twice))).toEqual(['duplicate-binding'])
    expect(await codesOf(createInjector(bind<string>().for(Lease, 'ttl').toValue('1')))).toEqual(['wrong-type'])
  })

  it('lets a default yield to any ordinary binding, in any layer or order', async () => {
    const fallback = bind<Retry>().asDefault().to(NoRetry)
    for (const modules of [
      [fallback, retries(1)],
      [retries(1), fallback],
      override(retries(1)).with(fallback),
      override(fallback).with(retries(1)),
    ]) {
      expect((await get(modules, Exporter)).retry.times).toBe(1)
    }
    expect((await get(fallback, Exporter)).retry.times).toBe(0)
  })

  it('is immutable, and counts once however often it is included', async () => {
    const start = bind<Retry>()
    const list = [start.to(Backoff)]
    const module = defineModule('retry', list)
    list.push(start.to(NoRetry))
    expect((await get([module, [module]], Exporter)).retry.times).toBe(5)
  })

  it('sees a change to a bare array', async () => {
    const modules = [retries(1)]
    await get(modules, Exporter)
    modules[0] = retries(2)
    expect((await get(modules, Exporter)).retry.times).toBe(2)
  })

  it.each([
    () => bind(Backoff).toValue(new Backoff()).to(Backoff),
    () => bind(Backoff).in('request'),
    () => bind(Backoff).intoList().asDefault(),
    () => bind(Backoff).for('Lease'),
    () => bind(Backoff).onStop('close'),
  ])('refuses a chain that makes no sense (%#)', async chain => {
    expect(await codesOf(chain)).toEqual(['invalid-binding'])
  })
})

describe('override', () => {
  it('lets the outermost layer win, key by key', async () => {
    const base = [retries(1), bind('kept').toValue('base')]
    const injector = await createInjector(override(override(base).with(retries(2))).with(retries(3)))
    expect([(await injector.get(Exporter)).retry.times, await injector.get('kept')]).toEqual([3, 'base'])
    expect((await get(override(base).with(retries(2)).with(base), Exporter)).retry.times).toBe(1)
  })

  it('neither builds nor checks what it replaced', async () => {
    const base = bind<Retry>()
      .in('eager')
      .toFactory((missing: number) => ({ times: missing }))
    expect((await get(override(base).with(retries(2)), Exporter)).retry.times).toBe(2)
  })

  it('is one layer with its neighbours', async () => {
    expect(await codesOf(createInjector([override(retries(1)).with(retries(2)), retries(3)]))).toEqual([
      'duplicate-binding',
    ])
  })

  it('with strict, refuses only what replaces nothing', async () => {
    await createInjector(override(retries(1)).with(retries(2), { strict: true }))
    const strict = override(retries(1)).with([retries(2), bind('typo').toValue(1)], { strict: true })
    expect(await codesOf(createInjector(strict))).toEqual(['replaces-nothing'])
  })
})

describe('bridge', () => {
  it('chains, gives the same object, and follows an override of its source', async () => {
    const base = [bridge('a').to('b'), bridge('b').to(key<Retry>()), retries(1)]
    const injector = await createInjector(override(base).with(bind<Retry>().to(Backoff)))
    expect(await injector.get('a')).toBe(await injector.get(Backoff))
  })

  it('has no scope of its own', async () => {
    const injector = await createInjector([bridge('a').to(Backoff), bind(Backoff).in('transient')])
    expect(await injector.get('a')).not.toBe(await injector.get('a'))
  })

  it("takes another container's object, and neither starts nor stops it", async () => {
    const events = []
    const theirs = { times: 9, postConstruct: () => events.push('start'), preDestroy: () => events.push('stop') }
    const injector = await createInjector([
      bridge(Backoff).from(new Map([[Backoff, theirs]])),
      bridge<Retry>().from({ resolve: async name => ({ retry: theirs })[name] }, 'retry'),
      bind('again').toFactory((retry: Retry) => retry),
    ])
    expect([await injector.get(Backoff), await injector.get('again')]).toEqual([theirs, theirs])
    await injector.shutdown()
    expect(events).toEqual([])
  })

  it('refuses a container that lacks the key, a non-container and a key that no container knows', async () => {
    expect((await failureOf(get(bridge(Backoff).from(new Map()), Backoff))).message).toContain(
      'the container of Backoff gave undefined',
    )
    expect(await codesOf(() => bridge(Backoff).from({}))).toEqual(['invalid-binding'])
    expect(await codesOf(() => bridge<Retry>().from(new Map()))).toEqual(['invalid-binding'])
  })
})
