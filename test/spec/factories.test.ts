import {
  bind,
  createInjector,
  describe,
  expect,
  type Factory,
  factoryOf,
  harness,
  InjectionPoint,
  plainIt as it,
  type Mocked,
  type Named,
  named,
  token,
} from '#runner'
import { codesOf } from './faults.js'

describe('Factory', () => {
  interface Bank {
    name(): string
  }
  interface Payable {
    cents: number
  }
  class Payment implements Payable {
    isStopped = false
    constructor(
      readonly bank: Bank,
      readonly cents: number,
      readonly note: string,
    ) {}
    preDestroy() {
      this.isStopped = true
    }
  }
  class Till {
    constructor(readonly pay: Factory<Payable, [cents: number, note: string]>) {}
  }
  const bank = bind<Bank>().toValue({ name: () => 'bank' })

  it("fills the last parameters with the caller's arguments, and stops what it made", async () => {
    const injector = await createInjector(bank)
    const [one, two] = await injector.invoke((pay: Factory<Payment, [number, string]>) => [pay(1, 'a'), pay(2, 'b')])
    const three = (await injector.get(factoryOf(Payment, 2)))(3, 'c')
    await injector.shutdown()
    expect([one, two, three].map(each => [each.bank.name(), each.cents, each.note, each.isStopped])).toEqual([
      ['bank', 1, 'a', true],
      ['bank', 2, 'b', true],
      ['bank', 3, 'c', true],
    ])
  })

  it("follows an interface's binding, which is not checked as if it stood alone", async () => {
    const injector = await createInjector([bind<Payable>().to(Payment), bank, bind(Till)])
    expect((await injector.get(Till)).pay(5, 'x')).toBeInstanceOf(Payment)
  })

  it('refuses too many arguments and too few', async () => {
    const injector = await createInjector(bank)
    expect(await codesOf(injector.get(factoryOf(Payment, 4)))).toEqual(['too-many-arguments'])
    expect(await codesOf(injector.get(factoryOf(Payment, 1)))).toEqual(['missing-binding'])
  })

  harness().it('injects mocks into what it makes', (pay: Factory<Payment, [number, string]>, mock: Mocked<Bank>) => {
    expect(pay(1, 'a').bank).toBe(mock)
  })

  harness().it('can be mocked itself', (till: Till, pay: Mocked<Factory<Payable, [number, string]>>) => {
    till.pay(1, 'a')
    expect(pay).toHaveBeenCalledWith(1, 'a')
  })
})

describe('anyName and InjectionPoint', () => {
  interface Logger {
    label: string
  }
  class Shop {
    constructor(
      readonly audit: Named<'audit', Logger>,
      readonly plain: Logger,
      readonly own: Named<'own', Logger>,
    ) {}
  }
  class Depot {
    constructor(readonly log: Named<'audit', Logger>) {}
  }
  const modules = [
    bind<Logger>()
      .anyName()
      .toFactory((at: InjectionPoint) => ({ label: `${at.name} ${at.consumer?.name} ${at.parameter}` })),
    bind<Logger>().named('own').toValue({ label: 'its own' }),
  ]
  const labels = (shop: Shop, depot: Depot) => {
    expect([shop.audit, shop.plain, shop.own, depot.log].map(each => each.label)).toEqual([
      'audit Shop audit',
      'undefined Shop plain',
      'its own',
      'audit Depot log',
    ])
  }

  it('tells a factory where its object goes', async () => {
    await (await createInjector(modules)).invoke(labels)
  })

  harness({ modules }).it('does so under the harness', labels)

  it('makes one object for each name', async () => {
    const Cache = token('cache')
    const injector = await createInjector(
      bind(Cache)
        .anyName()
        .toFactory(() => ({})),
    )
    expect(await injector.get(named('a', Cache))).toBe(await injector.get(named('a', Cache)))
    expect(await injector.get(named('a', Cache))).not.toBe(await injector.get(named('b', Cache)))
  })

  it('has an explicit form, and is only for factories', async () => {
    const injector = await createInjector(
      bind('name')
        .anyName()
        .toFactory([InjectionPoint], at => at.name ?? ''),
    )
    expect(await injector.get(named('x', 'name'))).toBe('x')
    expect(await codesOf(injector.get(InjectionPoint))).toEqual(['misplaced-injection-point'])
  })
})
