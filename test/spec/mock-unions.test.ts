import { describe, expect, harness, plainIt as it, type Mocked, mock } from '#runner'

declare class Ok<T> {
  value: T
  isOk(): this is Ok<T>
  isErr(): this is Err
  map<U>(change: (value: T) => U): Result<U>
  orElse<U>(fallback: U): T | U
}
declare class Err {
  error: string
  isOk(): this is Ok<unknown>
  isErr(): this is Err
  map(change: unknown): Result<never>
  orElse<U>(fallback: U): U
}
type Result<T> = Ok<T> | Err

interface Rule {
  name: string
}
type Limits = Rule[] | { skip?: () => boolean; rules: Rule[] }
type Channel = { kind: 'mail'; address: string; send(): number } | { kind: 'sms'; digits: number; dial(): number }

describe('a mock of a union', () => {
  harness().it('is its first object arm', (limits: Mocked<Limits>, channel: Mocked<Channel>) => {
    expect(Array.isArray(limits) ? 'a list' : limits.rules).toEqual([])
    expect([channel.kind, 'send' in channel, 'dial' in channel]).toEqual(['mail', true, false])
  })

  it('is the arm that its stubs select, by a tag or by a member', () => {
    for (const channel of [mock<Channel>({ kind: 'sms' }), mock<Channel>({ digits: 1 })]) {
      expect([channel.kind, 'send' in channel, 'dial' in channel]).toEqual(['sms', false, true])
    }
    const { channel } = mock<{ channel: Channel }>({ channel: { kind: 'sms' } })
    expect(channel.kind === 'sms' && channel.dial()).toBe(0)
  })

  it('stays its arm along a chain', () => {
    const failed = mock<Result<number>>({ error: 'down' })
    expect(failed.map(String)).toBe(failed)
  })
})

describe('a guard such as this is Ok', () => {
  it('answers for the arm that the mock is', () => {
    const [made, failed] = [mock<{ check(): Result<number> }>().check(), mock<Result<number>>({ error: 'down' })]
    expect([made.isOk(), made.isErr(), failed.isOk(), failed.isErr()]).toEqual([true, false, false, true])
    expect(made.isOk() && made.value).toBe(0)
  })

  it('is true only where the mock has all that the guard promises', () => {
    interface Folder extends Entry<boolean> {
      children: string[]
    }
    interface Entry<Loaded extends boolean> {
      kind: 'entry'
      text: string | undefined
      isLoaded: Loaded
      isFolder(): this is Folder
      hasText(): this is this & { text: string }
      wasLoaded(): this is Entry<true>
      isEntry(): this is { kind: 'entry' }
    }
    const entry = mock<Entry<boolean>>()
    expect([entry.isFolder(), entry.hasText(), entry.wasLoaded()]).toEqual([false, false, false])
    expect([entry.isEntry(), mock<Folder>().isFolder(), mock<Entry<true>>().wasLoaded()]).toEqual([true, true, true])
  })
})

describe('a thenable that is stubbed with a plain promise', () => {
  interface Later<T> extends PromiseLike<Result<T>> {
    map<U>(change: (value: T) => U): Later<U>
    orElse<U>(fallback: U): Promise<T | U>
  }
  interface Query<T> extends PromiseLike<T> {
    where(filter: () => boolean): this
    orFail(error: () => Error): Query<NonNullable<T>>
    transform<U>(change: (value: T) => U): Query<U>
  }
  interface Stock {
    count(): Later<number>
    first(): Query<Rule | null>
  }

  it('refuses a method that would have to work on the value', () => {
    const stock = mock<Stock>({ first: async () => null })
    stock.count.mockResolvedValue(mock<Result<number>>())
    expect(() => stock.count().map(String)).toThrow(/\[cannot-chain\][\s\S]*Stock\.count\.mockReturnValue/)
    expect(() => stock.count().orElse(0)).toThrow('cannot apply .orElse(…)')
    expect(() => stock.first().transform(String)).toThrow('cannot apply .transform(…)')
  })

  it('is not what an unstubbed query is: that applies the callback to its made-up value', async () => {
    const query = mock<Query<number>>().transform(count => count + 1)
    expect(await query.where(() => true)).toBe(1)
  })

  it('keeps the value through a method whose callback only builds the query', async () => {
    const stock = mock<Stock>({ first: async () => ({ name: 'tea' }) })
    const query = stock.first().where(() => true)
    expect(await query.orFail(() => new Error())).toEqual({ name: 'tea' })
  })
})
