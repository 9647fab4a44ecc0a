import {
  bind,
  bindMock,
  bridge,
  createInjector,
  decorate,
  describe,
  expect,
  harness,
  intercept,
  key,
  listOf,
  type Mocked,
  plainIt,
  type Spied,
} from '#runner'
import { Alias, Bag, type Bell, bellOf, Door, Gong, Part, type Ring, Whole } from './bells.js'

const { it } = harness()
const gong = bind<Bell>().to(Gong)

describe('a part of a service', () => {
  it("is the test's mock of the whole, beside a token", (door: Door, part: Part, bell: Mocked<Bell>) => {
    expect(door.bell).toBe(bell)
    expect(part.bell).toBe(bell)
  })

  harness({ modules: gong }).it('as Mocked, beats a binding of the whole', (whole: Whole, ring: Mocked<Ring>) => {
    expect(whole.bell).toBe(ring)
  })

  harness({ modules: gong, overrides: bindMock<Ring>({ ring: () => 'stub' }) }).it(
    'as a bindMock, beats a lower binding of the whole',
    (whole: Whole, part: Part, alias: Alias) => {
      expect([whole, part, alias].map(each => each.bell.ring())).toEqual(['stub', 'stub', 'stub'])
    },
  )

  harness({ modules: bindMock<Ring>({ ring: () => 'stub' }) }).it(
    "as a bindMock, is the test's mock of the whole",
    (alias: Alias, bell: Mocked<Bell>) => {
      expect(alias.bell).toBe(bell)
      expect(bell.ring()).toBe('stub')
    },
  )

  const ring = bind<Ring>().toValue(bellOf('part'))

  harness({ modules: ring }).it('is bound by its alias too', (part: Part) => {
    expect(part.bell.ring()).toBe('part')
  })

  class Echo {
    constructor(readonly inner: Ring) {}
    ring() {
      return `echo of ${this.inner.ring()}`
    }
    mute() {}
  }

  harness({ modules: ring, overrides: bind<Bell>().to(Echo) }).it(
    'keeps its binding inside a higher binding of the whole',
    (whole: Whole) => {
      expect(whole.bell.ring()).toBe('echo of part')
    },
  )

  harness({ modules: ring, overrides: bridge<Bell>().to(key<Ring>()) }).it(
    'may be what the whole is bridged to',
    (whole: Whole) => {
      expect(whole.bell.ring()).toBe('part')
    },
  )
})

describe('a part of a plain class', () => {
  class Striker {
    constructor(readonly gong: Pick<Gong, 'ring'>) {}
  }
  class Temple {
    constructor(readonly gong: Gong) {}
  }

  it('is a mock if nothing has the whole', (striker: Striker) => {
    striker.gong.ring()
    expect(striker.gong.ring).toHaveBeenCalledTimes(1)
  })

  it('is the real one that the graph has', (striker: Striker, temple: Temple) => {
    expect(temple.gong.ring()).toBe('gong')
    expect(striker.gong).toBe(temple.gong)
  })

  it('as Spied, is what a consumer of the whole gets', (temple: Temple, spy: Spied<Pick<Gong, 'ring'>>) => {
    expect(temple.gong.ring()).toBe('gong')
    expect(spy.ring).toHaveBeenCalledTimes(1)
  })
})

describe('a token with a binding of its own', () => {
  const door = bind('door').toValue(bellOf('door'))
  const louder = decorate<Bell>((bell: Bell) => bellOf(`loud ${bell.ring()}`))

  harness({ modules: [door, louder] }).it("is left alone by its type's decorator", (subject: Door) => {
    expect(subject.bell.ring()).toBe('door')
  })

  plainIt('is left alone outside a harness too', async () => {
    expect((await (await createInjector([door, louder])).get(Door)).bell.ring()).toBe('door')
  })

  harness({ modules: [door, decorate<Bell>((_: Bell, other: Door) => other.bell)] }).it(
    "may be needed by its type's decorator",
    (whole: Whole) => {
      expect(whole.bell.ring()).toBe('door')
    },
  )

  harness({ modules: [bind('door').asDefault().toValue(bellOf('door')), gong] }).it(
    "beats its type's binding even as a default",
    (subject: Door) => {
      expect(subject.bell.ring()).toBe('door')
    },
  )
})

describe('a class that is used as a token', () => {
  class Temple {
    static inject = [Gong] as const
    constructor(readonly bell: Bell) {}
  }
  class Monk {
    constructor(readonly gong: Gong) {}
  }

  harness({ modules: bind<Bell>().toValue(bellOf('other')) }).it(
    'is built although its declared type is bound',
    (temple: Temple, monk: Monk, real: Gong) => {
      expect(real).toBeInstanceOf(Gong)
      expect(temple.bell).toBe(real)
      expect(monk.gong).toBe(real)
    },
  )

  harness({ modules: intercept({ key: key<Bell>() }, () => 'intercepted') }).it(
    "does not pass its declared type's interceptor to the class's other consumers",
    (_: Temple, monk: Monk) => {
      expect(monk.gong.ring()).toBe('gong')
    },
  )
})

describe('a token that is declared with two types', () => {
  interface Lamp {
    flash(): void
  }
  class GongDoor {
    static inject = ['door'] as const
    constructor(readonly bell: Gong) {}
  }
  class LampDoor {
    static inject = ['door'] as const
    constructor(readonly lamp: Lamp) {}
  }

  harness({ autoMock: 'interfaces' }).it('gives one object', (door: Door, other: GongDoor) => {
    expect(door.bell).toBeInstanceOf(Gong)
    expect(other.bell).toBe(door.bell)
  })

  it('is real if the test asks for its class', (door: Door, other: GongDoor, real: Gong) => {
    expect(real.ring()).toBe('gong')
    expect(door.bell).toBe(real)
    expect(other.bell).toBe(real)
  })

  it('has the members of the type that the test names', (_: LampDoor, door: Door, bell: Mocked<Bell>) => {
    bell.ring.mockReturnValue('stub')
    expect(door.bell.ring()).toBe('stub')
  })
})

describe('a list behind a token', () => {
  class Tower {
    static inject = [listOf('bells')] as const
    constructor(readonly bells: Bell[]) {}
  }
  class Steeple {
    static inject = ['bells'] as const
    constructor(readonly bells: Bell[]) {}
  }
  const contributed = bind('bells').intoList().to(Gong)

  harness({ modules: [contributed, bind<Bell>().intoList().to(Gong)] }).it(
    'has a class once that is contributed to the token and to the type',
    (tower: Tower) => {
      expect(tower.bells.map(bell => bell.ring())).toEqual(['gong'])
    },
  )

  harness({ modules: [contributed, bind<Bell[]>().toValue([bellOf('other')])] }).it(
    "prefers the token's contributions to a binding of the list's type",
    (tower: Tower, steeple: Steeple) => {
      expect([...tower.bells, ...steeple.bells].map(bell => bell.ring())).toEqual(['gong', 'gong'])
    },
  )
})

describe('two spellings and one token', () => {
  class PartDoor {
    static inject = ['door'] as const
    constructor(readonly bell: Ring) {}
  }

  it('are not ambiguous', (door: PartDoor, bag: Bag, ring: Mocked<Ring>) => {
    expect(door.bell).toBe(ring)
    expect(bag.bell).toBe(ring)
  })
})

describe('a token that is declared as a service and as a part of it', () => {
  class Knocker {
    static inject = ['door'] as const
    constructor(readonly bell: Ring) {}
  }
  const ring = { ring: () => 'only rings' }
  const withPart = harness({ modules: bind<Ring>().toValue(ring) })

  withPart.it('gives a real part to the consumer of the part alone', (knocker: Knocker, door: Door) => {
    expect(knocker.bell).toBe(ring)
    expect(typeof door.bell.mute).toBe('function')
  })

  withPart.it('whichever comes first', (door: Door, knocker: Knocker) => {
    expect(knocker.bell).toBe(ring)
    expect(typeof door.bell.mute).toBe('function')
  })

  harness({ modules: bindMock<Ring>() }).it('gives the mock of a part to both', (knocker: Knocker, door: Door) => {
    expect(knocker.bell).toBe(door.bell)
  })

  harness({ modules: gong }).it('gives the whole to both', (knocker: Knocker, door: Door) => {
    expect([knocker.bell === door.bell, door.bell.ring()]).toEqual([true, 'gong'])
  })
})
