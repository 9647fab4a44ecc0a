/** The shapes that libraries' types have. */
import { bindMock, type Mocked, mock, sample } from 'injig/vitest'
import type { Client } from './mock-shapes.js'

declare class Observable<T> {
  private last: T
  subscribe(next: (value: T) => void): void
  pipe(): Observable<T>
}
declare function of<T>(value: T): Observable<T>

interface Feed {
  changes$: Observable<number>
}
type Logger<Level extends string = never> = { [K in Level]: () => void } & {
  child<More extends string = never>(fields: object): Logger<Level | More>
}
interface Query {
  where(text: string): this
  count(): Promise<number>
}
interface Books {
  query(alias?: string): Query
  title(): string
}
declare class Note {
  constructor(text: string)
  save(): boolean
}
interface User {
  id: number
  address: { city: string; zip: string }
  orders: { id: number; at: Date }[]
}

export function natural(feed: Mocked<Feed>, log: Mocked<Logger>, client: Mocked<Client>, books: Mocked<Books>) {
  feed.changes$.pipe.mockReturnValue(of(1))
  feed.changes$.subscribe.mockImplementation((next: (value: number) => void) => next(1))
  feed.changes$ = of(1)
  log.child.mockReturnValue(log)
  client.$transaction.mockImplementation(work => work(client))
  books.query('b').count.mockResolvedValue(1)
  mock<typeof Note>().mockImplementation(text => ({ save: () => text === '' }))
  bindMock<Logger>({
    child() {
      return this
    },
  })
  // @ts-expect-error: not of numbers
  feed.changes$ = of('a')
  // @ts-expect-error: not a logger
  log.child.mockReturnValue(feed)
  // @ts-expect-error: only a method that returns its own type may return its mock
  books.title.mockReturnValue(books)
  // @ts-expect-error: not a number
  books.query().count.mockResolvedValue('1')
}

export function samples(): User {
  // @ts-expect-error: not a string
  sample<User>({ address: { city: 1 } })
  // @ts-expect-error: no such member
  sample<User>({ orders: [{ total: 1 }] })
  // @ts-expect-error: a date is given whole
  sample<User>({ orders: [{ at: {} }] })
  return sample<User>({ address: { city: 'Oslo' }, orders: [{ id: 1 }] })
}
