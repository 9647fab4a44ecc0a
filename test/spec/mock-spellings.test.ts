import { describe, expect, plainIt as it, mock, sample } from '#runner'

interface Row {
  id: number
}

describe("a generic method's nullable result", () => {
  interface Cache {
    get<T>(key: string): Promise<T | null>
    peek<T>(key: string): T | null | undefined
    take<T>(key: string): T
  }

  it('is null, unless it allows undefined', async () => {
    const cache = mock<Cache>()
    expect(await cache.get<Row>('a')).toBeNull()
    expect([cache.peek('a'), cache.take('a')]).toStrictEqual([undefined, undefined])
  })
})

describe('an interface that extends any', () => {
  // biome-ignore lint/suspicious/noExplicitAny: as Koa declares its state
  type Anything = any
  interface State extends Anything {}
  interface Context {
    state: State
    redirect(url: string): void
  }

  it('is a dictionary where it is a member', () => {
    expect(Reflect.get(mock<Context>().state, 'user')).toBeUndefined()
  })
})

describe('a tuple with a rest', () => {
  type Pair = [boolean, string]
  type NonEmpty<T> = [T, ...T[]]
  interface Parser {
    split(): [number, ...string[]]
    last(): [...Row[], number]
    joined(): [...Pair, number]
    rows(): [number, string[]]
  }

  it('has no element for the rest', () => {
    const parser = mock<Parser>()
    expect([parser.split(), parser.last(), parser.joined()]).toEqual([[0], [0], [false, '', 0]])
    expect(parser.rows()).toEqual([0, []])
  })

  it('has none in a sample either', () => {
    expect(sample<{ rows: NonEmpty<Row> }>()).toEqual({ rows: [{ id: 0 }] })
  })
})

describe("a sample's union", () => {
  type Message = { head: { type: 'ping' }; sent: number } | { head: { type: 'text' }; body: string }

  it('is the arm that a nested tag selects', () => {
    expect(sample<Message>({ head: { type: 'text' } })).toEqual({ head: { type: 'text' }, body: '' })
  })

  it('is the list that the elements fit', () => {
    expect(sample<{ list: string[] | Row[] }>({ list: [{}] })).toEqual({ list: [{ id: 0 }] })
  })
})

describe('a callback that takes plain data', () => {
  interface Retrier {
    retry<T>(work: (attempt: { count: number; row: Row }) => Promise<T>): Promise<T>
  }

  it('is given an object with made-up members', async () => {
    expect(await mock<Retrier>().retry(async ({ count, row }) => [count, row.id])).toEqual([0, 0])
  })
})

describe('a method that returns its own type and more', () => {
  interface Builder {
    named(): Builder & { name: string }
    sized(): this & { size: number }
    count(): number
  }

  it('gives a mock of both, along a chain', () => {
    const builder = mock<Builder>()
    expect([builder.named().name, builder.named().named().count()]).toEqual(['', 0])
    expect([builder.sized().size, builder.sized().sized().count()]).toEqual([0, 0])
  })
})
