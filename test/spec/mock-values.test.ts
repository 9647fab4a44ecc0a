import { describe, expect, harness, plainIt as it, type Mocked, mock, token } from '#runner'
import { failureOf } from './faults.js'

interface Receipt {
  id: string
}
interface Query {
  where(column: string): this
  count(): Promise<number>
}
enum Level {
  Low = 1,
  High = 2,
}
type Cents = number
interface Closeable {
  close(): Promise<void>
}
interface Store<T> extends Closeable {
  readonly isOpen: boolean
  readonly limits: { daily: number; check(): boolean }
  label?: string
  tags: string[]
  first(): T
  find(): T | undefined
  findOrNull(): T | null
  total(): Cents
  title(): string
  all(): T[]
  index(): Map<string, T>
  names(): ReadonlySet<string>
  page(): Promise<[T[], number]>
  state(): 'new' | 'paid'
  level(): Level
  receipt(): Receipt
  query(): Query
  connect(): Promise<Query>
  subscribe(): () => void
  onClose?(): void
}

describe('what a mock makes up', () => {
  it('fits the declared result', async () => {
    const store = mock<Store<boolean>>()
    expect([store.first(), store.find(), store.findOrNull()]).toEqual([false, undefined, null])
    expect([store.total(), store.title(), store.state(), store.level()]).toEqual([0, '', 'new', Level.Low])
    expect([store.all(), store.index(), store.names()]).toEqual([[], new Map(), new Set()])
    expect(store.receipt()).toBeUndefined()
    expect(store.subscribe()()).toBeUndefined()
    await expect(store.page()).resolves.toEqual([[], 0])
    await expect(store.close()).resolves.toBeUndefined()
  })

  it('is a new collection on each call, and one collection for a data member', () => {
    const store = mock<Store<string>>()
    store.all().push('a')
    store.tags.push('b')
    expect([store.all(), store.tags]).toEqual([[], ['b']])
  })

  it('is the same mock each time for a type with methods, and itself for this', async () => {
    const store = mock<Store<string>>()
    expect(store.query()).toBe(store.query())
    expect(store.query().where('id')).toBe(store.query())
    expect(await (await store.connect()).count()).toBe(0)
  })

  it('is data for a data member, a spy for an optional method, and nothing for an unknown name', () => {
    const store = mock<Store<string>>()
    expect([store.isOpen, store.label, store.limits.daily, store.limits.check()]).toEqual([false, undefined, 0, false])
    expect(store.onClose).not.toHaveBeenCalled()
    expect(['isOpen' in store, 'typo' in store, Reflect.get(store, 'typo')]).toEqual([true, false, undefined])
  })

  it('fits a function type', async () => {
    type Notify = (message: string) => Promise<boolean>
    const notify = mock<Notify>()
    expect(await notify('hi')).toBe(false)
    expect(notify).toHaveBeenCalledWith('hi')
  })
})

class Account {
  #balance = 5
  constructor() {
    throw new Error('A mock runs no constructor.')
  }
  get isEmpty(): boolean {
    return this.#balance === 0
  }
  async sync() {
    this.#balance = 0
  }
}
class Savings extends Account {
  rate = (): number => 2
}

describe('a mock of a class', () => {
  it.each([
    ['as a value', () => mock(Savings)],
    ['as a type', () => mock<Savings>()],
  ])('%s has its inherited members, and runs none of its code', async (_, make) => {
    const savings = make()
    expect(savings).toBeInstanceOf(Savings)
    expect(savings.constructor).toBe(Savings)
    expect([savings.isEmpty, savings.rate()]).toEqual([false, 0])
    await expect(savings.sync()).resolves.toBeUndefined()
  })
})

describe('a mock whose members are unknown', () => {
  it('has a spy for any name, at any depth', async () => {
    const prisma = mock(token<{ user: { findMany(): Promise<string[]>; count(): number } }>('prisma'))
    prisma.user.findMany.mockResolvedValue(['ada'])
    expect(await prisma.user.findMany()).toEqual(['ada'])
    expect(prisma.user.count()).toBeUndefined()
    expect(prisma.user.findMany.getMockName()).toMatch(/\.user\.findMany$/)
  })

  it('is not taken for a Jasmine spy', () => {
    const twilio = mock('twilio')
    twilio.calls.create('+1')
    expect(twilio).not.toHaveBeenCalled()
    expect(twilio.calls.create).toHaveBeenCalledWith('+1')
  })
})

describe('strictMocks', () => {
  const { it } = harness({ strictMocks: true })

  it('refuses an unstubbed call, by member and arguments', async (query: Mocked<Query>) => {
    const error = await failureOf(() => query.where('id'))
    expect(error).toHaveProperty('code', 'unstubbed')
    expect(String(error)).toContain("Query.where('id') was called, but is not stubbed")
  })

  it('refuses an unstubbed read, and allows what is stubbed or set', (store: Mocked<Store<string>>) => {
    expect(() => store.isOpen).toThrow('Store<string>.isOpen was read')
    store.isOpen = false
    store.limits.check.mockReturnValueOnce(true)
    expect([store.isOpen, store.limits.check()]).toEqual([false, true])
    expect(() => store.limits.check()).toThrow('Store<string>.limits.check() was called')
  })

  it('lets a mock be awaited, compared and printed', async (store: Mocked<Store<string>>) => {
    expect(await store).toEqual(store)
    expect(() => expect({ store }).toEqual({ store: 1 })).toThrow(/Store<string>/)
    expect(JSON.stringify({ ...store })).toBe('{}')
  })
})
