import {
  bind,
  createInjector,
  decorate,
  describe,
  expect,
  harness,
  intercept,
  plainIt as it,
  key,
  type Mocked,
  override,
  token,
} from '#runner'

interface Greeter {
  greet(): string
}
class Hello implements Greeter {
  greet() {
    return 'hello'
  }
}
class Mark {
  text = '!'
}
class Lobby {
  constructor(readonly greeter: Greeter) {}
}
const append = text => decorate<Greeter>(inner => ({ greet: () => inner.greet() + text }))

describe('decorate', () => {
  it('wraps in the order declared, the first innermost, and stays when the key is overridden', async () => {
    const base = [append('1'), bind<Greeter>().to(Hello), append('2')]
    const injector = await createInjector(
      override(base).with([bind<Greeter>().toValue({ greet: () => 'hi' }), append('3')]),
    )
    expect((await injector.get(Lobby)).greeter.greet()).toBe('hi123')
    expect(await injector.get(key<Greeter>())).toBe((await injector.get(Lobby)).greeter)
  })

  it('injects the other parameters, typed or listed', async () => {
    const injector = await createInjector([
      decorate<Hello>((inner: Hello, mark: Mark) => ({ greet: () => inner.greet() + mark.text })),
      decorate(Hello, [Mark], async (inner, mark) => ({ greet: () => inner.greet() + mark.text })),
    ])
    expect((await injector.get(Hello)).greet()).toBe('hello!!')
  })

  it('has the lifetime of what it wraps', async () => {
    const injector = await createInjector([bind<Greeter>().in('transient').to(Hello), append('1')])
    expect(await injector.get(key<Greeter>())).not.toBe(await injector.get(key<Greeter>()))
  })

  it.each([
    ['itself', inner => inner],
    ['a proxy', inner => new Proxy(inner, {})],
    ['an heir', inner => Object.create(inner)],
    ['a copy', inner => ({ ...inner })],
  ])('stops an object once if it is wrapped in %s', async (_, wrap) => {
    let stops = 0
    const injector = await createInjector([
      bind('a').toFactory(() => ({ preDestroy: () => stops++ })),
      decorate('a', [], wrap),
    ])
    await injector.get('a')
    await injector.shutdown()
    expect(stops).toBe(1)
  })

  harness({ modules: append('!') }).it(
    'gives the test the bare mock, and consumers the decorated one',
    (lobby: Lobby, greeter: Mocked<Greeter>) => {
      expect(lobby.greeter.greet()).toBe('!')
      expect(greeter.greet).toHaveBeenCalledTimes(1)
    },
  )
})

describe('intercept', () => {
  class Ledger {
    #entries = []
    get size() {
      return this.#entries.length
    }
    async save(entry) {
      return this.#entries.push(entry)
    }
    saveAll(entries) {
      return entries.map(entry => this.#entries.push(entry))
    }
    read() {
      return this.#entries
    }
    itself() {
      return this
    }
  }
  class Log {
    lines = []
  }

  it('nests in the order declared, on matching methods of a class with private fields', async () => {
    const logging = name =>
      intercept({ key: Ledger, method: /^save/g }, async (call, log: Log) => {
        log.lines.push(`${name} ${call.method}(${call.args})`)
        const result = await call.proceed()
        log.lines.push(`${name} done`)
        return result
      })
    const injector = await createInjector([logging('outer'), logging('inner')])
    const ledger = await injector.get(Ledger)
    expect([await ledger.save('a'), await ledger.itself().save('b'), ledger.read(), ledger.size]).toEqual([
      1,
      2,
      ['a', 'b'],
      2,
    ])
    expect(ledger).toBeInstanceOf(Ledger)
    expect((await injector.get(Log)).lines.slice(0, 5)).toEqual([
      'outer save(a)',
      'inner save(a)',
      'inner done',
      'outer done',
      'outer save(b)',
    ])
  })

  it('works on a frozen object from a factory, and passes on changed arguments', async () => {
    const Maths = token('maths')
    const injector = await createInjector([
      bind(Maths).toFactory(() => Object.freeze({ double: n => n * 2 })),
      intercept({ key: Maths, method: 'double' }, [Mark], (call, mark) => {
        call.args[0]++
        return call.proceed() + mark.text
      }),
    ])
    expect((await injector.get(Maths)).double(1)).toBe('4!')
  })

  harness({ modules: intercept({ key: key<Greeter>() }, call => `[${call.proceed()}]`) }).it(
    'works on a mock',
    (lobby: Lobby, greeter: Mocked<Greeter>) => {
      expect(lobby.greeter.greet()).toBe('[]')
      expect(greeter.greet).toHaveBeenCalledTimes(1)
    },
  )
})
