import {
  bind,
  bindMock,
  describe,
  expect,
  harness,
  LifecycleListener,
  type Mocked,
  plainIt,
  runner,
  type Spied,
} from '#runner'
import { codesOf, messageOf } from './faults.js'

const events = []
interface Mailer {
  send(): void
}
class Driver {}
class Database {
  constructor(readonly driver: Driver) {
    events.push('open')
  }
  query() {
    return 'rows'
  }
  preDestroy() {
    events.push('close')
  }
}
class Accounts {
  constructor(
    readonly database: Database,
    readonly driver: Driver,
    readonly mailer: Mailer,
  ) {}
  preDestroy() {
    events.push('stop accounts')
  }
}

describe('shared objects', () => {
  const listener = bind(LifecycleListener)
    .intoList()
    .toValue({ onStarted: () => events.push('started') })
  const { it } = harness({ modules: bind(Database).toValue(null), shared: [bind(Database), listener] })
  const seen = []

  it('are not built before they are used', () => {
    expect(events).toEqual(['started'])
  })

  it.each([1, 2])(
    'are the same in each test, with what they need, and nothing else is (%i)',
    (_, accounts: Accounts) => {
      seen.push(accounts)
      const distinct = pick => new Set(seen.map(pick)).size
      expect([distinct(a => a.database), distinct(a => a.driver), distinct(a => a.mailer)]).toEqual([1, 1, seen.length])
      expect(accounts.driver).toBe(accounts.database.driver)
    },
  )

  it('can be spied on for one test', (database: Spied<Database>) => {
    expect(runner.isMockFunction(database.query)).toBe(true)
  })

  it('can be mocked for one test', (accounts: Accounts, database: Mocked<Database>) => {
    expect(accounts.database).toBe(database)
  })

  it('are as they were afterwards', (database: Database) => {
    expect([database === seen[0].database, runner.isMockFunction(database.query)]).toEqual([true, false])
  })
})

describe('after that describe block', () => {
  plainIt('they have been stopped, once', () => {
    expect(events).toEqual(['started', 'open', 'stop accounts', 'stop accounts', 'stop accounts', 'close'])
  })
})

describe('a mock in shared modules', () => {
  const unbound = harness({ shared: bind(Accounts) })
  const bound = harness({ shared: bindMock<Mailer>() })

  plainIt('is never made up', async () => {
    expect(await messageOf(unbound.start())).toMatch(/nothing provides parameter "mailer"[\s\S]*never hold a mock/)
  })

  plainIt('is refused', async () => {
    expect(await codesOf(bound.start())).toEqual(['shared-mock'])
  })
})
