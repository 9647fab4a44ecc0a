import {
  bind,
  bindSpy,
  bridge,
  createInjector,
  decorate,
  describe,
  expect,
  harness,
  plainIt as it,
  key,
  listOf,
  type Mocked,
  type Named,
  named,
  override,
  privateModule,
  type Spied,
} from '#runner'
import { codesOf, messageOf } from './faults.js'

interface Foot {
  side(): string
}
interface Motor {
  turn(): void
}
class Oil {}
class Knee {
  constructor(
    readonly foot: Foot,
    readonly oil: Oil,
  ) {}
}
class Leg {
  constructor(
    readonly knee: Knee,
    readonly motor?: Motor,
  ) {}
}
class Robot {
  constructor(
    readonly left: Named<'left', Leg>,
    readonly right: Named<'right', Leg>,
  ) {}
}

const foot = side => bind<Foot>().toValue({ side: () => side })
const leg = side => privateModule([foot(side), bind(Leg).named(side)], { expose: [named(side, Leg)] })
const sideOf = (one: Leg) => one.knee.foot.side()

describe('private modules', () => {
  it('builds two trees, sharing only what would be the same', async () => {
    const injector = await createInjector([leg('left'), leg('right')])
    const { left, right } = await injector.get(Robot)
    expect([sideOf(left), sideOf(right)]).toEqual(['left', 'right'])
    expect(left.knee.oil).toBe(right.knee.oil)
    expect(left.knee.oil).toBe(await injector.get(Oil))
  })

  it('hides its keys, and says so', async () => {
    const injector = await createInjector(leg('left'))
    expect(await messageOf(injector.get(Knee))).toContain('A private module hides the binding at <place>.')
  })

  it('nests, sees its parent and shadows it', async () => {
    const outer = privateModule([foot('middle'), leg('left'), bind(Leg).named('right')], {
      expose: [named('left', Leg), named('right', Leg)],
    })
    const injector = await createInjector([foot('top'), outer])
    const { left, right } = await injector.get(Robot)
    expect([sideOf(left), sideOf(right), sideOf(await injector.get(Leg))]).toEqual(['left', 'middle', 'top'])
  })

  it('keeps a class outside if all that it needs is exposed', async () => {
    const injector = await createInjector(privateModule([foot('only'), bind(Leg)], { expose: [Leg, key<Foot>()] }))
    expect((await injector.get(Leg)).knee).toBe(await injector.get(Knee))
  })

  it('looks a bridge up inside first, and takes a bridge to itself for the outer key', async () => {
    const injector = await createInjector([
      bind('a').toValue('outer a'),
      bind('b').toValue('outer b'),
      privateModule([bind('a').toValue('inner a'), bridge('b').to('b'), bridge('x').to('a'), bridge('y').to('b')], {
        expose: ['x', 'y'],
      }),
    ])
    expect([await injector.get('x'), await injector.get('y')]).toEqual(['inner a', 'outer b'])
  })

  it('contributes to an outer list only by exposing it', async () => {
    const contributing = (side, expose) => privateModule([foot(side), bind(Leg).intoList()], { expose })
    const injector = await createInjector([
      contributing('a', [listOf(Leg)]),
      contributing('b', []),
      contributing('c', [listOf(Leg)]),
    ])
    expect((await injector.get(listOf(Leg))).map(sideOf)).toEqual(['a', 'c'])
  })

  it('gives an exposed key the decorators of both sides, inside and out', async () => {
    const mark = text => decorate<Foot>(inner => ({ side: () => `${inner.side()} ${text}` }))
    const injector = await createInjector([
      mark('outer'),
      privateModule([foot('foot'), mark('inner'), bind(Leg)], { expose: [Leg, key<Foot>()] }),
    ])
    expect((await injector.get(key<Foot>())).side()).toBe('foot inner outer')
    expect((await injector.get(Leg)).knee.foot).toBe(await injector.get(key<Foot>()))
  })
})

describe('overriding a private module', () => {
  const left = named('left', Leg)

  it('reaches a hidden key, with a binding or a decorator', async () => {
    expect(
      sideOf(await (await createInjector(override(leg('left')).with(foot('fake'), { strict: true }))).get(left)),
    ).toBe('fake')
    const decorated = override(leg('left')).with(decorate<Foot>(inner => ({ side: () => `${inner.side()}!` })))
    expect(sideOf(await (await createInjector(decorated)).get(left))).toBe('left!')
  })

  it('replaces an exposed key for those inside too', async () => {
    const module = privateModule([foot('real'), bind(Leg)], { expose: [Leg, key<Foot>()] })
    expect(sideOf(await (await createInjector(override(module).with(foot('fake')))).get(Leg))).toBe('fake')
  })

  it('leaves a key alone that shadows a visible one', async () => {
    const injector = await createInjector(override([foot('top'), leg('left')]).with(foot('fake')))
    expect([sideOf(await injector.get(Leg)), sideOf(await injector.get(left))]).toEqual(['fake', 'left'])
  })

  it('refuses a key that several hide, but can override each', async () => {
    expect(await codesOf(createInjector(override([leg('left'), leg('right')]).with(foot('fake'))))).toEqual([
      'ambiguous-override',
    ])
    const robot = await (await createInjector([override(leg('left')).with(foot('fake')), leg('right')])).get(Robot)
    expect([sideOf(robot.left), sideOf(robot.right)]).toEqual(['fake', 'right'])
  })
})

describe('private modules under the harness', () => {
  const h = harness({ modules: [leg('left'), leg('right')] })

  h.it('shares one mock between them', (robot: Robot, motor: Mocked<Motor>) => {
    expect(robot.left.motor).toBe(motor)
    expect(robot.right.motor).toBe(motor)
  })

  h.it('never lets an automatic mock collide with a private binding', (outside: Leg, robot: Robot) => {
    expect([sideOf(outside), sideOf(robot.left), sideOf(robot.right)]).toEqual(['', 'left', 'right'])
  })

  h.it('mocks a hidden key everywhere when asked', (robot: Robot, mock: Mocked<Foot>) => {
    expect(robot.left.knee.foot).toBe(mock)
    expect(robot.right.knee.foot).toBe(mock)
  })

  const one = harness({ modules: leg('left') })

  one.it('spies on a hidden binding', (left: Named<'left', Leg>, spy: Spied<Foot>) => {
    expect(sideOf(left)).toBe('left')
    expect(spy.side).toHaveBeenCalledTimes(1)
  })

  one.it.with(bindSpy<Foot>())('binds a spy to a hidden key', (left: Named<'left', Leg>) => {
    sideOf(left)
    expect(left.knee.foot.side).toHaveBeenCalledTimes(1)
  })
})
