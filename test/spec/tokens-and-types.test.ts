import {
  bind,
  bindMock,
  decorate,
  describe,
  expect,
  harness,
  key,
  type Mocked,
  mocked,
  type Named,
  plainIt,
  type Spied,
  token,
} from '#runner'
import { codesOf, messageOf } from './faults.js'

interface Queue {
  name(): string
}
class Index {
  name(): string {
    return 'index'
  }
}
const queue = name => ({ name: () => name })
const Mail = token<Queue>('mail queue')
const SMS = Symbol('sms')
class Mailer {
  static inject = [Mail, 'index'] as const
  constructor(
    readonly queue: Queue,
    readonly index: Index,
  ) {}
}
class Notifier {
  static inject = ['push', SMS, Mail] as const
  constructor(
    readonly first: Queue,
    readonly second: Queue,
    readonly third: Queue,
  ) {}
}

describe('a type that the graph receives under one token', () => {
  const { it, start } = harness()
  const bound = harness({ modules: [bind(Mail).toValue(queue('bound')), bind('index').to(Index)] })

  it('is that token in a mock, whichever comes first', (mock: Mocked<Queue>, mailer: Mailer) => {
    expect(mailer.queue).toBe(mock)
    expect(mailer.index.name()).toBe('')
  })

  it('is the same mock as the token', [Mailer, mocked(Mail), mocked(key<Queue>())], (mailer, byToken, byType) => {
    expect([byToken === byType, mailer.queue === byType]).toEqual([true, true])
  })

  it('is a real class if the test asks for that', (mailer: Mailer, index: Index) => {
    expect([mailer.index === index, index.name()]).toEqual([true, 'index'])
  })

  bound.it("gives the token's binding, or a spy on it", (queue: Queue, index: Spied<Index>, mailer: Mailer) => {
    expect([queue.name(), mailer.index.name()]).toEqual(['bound', 'index'])
    expect(index.name).toHaveBeenCalledTimes(1)
  })

  bound.it.with(bind<Queue>().toValue(queue('override')))('is that token in an override', (mailer: Mailer) => {
    expect(mailer.queue.name()).toBe('override')
  })

  bound.it.with(decorate<Queue>(inner => queue(`${inner.name()}!`)))(
    'is that token in a decorator',
    (mailer: Mailer) => {
      expect(mailer.queue.name()).toBe('bound!')
    },
  )

  bound.it.with(bindMock<Queue>({ name: () => 'stub' }))(
    'is that token in bindMock',
    (mailer: Mailer, mock: Mocked<Queue>) => {
      expect([mailer.queue === mock, mock.name()]).toEqual([true, 'stub'])
    },
  )

  plainIt('is that token when it is asked for later', async () => {
    const injector = await start()
    const mailer = await injector.get(Mailer)
    expect(await injector.get(mocked(key<Queue>()))).toBe(mailer.queue)
  })

  plainIt('is refused as a mock once the token has been planned as real', async () => {
    const injector = await bound.start()
    await injector.get(Mailer)
    expect(await codesOf(injector.get(mocked(key<Queue>())))).toEqual(['planned-otherwise'])
  })
})

describe('a type that the graph receives under several tokens', () => {
  const { it, start } = harness()

  it('is picked by string, symbol description or parameter name', (notifier: Notifier, a: Mocked<
    Named<'push', Queue>
  >, b: Mocked<Named<'sms', Queue>>, c: Mocked<Named<'third', Queue>>) => {
    expect([notifier.first === a, notifier.second === b, notifier.third === c, a === b]).toEqual([
      true,
      true,
      true,
      false,
    ])
  })

  it.with(bind<Queue>().named('sms').toValue(queue('fake')))('is picked in an override', (notifier: Notifier) => {
    expect([notifier.first.name(), notifier.second.name()]).toEqual(['', 'fake'])
  })

  plainIt('is an error that lists them', async () => {
    expect(await messageOf((await start()).invoke((_: Notifier, __: Mocked<Queue>) => {}))).toContain(
      "Say which: Named<'push', Queue> or Named<'sms', Queue> or Named<'third', Queue>",
    )
  })

  plainIt('is an error in an override too', async () => {
    expect(await codesOf((await start(bind<Queue>().toValue(queue('which')))).get(Notifier))).toEqual(['ambiguous-key'])
  })
})
