import { mock as sinonMock, resetMock as sinonReset } from 'injig/sinon'
import { describe, expect, harness, plainIt as it, type Mocked, mock, resetMock, runner, type Spied } from '#runner'

interface Query {
  count(): number
}
interface Store {
  isOpen: boolean
  log: string[]
  books: { find(id: number): string; store: Store }
  query(): Query
  size(): number
}
class Counter {
  count = 0
  next() {
    return ++this.count
  }
}

describe('resetMock', () => {
  it('forgets calls and stubs at any depth, in results too', () => {
    const store = mock<Store>()
    const { find } = store.books
    const query = store.query()
    find.mockReturnValue('Emma')
    query.count.mockReturnValueOnce(3)
    find(1)
    resetMock(store)
    expect(store.books.find).toBe(find)
    expect(find).not.toHaveBeenCalled()
    expect(store.query).not.toHaveBeenCalled()
    expect([find(1), query.count()]).toEqual(['', 0])
    expect(find).toHaveBeenCalledTimes(1)
  })

  it('forgets assigned and changed data, and keeps the stubs that the mock was made with', () => {
    const store = mock<Store>({ size: () => 2 })
    store.isOpen = true
    store.log.push('opened')
    store.size.mockReturnValue(9)
    resetMock(store)
    expect([store.isOpen, store.log, store.size()]).toEqual([false, [], 2])
  })

  it('reaches a mock in the stubs, ends on a cycle, and leaves other mocks alone', () => {
    const [inner, other] = [mock<Store>(), mock<Store>()]
    const store = mock<Store>({ books: { store: inner } })
    inner.books.store = store
    inner.size.mockReturnValue(1)
    other.size.mockReturnValue(2)
    resetMock(store)
    expect([inner.size(), other.size()]).toEqual([0, 2])
  })

  harness().it('resets several, and lets a Spied object call through again', (a: Spied<Counter>, b: Mocked<Query>) => {
    a.next()
    a.next.mockReturnValue(9)
    b.count.mockReturnValue(9)
    resetMock(a, b)
    expect(a.next).not.toHaveBeenCalled()
    expect([a.next(), b.count()]).toEqual([2, 0])
  })

  it("resets sinon's stubs, those by argument included", () => {
    const store = sinonMock<Store>()
    store.books.find.withArgs(1).returns('Emma')
    store.books.find(1)
    sinonReset(store)
    expect([store.books.find.callCount, store.books.find(1)]).toEqual([0, ''])
  })

  it.each([[new Counter()], [runner.fn()], [undefined]])('refuses what it could not reset: %s', value => {
    expect(() => resetMock(value)).toThrow("neither one of injig's mocks nor a Spied object")
  })
})
