import {
  type All,
  afterAll,
  all,
  bind,
  createInjector,
  describe,
  expect,
  harness,
  plainIt as it,
  type Mocked,
  type Named,
  override,
  token,
} from '#runner'
import { codesOf } from './faults.js'

interface Rule {
  name(): string
}
class Vat implements Rule {
  name() {
    return 'vat'
  }
}
class Duty implements Rule {
  name() {
    return 'duty'
  }
}
class AllRules implements Rule {
  constructor(private rules: readonly Rule[]) {}
  name() {
    return this.rules.map(rule => rule.name()).join('+')
  }
}
const rule = name => ({ name: () => name })
const listed = [bind<Rule>().intoList().to(Vat), bind<Rule>().intoList().to(Duty)]

describe('lists, sets and maps', () => {
  it('keeps the order, and lets a composite hold the others', async () => {
    const injector = await createInjector([listed, bind<Rule>().to(AllRules), listed])
    await injector.invoke((composite: Rule, list: Rule[], set: ReadonlySet<Rule>, vat: Vat) => {
      expect(composite.name()).toBe('vat+duty')
      expect([...set]).toEqual(list)
      expect(list[0]).toBe(vat)
    })
  })

  it('adds up lists and replaces map entries by name across layers', async () => {
    const entry = (name, value) => bind<Rule>().intoMap(name).toValue(rule(value))
    const injector = await createInjector(
      override([listed, entry('a', 'old'), entry('__proto__', 'b')]).with([
        bind<Rule>().intoList().toValue(rule('tip')),
        entry('a', 'new'),
      ]),
    )
    await injector.invoke((list: AllRules, map: ReadonlyMap<string, Rule>) => {
      expect(list.name()).toBe('vat+duty+tip')
      expect([...map].map(([name, each]) => `${name}=${each.name()}`)).toEqual(['a=new', '__proto__=b'])
    })
  })

  it('keeps a named list apart', async () => {
    const injector = await createInjector([listed, bind<Rule>().named('eu').intoList().to(Vat)])
    expect(await injector.invoke((eu: Named<'eu', Rule[]>, plain: Rule[]) => [eu.length, plain.length])).toEqual([1, 2])
  })

  it('lets an override bind a list whole, but not a neighbour', async () => {
    const whole = bind<Rule[]>().toValue([rule('only')])
    expect((await (await createInjector(override(listed).with(whole))).get(AllRules)).name()).toBe('only')
    expect(await codesOf(createInjector([listed, whole]))).toEqual(['duplicate-binding'])
  })

  harness({ modules: listed, allowUnused: true }).it(
    'leaves contributions alone when the type is mocked',
    (rules: AllRules, _: Mocked<Rule>) => {
      expect(rules.name()).toBe('vat+duty')
    },
  )
})

describe('All', () => {
  const Size = token<number>('size')
  const h = harness({
    modules: [
      listed,
      [1, 2].map(size => [bind(Size).intoList().toValue(size), bind<number>().named('size').intoList().toValue(size)]),
    ],
  })
  const runs = []
  const instances = new Set()
  const title = () => expect.getState().currentTestName.replace(/^All\W+/, '')

  h.it('typed', (one: All<Rule>, size: All<Named<'size', number>>, vat: Vat) => {
    runs.push(`${title()}: ${one.name()} ${size}`)
    expect(instances.has(vat)).toBe(false)
    instances.add(vat)
  })

  h.it.each(['row'])('explicit %s', [all(Size)], (row, size) => {
    expect(title()).toBe(`explicit ${row} [${size}]`)
    runs.push(size)
  })

  afterAll(() => {
    expect(runs).toEqual([
      'typed [Vat, 1]: vat 1',
      'typed [Vat, 2]: vat 2',
      'typed [Duty, 1]: duty 1',
      'typed [Duty, 2]: duty 2',
      1,
      2,
    ])
  })
})
