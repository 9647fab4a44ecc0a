import type { EventEmitter } from 'node:events'
import type { IncomingMessage } from 'node:http'
import { describe, expect, harness, plainIt as it, type Mocked, mock } from '#runner'
import { failureOf } from './faults.js'

interface Row {
  id: number
}

describe('a method that returns its own type', () => {
  interface Log {
    child(fields: object): Log
    error(text: string): void
  }
  interface AuditLog extends Log {
    seal(): void
  }
  interface Box<T> {
    get(): T
    map<U>(change: (value: T) => U): Box<U>
    size(): Box<number>
  }

  it('returns the mock, also where it is inherited', () => {
    for (const log of [mock<Log>(), mock<AuditLog>()]) expect(log.child({})).toBe(log)
  })

  it('returns another where the type arguments call for other values', () => {
    const box = mock<Box<string>>()
    expect(box.map(String)).toBe(box)
    expect([box.get(), box.size().get()]).toEqual(['', 0])
  })

  it("chains through Node's types", () => {
    interface Line extends EventEmitter {
      send(): void
    }
    const line = mock<Line>()
    expect(line.on('data', () => {})).toBe(line)
    expect(line.listenerCount('data')).toBe(0)
  })
})

describe('a result whose type the test names', () => {
  interface Table<T> {
    all(): T[]
  }
  class Book {}
  class Author {}
  interface Database {
    connect(): Promise<Table<Row>>
    table<T>(entity: new () => T): Table<T>
  }

  harness().it('is that mock', async (database: Mocked<Database>, rows: Mocked<Table<Row>>) => {
    const [connected] = await Promise.all([database.connect()])
    expect(connected).toBe(rows)
  })

  harness().it(
    'is told by the class that the call is given',
    (database: Mocked<Database>, books: Mocked<Table<Book>>) => {
      const [ofBooks, ofAuthors, again] = [database.table(Book), database.table(Author), database.table(Author)]
      expect([ofBooks === books, ofAuthors === books]).toEqual([true, false])
      expect(ofAuthors).toBe(again)
    },
  )
})

describe('a callback', () => {
  interface Manager {
    count(): Promise<number>
  }
  type Work<T> = (manager: Manager) => T | Promise<T>
  interface Source {
    transaction<T>(run: (manager: Manager) => Promise<T>): Promise<T>
    transaction<T>(level: string, run: Work<T>): Promise<T>
    batch<T>(run: (source: Omit<Source, 'batch'>) => T): T
    within<T, A extends unknown[]>(run: (...args: A) => T, ...args: A): T
    trace<F extends (name: string) => unknown>(run: F): ReturnType<F>
    // biome-ignore lint/suspicious/noConfusingVoidType: libraries write it so
    scope<T>(run: () => Promise<T> | void): Promise<T>
    each<T>(visit: () => T): T[]
    orElse<T>(fallback: T, make: () => T): T
    cached<T>(make: () => T): T | undefined
    match<T>(some: () => T, none: () => T): T
    on(listener: () => void): void
  }

  it('is run where nothing else can give the result', async () => {
    const source = mock<Source>()
    expect(await source.transaction(manager => manager.count())).toBe(0)
    expect(await source.transaction('serial', () => 'done')).toBe('done')
    expect(await source.scope(async () => 1)).toBe(1)
    expect([source.within(Math.max, 1, 2), source.trace(name => [name])]).toEqual([2, ['']])
  })

  it('rejects, rather than throws, where the result is a promise', async () => {
    const failing = mock<Source>().transaction('serial', () => JSON.parse('{'))
    await expect(failing).rejects.toThrow('JSON')
  })

  harness().it("gets the mock itself, or the test's", async (source: Mocked<Source>, manager: Mocked<Manager>) => {
    const [inBatch, inTransaction] = [source.batch(inner => inner), await source.transaction(async inner => inner)]
    expect(inBatch).toBe(source)
    expect(inTransaction).toBe(manager)
  })

  it('is never run otherwise', () => {
    const [source, callback] = [mock<Source>(), mock<() => undefined>()]
    source.each(callback)
    source.orElse(undefined, callback)
    source.cached(callback)
    source.match(callback, callback)
    source.on(callback)
    expect(callback).not.toHaveBeenCalled()
  })
})

describe('something to await', () => {
  interface Lazy<T> extends Promise<T> {
    tag: 'lazy'
  }
  interface Query<T> extends PromiseLike<T> {
    limit(count: number): this
    count(): Query<number>
    exec(): Promise<T>
  }
  interface Shelf {
    lazy(): Lazy<Row[]>
    like(): PromiseLike<boolean>
    branded(): Promise<string> & {}
    cancellable(): Promise<number> & { cancel(): void }
    find(): Query<Row[]>
  }

  it('resolves to the made-up value', async () => {
    const shelf = mock<Shelf>()
    const awaited = await Promise.all([shelf.lazy(), shelf.like(), shelf.branded(), shelf.cancellable().catch(() => 1)])
    expect(awaited).toEqual([[], false, '', 0])
    expect([await shelf.find().limit(1), await shelf.find().count()]).toEqual([[], 0])
    expect(shelf.lazy()).toBeInstanceOf(Promise)
  })

  it('keeps a stubbed value or error along its chain', async () => {
    const shelf = mock<Shelf>()
    shelf.find.mockResolvedValueOnce([{ id: 1 }]).mockRejectedValueOnce(new Error('down'))
    const [first, second] = [shelf.find().limit(1), shelf.find().limit(2)]
    await expect(second.exec()).rejects.toThrow('down')
    expect([await first, await first.exec(), await shelf.find()]).toEqual([[{ id: 1 }], [{ id: 1 }], []])
    expect(shelf.find().limit).toHaveBeenCalledTimes(2)
  })

  it('resolves too if it is a mock that a stub returns', async () => {
    const shelf = mock<Shelf>()
    shelf.find.mockReturnValue(mock<Query<Row[]>>())
    expect(await shelf.find()).toEqual([])
  })
})

it('iterates over nothing', async () => {
  class Pages {
    declare keys: () => Iterable<string>
    declare cursor: () => AsyncIterable<Row> & { close(): void }
    async *rows() {
      yield 1
    }
  }
  const pages = mock<Pages>()
  const seen: unknown[] = [...pages.keys()]
  for (const each of [pages.rows(), pages.cursor()]) for await (const row of each) seen.push(row)
  expect(seen).toEqual([])
})

describe('overloads and conditional types', () => {
  type Loose<T> = T extends string ? Promise<string[]> : Promise<Row[]>
  type Replies<T> = { plain: Promise<T>; queued: 'queued' }
  interface Commands<Mode extends 'plain' | 'queued'> {
    incr(): Replies<number>[Mode]
  }
  interface Client extends Commands<'plain'> {
    list<T>(query: T): Loose<T>
    either<T>(query: T): T extends string ? number : boolean
    send(text: string): Promise<boolean>
    send(text: string, done: () => void): void
    read(as: 'text'): string
    read(as: 'rows'): Row[]
  }
  interface Statement<Returning = undefined> {
    run(): Returning extends undefined ? number : Returning[]
    returning(): Statement<Row>
  }

  it('give what their branches agree on, and nothing where they do not', async () => {
    const client = mock<Client>()
    expect([await client.list('a'), client.either('a'), await client.incr()]).toEqual([[], undefined, 0])
  })

  it('are decided by type arguments', () => {
    expect([mock<Statement>().run(), mock<Statement>().returning().run()]).toEqual([0, []])
  })

  it("are decided by a call's arguments", async () => {
    const client = mock<Client>()
    expect([await client.send('a'), client.send('a', () => {})]).toEqual([false, undefined])
    expect([client.read('text'), client.read('rows')]).toEqual(['', []])
  })

  it('end, however they recur', () => {
    type Grow<T> = T extends never[] ? T : Grow<[T, T]>
    type Spin<T> = { next(): Spin<T[]> } & Omit<Commands<'plain'>, 'none'>
    expect(mock<{ grow(): Grow<1> }>().grow()).toBeUndefined()
    expect(mock<Spin<1>>().next().next().incr()).toBeInstanceOf(Promise)
  })
})

describe('a dictionary', () => {
  interface Settings {
    flags: Record<string, boolean>
    extra: Record<string, ReturnType<typeof JSON.parse>>
    limits: Record<'daily' | 'weekly', number>
    handlers: Record<string, { handle(): number }>
    platform: NodeJS.Platform
  }

  it('of data lacks the keys that nobody set', () => {
    const settings = mock<Settings>()
    settings.flags.dark = true
    expect([settings.flags.beta, 'beta' in settings.flags, settings.extra.user]).toEqual([undefined, false, undefined])
    expect({ ...settings.flags }).toStrictEqual({ dark: true })
    expect([settings.limits.daily, typeof settings.platform]).toEqual([0, 'string'])
    expect(mock<IncomingMessage>().headers['x-key']).toBeUndefined()
  })

  it('of services has a mock under each key', () => {
    const { handlers } = mock<Settings>()
    expect(handlers.mail?.handle()).toBe(0)
    expect(handlers.sms?.handle).not.toHaveBeenCalled()
  })

  harness({ strictMocks: true }).it('refuses an absent key under strictMocks', async (settings: Mocked<Settings>) => {
    expect(String(await failureOf(() => settings.flags.beta))).toContain('Settings.flags.beta was read')
    expect(() => expect(settings.flags).toEqual({ beta: true })).toThrow(/equal/i)
    expect(await settings.flags).toBe(settings.flags)
  })
})

describe('a constructor', () => {
  class Note {
    static count(): number {
      return 1
    }
    save(): string {
      return 'real'
    }
  }

  it('gives a mock of its instance, and records the call', () => {
    const [Notes, Rows] = [mock<typeof Note>(), mock<new (id: number) => Row>()]
    expect([new Notes().save(), new Rows(7).id]).toEqual(['', 0])
    expect(Rows).toHaveBeenCalledWith(7)
  })

  it('has its static methods', () => {
    expect(mock<typeof Note>().count()).toBe(0)
  })
})

it("has methods under the project's symbols and constants", () => {
  const LABEL = Symbol('label')
  const SIZE = Symbol.for('size')
  const NAME = 'title'
  interface Labelled {
    [LABEL](): string
    [SIZE](): number
    [NAME](): boolean
  }
  const thing = mock<Labelled>()
  thing[LABEL].mockReturnValue('x')
  expect([thing[LABEL](), thing[SIZE](), thing[NAME](), Reflect.get(thing, Symbol('other'))]).toEqual([
    'x',
    0,
    false,
    undefined,
  ])
})
