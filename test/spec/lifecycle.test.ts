import {
  afterEach,
  beforeEach,
  bind,
  createInjector,
  describe,
  expect,
  HealthCheck,
  HealthIndicator,
  harness,
  plainIt as it,
  LifecycleListener,
  mock,
  runner,
  ShutdownSignal,
} from '#runner'
import { codesOf, failureOf, pause } from './faults.js'

let events = []
beforeEach(() => {
  events = []
})
afterEach(() => {
  runner.useRealTimers()
})

const tracked = name => ({
  postConstruct: async () => {
    await pause()
    events.push(`start ${name}`)
  },
  preDestroy: async () => {
    await pause()
    events.push(`stop ${name}`)
  },
})
const part = (name, needs = [], more = {}) => bind(name).toFactory(needs, () => ({ ...tracked(name), ...more }))
const fail = thrown => () => {
  throw thrown
}

describe('starting and stopping', () => {
  it('starts dependencies first and stops in reverse, transients too', async () => {
    const injector = await createInjector([
      part('a', ['b', 't']).in('eager'),
      part('b', ['t']),
      part('t').in('transient'),
    ])
    expect(injector.state).toBe('running')
    await injector.shutdown()
    expect(events.join()).toBe('start t,start b,start t,start a,stop a,stop t,stop b,stop t')
  })

  it("runs the object's hook before the binding's, and only the most specific stop hook", async () => {
    const disposable = name => ({
      [Symbol.asyncDispose]: () => events.push(`async ${name}`),
      [Symbol.dispose]: () => events.push(`sync ${name}`),
    })
    const injector = await createInjector([
      part('a', [], disposable('a'))
        .onStart(() => events.push('onStart a'))
        .onStop(() => events.push('onStop a')),
      part('b', [], disposable('b')),
      bind('c').toFactory(() => disposable('c')),
      bind('d').toFactory(() => ({ [Symbol.dispose]: () => events.push('sync d') })),
    ])
    await injector.invoke(['a', 'b', 'c', 'd'], () => {})
    await injector[Symbol.asyncDispose]()
    expect(events).toEqual(['start a', 'onStart a', 'start b', 'sync d', 'async c', 'stop b', 'onStop a'])
  })

  it('starts and stops an object once under several keys, in its first place', async () => {
    class Pool {
      postConstruct() {
        events.push('start pool')
      }
    }
    const injector = await createInjector([
      part('user', [Pool]),
      bind('alias')
        .to(Pool)
        .onStop(() => events.push('stop pool')),
      bind('again').toFactory([Pool], pool => pool),
    ])
    await injector.invoke(['user', 'alias', 'again'], () => {})
    await injector.shutdown()
    expect(events).toEqual(['start pool', 'start user', 'stop user', 'stop pool'])
  })

  it('leaves alone what it did not make unless the binding has hooks, and a mock in any case', async () => {
    const double = mock<{ postConstruct(): void; preDestroy(): void }>()
    const injector = await createInjector([
      bind('a').toValue(tracked('a')),
      bind('b')
        .toValue(tracked('b'))
        .onStop(() => events.push('onStop b')),
      bind('c')
        .toFactory(() => double)
        .onStop(() => events.push('onStop c')),
    ])
    await injector.invoke(['a', 'b', 'c'], () => {})
    await injector.shutdown()
    expect(events).toEqual(['onStop b'])
    expect(double.postConstruct).not.toHaveBeenCalled()
    expect(double.preDestroy).not.toHaveBeenCalled()
  })

  harness({ lifecycle: false, modules: part('a').onStart(() => events.push('onStart')) }).it(
    'runs only the hooks of bindings with lifecycle: false',
    ['a'],
    () => {
      expect(events).toEqual(['onStart'])
    },
  )

  it('stops what had started when a start fails, and reports both', async () => {
    const error = await failureOf(
      createInjector([
        part('a'),
        part('b', ['a'], { preDestroy: fail('stuck') }),
        part('c', ['b'], { postConstruct: fail(404) }).in('eager'),
      ]),
    )
    expect(events).toEqual(['start a', 'start b', 'stop a'])
    expect(error.faults.map(({ code, cause }) => [code, cause])).toEqual([
      ['start-failed', 404],
      ['stop-failed', 'stuck'],
    ])
  })

  it('is not held back by a stop that throws or never ends, even under fake timers', async () => {
    const modules = [
      bind('a')
        .toFactory(() => ({}))
        .onStop(() => events.push('stop a')),
      part('b', ['a']).onStop(() => new Promise(() => {})),
      part('c', ['b']).onStop(fail(null)),
    ]
    const injector = await createInjector(modules, { stopTimeout: 20 })
    await injector.get('c')
    runner.useFakeTimers()
    const error = await failureOf(injector.shutdown())
    expect(error.faults.map(fault => fault.problem)).toEqual([
      "'c' failed to stop: null",
      "'b' did not stop within 20 ms",
    ])
    expect(events.at(-1)).toBe('stop a')
  })

  it('shuts down once, and refuses use afterwards', async () => {
    const injector = await createInjector(part('a').in('eager'))
    const both = Promise.all([injector.shutdown(), injector.shutdown(), injector.terminated])
    expect(injector.state).toBe('stopping')
    await both
    expect([events, injector.state]).toEqual([['start a', 'stop a'], 'stopped'])
    for (const use of [() => injector.get('a'), () => injector.getSync('a'), () => injector.child([])])
      expect(await codesOf(use)).toEqual(['stopped'])
  })

  it('stops an object that was still being built, before its dependencies, and builds no more', async () => {
    const injector = await createInjector([part('a').in('eager'), part('b', ['a']), part('c', ['b'])])
    const asking = codesOf(injector.get('c'))
    await injector.shutdown()
    expect([events.join(), await asking]).toEqual(['start a,start b,stop b,stop a', ['stopped']])
  })

  it('names a build that outlasts the wait, and stops its object when it comes', async () => {
    let arrive = _ => {}
    const slow = bind('slow')
      .toFactory(
        () =>
          new Promise(resolve => {
            arrive = resolve
          }),
      )
      .onStop(() => events.push('stop slow'))
    const injector = await createInjector(slow, { stopTimeout: 10 })
    const asking = injector.get('slow')
    expect((await failureOf(injector.shutdown())).message).toContain(
      "'slow' was still being built 10 ms after shutdown began",
    )
    arrive({})
    await asking
    expect(events).toEqual(['stop slow'])
  })
})

describe('listeners and the shutdown signal', () => {
  const listener = bind(LifecycleListener)
    .intoList()
    .toValue({
      onStarted: () => events.push('started'),
      onStopped: error => events.push(`stopped ${error?.code}`),
    })

  it('tells listeners after the start and after the stop', async () => {
    const injector = await createInjector([part('a').in('eager'), listener])
    void injector.invoke((signal: ShutdownSignal) => signal.shutdown())
    await injector.terminated
    expect(events).toEqual(['start a', 'started', 'stop a', 'stopped undefined'])
  })

  it('tells them what ended the start', async () => {
    await failureOf(createInjector([bind('a').in('eager').toFactory(fail('no')), listener]))
    expect(events).toEqual(['stopped construction-failed'])
  })

  it('rejects terminated with what went wrong in stopping', async () => {
    const injector = await createInjector([part('a').in('eager').onStop(fail('no')), listener])
    void (await injector.get(ShutdownSignal)).shutdown()
    expect([await codesOf(injector.terminated), events.at(-1)]).toEqual([['stop-failed'], 'stopped stop-failed'])
  })
})

describe('health', () => {
  const indicator = (name, check) => bind(HealthIndicator).intoList().toValue({ name, check })

  it('goes from starting through healthy and unhealthy to out-of-service', async () => {
    let isUp = true
    const probe = bind('probe')
      .in('eager')
      .toFactory(async (health: HealthCheck) => (await health.check()).status)
    const injector = await createInjector([probe, indicator('db', async () => isUp)])
    const health = await injector.get(HealthCheck)
    const statuses = [await injector.get('probe'), (await health.check()).status]
    isUp = false
    statuses.push((await health.check()).status)
    await injector.shutdown()
    expect([...statuses, (await health.check()).status]).toEqual(['starting', 'healthy', 'unhealthy', 'out-of-service'])
  })

  it('takes an indicator that throws or hangs for unhealthy', async () => {
    const injector = await createInjector([
      indicator('ok', () => true),
      indicator('throws', fail('no')),
      indicator('hangs', () => new Promise(() => {})),
    ])
    const { indicators } = await (await injector.get(HealthCheck)).check({ timeout: 10 })
    expect(indicators.map(({ name, healthy }) => [name, healthy])).toEqual([
      ['ok', true],
      ['throws', false],
      ['hangs', false],
    ])
  })

  let checks = 0
  harness({ waitUntilHealthy: true, modules: indicator('slow', () => ++checks >= 3) }).it('makes the body wait', () => {
    expect(checks).toBe(3)
  })
})
