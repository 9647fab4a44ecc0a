import {
  bind,
  createInjector,
  describe,
  expect,
  harness,
  type Injector,
  key,
  type Mocked,
  mocked,
  type Named,
  type Provider,
  plainIt,
  privateModule,
} from '#runner'
import { Bag, type Bell, bellOf, Gong, InlineBag, Whole } from './bells.js'

const h = harness()
const { it } = h
const gong = bind<Bell>().to(Gong)

describe('a member of a bag', () => {
  const namesake = [gong, bind<Bell>().named('bell').toValue(bellOf('named'))]

  harness({ modules: namesake }).it(
    'is not picked by a Named binding that shares its name',
    (bag: Bag, inline: InlineBag) => {
      expect([bag.bell.ring(), inline.bell.ring()]).toEqual(['gong', 'gong'])
    },
  )

  plainIt('is not picked outside a harness either', async () => {
    expect((await (await createInjector(namesake)).get(InlineBag)).bell.ring()).toBe('gong')
  })

  harness({ modules: privateModule([gong, bind(Bag)], { expose: [Bag] }) }).it(
    "gets its private module's binding",
    (bag: Bag) => {
      expect(bag.bell.ring()).toBe('gong')
    },
  )

  it("gets its child injector's binding", async (injector: Injector) => {
    expect((await (await injector.child(gong)).get(Bag)).bell.ring()).toBe('gong')
  })

  interface Lazy {
    gong: Provider<Gong>
    bell: Provider<Bell>
  }
  class Idler {
    constructor(readonly deps: Lazy) {}
  }

  it("provides the test's own object", (idler: Idler, real: Gong, bell: Bell) => {
    expect(idler.deps.gong()).toBe(real)
    expect(idler.deps.bell()).toBe(bell)
  })

  class House {
    constructor(readonly deps: { front: Bell; back: Bell }) {}
  }

  it('has a mock of its own once the test picks it', (house: House, front: Mocked<Named<'front', Bell>>) => {
    expect(house.deps.front).toBe(front)
    expect(house.deps.back).not.toBe(front)
  })
})

describe('a member that closes a loop', () => {
  interface Hen {
    egg: Egg
    lay(): void
  }
  interface Egg {
    hen: Hen
    hatch(): void
  }
  interface Context {
    owner: Owner
  }
  class Owner {
    constructor(readonly context: Context) {}
  }

  it("is the test's mock", (hen: Mocked<Hen>, egg: Mocked<Egg>) => {
    expect(hen.egg).toBe(egg)
    expect(egg.hen).toBe(hen)
  })

  it("is the test's subject", (owner: Owner) => {
    expect(owner.context.owner).toBe(owner)
  })
})

describe('a mock that is asked for after a bag was built', () => {
  plainIt('is the member, if that has not been read', async () => {
    const injector = await h.start()
    const bag = await injector.get(Bag)
    const whole = await injector.get(Whole)
    const bell = await injector.get(mocked(key<Bell>()))
    expect(bag.bell).toBe(bell)
    expect(whole.bell).toBe(bell)
  })

  plainIt('is refused if the member and a parameter already differ', async () => {
    const injector = await h.start()
    const { bell } = await injector.get(Bag)
    expect((await injector.get(Whole)).bell).not.toBe(bell)
    await expect(injector.get(mocked(key<Bell>()))).rejects.toThrow('[planned-otherwise]')
  })

  interface Sparse {
    bell?: Bell
  }
  class Hut {
    constructor(readonly deps: Sparse) {}
  }

  plainIt('is an optional member too', async () => {
    const injector = await h.start()
    const hut = await injector.get(Hut)
    const bell = await injector.get(mocked(key<Bell>()))
    expect(hut.deps.bell).toBe(bell)
  })
})

describe('a default', () => {
  interface Options {
    port: number
    bell?: Bell
  }
  class Server {
    constructor(readonly options: Options = { port: 80 }) {}
  }
  const unrelated = [gong, bind<number>().named('port').toValue(5)]

  harness({ modules: unrelated }).it("stays although a member's type or name is bound", (server: Server) => {
    expect(server.options).toEqual({ port: 80 })
  })

  plainIt('stays outside a harness too', async () => {
    expect((await (await createInjector(unrelated)).get(Server)).options).toEqual({ port: 80 })
  })

  class Poller {
    static inject = ['timeout'] as const
    constructor(readonly timeout: number = 30) {}
  }

  harness({ modules: bind<number>().toValue(8080) }).it(
    'behind a token stays although its primitive is bound',
    (poller: Poller) => {
      expect(poller.timeout).toBe(30)
    },
  )

  const noHooks = {}
  class Hooked {
    constructor(readonly hooks: Partial<Bell> = noHooks) {}
  }

  it('stays if all its methods are optional', (hooked: Hooked) => {
    expect(hooked.hooks).toBe(noHooks)
  })
})
