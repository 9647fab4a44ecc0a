import {
  type AsyncProvider,
  bind,
  createInjector,
  describe,
  expect,
  type Injected,
  InjigError,
  plainIt as it,
  type Provider,
} from '#runner'
import { codesOf, failureOf, pause } from './faults.js'

describe('cycles', () => {
  class Hen {
    egg!: Injected<Egg>
    sawEgg = false
    postConstruct() {
      this.sawEgg = this.egg.hen === this
    }
  }
  class Egg {
    constructor(readonly hen: Hen) {}
  }

  it.each([[Hen], [Egg]])('is broken by a field, from either end (%#)', async first => {
    const injector = await createInjector([])
    await injector.get(first)
    expect((await injector.get(Hen)).sawEgg).toBe(true)
  })

  it('is built once when both ends are asked for at the same time', async () => {
    class Left {
      right!: Injected<Right>
      constructor(readonly slow: Slow) {}
    }
    class Right {
      left!: Injected<Left>
      constructor(readonly slow: Slow) {}
    }
    class Slow {
      postConstruct() {
        return pause()
      }
    }
    const injector = await createInjector([])
    const [left, right] = await Promise.all([injector.get(Left), injector.get(Right)])
    expect([left.right === right, right.left === left]).toEqual([true, true])
  })

  it('is not broken by a field if nothing on it is kept', async () => {
    expect(await codesOf(createInjector([bind(Hen).in('transient'), bind(Egg).in('transient')]))).toEqual(['cycle'])
  })

  it('is broken by a provider, which a start hook may call', async () => {
    class A {
      b: B
      constructor(readonly provide: Provider<B>) {}
      postConstruct() {
        this.b = this.provide()
      }
    }
    class B {
      constructor(readonly a: A) {}
    }
    const a = await (await createInjector([])).get(A)
    expect(a.b.a).toBe(a)
  })

  it('fails, and does not hang, if a constructor or factory calls that provider', async () => {
    class A {
      constructor(b: Provider<B>) {
        b()
      }
    }
    class B {
      constructor(readonly a: A) {}
    }
    expect(await codesOf((await createInjector([])).get(A))).toEqual(['cycle'])
    const waiting = bind(A).toFactory(async (b: AsyncProvider<B>) => (await pause().then(b)).a)
    expect(await codesOf((await createInjector(waiting)).get(A))).toEqual(['cycle'])
  })
})

describe('getSync', () => {
  class Pool {}
  class Repo {
    constructor(
      readonly pool: Pool,
      readonly provide: Provider<Pool>,
    ) {}
  }

  it('builds what needs no waiting', async () => {
    expect((await createInjector([])).getSync(Repo).pool).toBeInstanceOf(Pool)
  })

  it('names the async form, and the build that it set off is neither repeated nor left running', async () => {
    const events = []
    const injector = await createInjector(
      bind(Pool)
        .toFactory(async () => ({ id: events.push('open') }))
        .onStop(() => events.push('close')),
    )
    expect((await failureOf(() => injector.getSync(Repo))).message).toMatch(
      /getSync cannot wait for Pool[\s\S]*await injector\.get/,
    )
    expect((await injector.get(Repo)).provide()).toBe(injector.getSync(Pool))
    await injector.shutdown()
    expect(events).toEqual(['open', 'close'])
  })

  it('reports at shutdown how such a build failed', async () => {
    const injector = await createInjector(bind(Pool).toFactory(() => Promise.reject(new Error('refused'))))
    expect((await failureOf(injector.invoke((pool: Provider<Pool>) => pool()))).message).toContain(
      'AsyncProvider<Pool>',
    )
    await pause()
    expect((await failureOf(injector.shutdown())).message).toContain('refused')
  })
})

describe('the injector', () => {
  it("keeps a user's error as the cause, and tries again when asked again", async () => {
    const cause = new RangeError('no')
    let attempts = 0
    class Flaky {
      constructor() {
        if (attempts++ === 0) throw cause
      }
    }
    const injector = await createInjector([])
    const error = await failureOf(injector.get(Flaky))
    expect([error instanceof InjigError, error.code, error.cause]).toEqual([true, 'construction-failed', cause])
    expect(await injector.get(Flaky)).toBeInstanceOf(Flaky)
  })

  it('builds nothing if anything is wrong, and is still usable afterwards', async () => {
    let built = 0
    class Fine {
      constructor() {
        built++
      }
    }
    class Broken {
      constructor(
        readonly fine: Fine,
        readonly a: number,
        readonly b: string,
      ) {}
    }
    const injector = await createInjector([])
    expect([await codesOf(injector.get(Broken)), built]).toEqual([['missing-binding', 'missing-binding'], 0])
    expect(await injector.get(Fine)).toBeInstanceOf(Fine)
  })

  it('refuses an option that it does not know', async () => {
    expect(await codesOf(createInjector([], { profile: ['a'] }))).toEqual(['invalid-option'])
    expect(await codesOf(createInjector([], { profiles: 'local' }))).toEqual(['invalid-option'])
  })

  it("describes its graph, in which users' text stays text", async () => {
    class Leaf {}
    class Root {
      static inject = [Leaf, '"] --> x\n%%', Leaf] as const
    }
    const injector = await createInjector(bind('"] --> x\n%%').toValue(1))
    await injector.get(Root)
    const description = injector.describe()
    expect(
      String(description)
        .replace(/[^\s(]+\.ts:\d+/g, '<place>')
        .replace(/[\d.]+ ms/g, '<time>')
        .split('\n'),
    ).toEqual([
      'Root  real (a class that was asked for, <place>, <time>)',
      '├─ Leaf  real (a class that nothing binds, <place>, <time>)',
      `├─ '"] --> x\\n%%'  real (bound to a value, <place>, <time>)`,
      '└─ Leaf  real (see above)',
    ])
    expect(description.toMermaid().split('\n').slice(0, 5)).toEqual([
      'flowchart LR',
      '  n0["Root<br/>real"]:::real',
      '  n1["#39;#34;#93; #45;#45;#62; x#92;n#37;#37;#39;<br/>real"]:::real',
      '  n2["Leaf<br/>real"]:::real',
      '  n0 --> n2',
    ])
  })
})
