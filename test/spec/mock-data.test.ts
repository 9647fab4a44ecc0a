import { bind, describe, expect, harness, plainIt as it, type Mocked, mock, runner } from '#runner'

describe("the platform's data", () => {
  interface Clock {
    started: Date
    zone: RegExp
    key: Uint8Array
    now(): Date
    utc(): Date & { zone: 'utc' }
    history(): Promise<[Date, Buffer]>
    label(): Date | string
  }

  it('is a real instance, new on each call', async () => {
    const clock = mock<Clock>()
    clock.now().setFullYear(2000)
    expect([clock.now(), clock.started, clock.utc()]).toStrictEqual([new Date(0), new Date(0), new Date(0)])
    expect([clock.zone, clock.key, clock.label()]).toStrictEqual([/(?:)/, new Uint8Array(), ''])
    expect(await clock.history()).toStrictEqual([new Date(0), Buffer.alloc(0)])
  })

  it('is not made up for a type of the project with the same name', () => {
    interface Date {
      partner(): string
    }
    expect(mock<{ next(): Date }>().next().partner()).toBe('')
  })
})

it('makes up an empty dictionary, but no other plain data', async () => {
  interface Shelves {
    stock(): Promise<Record<string, number>>
    byId(): { [id: number]: { restock(): void } }
    headers(): { host?: string; [name: string]: string | undefined }
    page(): { size: number; [name: string]: number }
    sides(): Record<'left' | 'right', number>
  }
  const shelves = mock<Shelves>()
  shelves.headers().host = 'changed'
  expect([await shelves.stock(), shelves.byId(), shelves.headers()]).toStrictEqual([{}, {}, {}])
  expect([shelves.page(), shelves.sides()]).toEqual([undefined, undefined])
})

describe('an optional member', () => {
  interface Printer {
    print(): void
  }
  interface Ticket {
    id: string
    voided?: true
    printer?: Printer
    onVoid?: () => void
  }

  it('is not in the mock until it is given', () => {
    const ticket = mock<Ticket>()
    expect(ticket.voided).toBeUndefined()
    expect(['voided' in ticket, Object.hasOwn(ticket, 'voided'), 'onVoid' in ticket]).toEqual([false, false, false])
    ticket.voided = true
    expect(['voided' in ticket, 'id' in ticket, 'voided' in mock<Ticket>({ voided: undefined })]).toEqual([
      true,
      true,
      true,
    ])
  })

  harness().it.with(bind<Printer>().toValue({ print() {} }))(
    'is in it if a binding gives it',
    (ticket: Mocked<Ticket>) => {
      expect('printer' in ticket).toBe(true)
    },
  )
})

describe('a generic method whose result can only be its argument', () => {
  interface Lookup {
    infer: true
  }
  interface Settings {
    get<T>(key: string): T | undefined
    get<T>(key: string, options: Lookup): T | undefined
    get<T>(key: string, fallback: [T][T extends unknown ? 0 : never]): T
    need<T>(key: string, fallback: NoInfer<T>): NonNullable<T>
    merge<T extends Printable>(object: T): T
    save<T>(entity: T): Promise<T>
    either<T>(one: T, other: T): T
  }
  interface Printable {
    print(): void
  }

  it('returns that argument', async () => {
    const [settings, page] = [mock<Settings>(), { print() {} }]
    expect(settings.merge(page)).toBe(page)
    expect([settings.need('port', 5), settings.either(1, 2)]).toEqual([5, undefined])
    await expect(settings.save(page)).resolves.toBe(page)
  })

  it('does so only for the overload that is called', () => {
    const settings = mock<Settings>()
    expect([settings.get('port', 5), settings.get('db', { host: 'a' })]).toEqual([5, { host: 'a' }])
    expect([settings.get('port'), settings.get('port', { infer: true })]).toEqual([undefined, undefined])
  })
})

it('runs the callback of an overloaded method', async () => {
  interface Options {
    ttl?: number
  }
  interface Cache {
    wrap<T>(key: string, load: () => T | Promise<T>, ttl?: number | (() => number)): Promise<T>
    wrap<T>(key: string, load: () => T | Promise<T>, options: Options): Promise<T>
    wrap<T>(key: string, load: () => T | Promise<T>, options: Options & { raw: true }): Promise<{ value: T }>
  }
  const [cache, load] = [mock<Cache>(), runner.fn(() => 7)]
  const results = [cache.wrap('a', load), cache.wrap('a', load, 60), cache.wrap('a', load, { ttl: 60 })]
  expect(await Promise.all(results)).toEqual([7, 7, 7])
})

harness().it('takes a Date or URL for data, and not for a collaborator', (deps: Mocked<Visits>) => {
  const settings = { port: 80 }
  expect([deps.seen.home, deps.links.home, { ...deps.settings }]).toStrictEqual([undefined, undefined, {}])
  expect(mock<Visits>({ settings }).settings).toBe(settings)
})
interface Visits {
  seen: Record<string, Date>
  links: Record<string, URL>
  settings: { port: number; since: Date; base: URL }
}
