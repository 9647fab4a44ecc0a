import {
  bind,
  bridge,
  type Config,
  config,
  configGroup,
  createInjector,
  decorate,
  factoryOf,
  type InjectionPoint,
  intercept,
  key,
  listOf,
  type Named,
  named,
  optional,
  override,
  privateModule,
  provider,
  token,
} from 'injig'

interface Gateway {
  charge(cents: number): void
}
class Stripe implements Gateway {
  charge() {}
}
class Prices {
  of = 1
}
class Vault {
  private constructor() {}
  static open() {
    return new Vault()
  }
}
const Pay = token<Gateway>('Gateway')
class Right {
  static inject = [Pay, Prices] as const
  constructor(
    readonly gateway: Gateway,
    readonly prices: Prices,
  ) {}
}
class Swapped {
  static inject = [Prices, Pay] as const
  constructor(
    readonly gateway: Gateway,
    readonly prices: Prices,
  ) {}
}
class Short {
  static inject = [Pay] as const
  constructor(
    readonly gateway: Gateway,
    readonly prices: Prices,
  ) {}
}

export const right = [
  bind<Gateway>().to(Stripe),
  bind<Gateway>(Stripe).toValue({ charge() {} }),
  bind(Pay)
    .toFactory(async (_: Config<'url', string>) => new Stripe())
    .onStop(gateway => gateway.charge(0)),
  bind(Pay).toFactory(
    [Prices, optional(Pay), provider(Pay), listOf(Pay), 'any'],
    (prices, maybe, later, all, _) => maybe ?? all[prices.of] ?? later(),
  ),
  bind<Gateway>()
    .anyName()
    .toFactory((_: InjectionPoint) => new Stripe()),
  bind(Right).in('eager'),
  bind(Vault).toFactory(() => Vault.open()),
  bind<number>().for(Right, 'ttl').toValue(60),
  bridge<Gateway>().to(key<Named<'main', Stripe>>()),
  bridge(Prices).from(new Map()),
  decorate<Gateway>((inner: Gateway, _: Prices) => inner),
  decorate(Pay, [Prices], (inner, prices) => ({ charge: () => inner.charge(prices.of) })),
  intercept({ key: Stripe, method: /^save/ }, call => Promise.resolve().then(call.proceed)),
  privateModule([bind(Right).named('left')], { expose: [named('left', Right)] }),
  override([bind(Right)]).with([bind(Right)], { strict: true }),
]

export const wrong = [
  // @ts-expect-error not a Gateway
  bind<Gateway>().to(Prices),
  // @ts-expect-error not a Gateway
  bind(Pay).toValue(1),
  // @ts-expect-error not a Gateway
  bind(Pay).toFactory(async () => new Prices()),
  // @ts-expect-error the list does not fit the parameter
  bind(Pay).toFactory([Prices], (gateway: Gateway) => gateway),
  // @ts-expect-error the list is too short
  bind(Pay).toFactory([], (gateway: Gateway) => gateway),
  // @ts-expect-error static inject is in the wrong order
  bind(Swapped),
  // @ts-expect-error static inject is too short
  bind<object>().to(Short),
  // @ts-expect-error so it is where the class is listed
  bind(Pay).toFactory([Swapped], swapped => swapped.gateway),
  // @ts-expect-error no such scope
  bind(Prices).in('request'),
  // @ts-expect-error not a Gateway
  bridge<Gateway>().to(Prices),
  // @ts-expect-error a decorator gives what it wraps
  decorate<Gateway>(() => 1),
]

export async function values() {
  await using injector = await createInjector(right, { profiles: ['local'] })
  const port: number = await injector.get(config('port', Number))
  const level: 'a' | 'b' = await injector.get(config('level', ['a', 'b']))
  const db: { ports: number[]; pool: { on: boolean } } = await injector.get(
    configGroup('db', { ports: [Number], pool: { on: Boolean } }),
  )
  const made: Right = injector.getSync(factoryOf(Right, 1))(new Prices())
  const cents: number = await injector.invoke([Prices], prices => prices.of)
  // @ts-expect-error it may be undefined
  const gateway: Gateway = await injector.get(optional(Pay))
  // @ts-expect-error a property is text by default
  const text: number = await injector.get(config('port'))
  // @ts-expect-error a class is no module
  await createInjector([Prices])
  return [port, level, db, made, cents, gateway, text]
}
