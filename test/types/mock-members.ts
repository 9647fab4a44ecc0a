/** A mock's members are declared anew, and must still be all that the original's are. */
import type { Mocked, Spied } from 'injig/vitest'
import type { Gateway, Http, Vault } from './mock-shapes.js'

declare class Shelf<T> {
  #items: T[]
  readonly size: number
  vault: Vault
  spare?: Vault
  first(): T
  sorted(): this
}
declare function firstOf<T>(shelf: Shelf<T>): T

export function classes(shelf: Mocked<Shelf<string>>, spied: Spied<Shelf<string>>): [Shelf<unknown>, Shelf<string>] {
  shelf.size = firstOf(shelf).length
  shelf.vault.open.mockReturnValue(1)
  shelf.spare?.open.mockReturnValue(1)
  spied.sorted().first.mockReturnValue('a')
  // @ts-expect-error: the real object's member is still readonly
  spied.size = 1
  // @ts-expect-error: not of numbers
  firstOf<number>(shelf)
  return [shelf, spied]
}

export function others(http: Spied<Http>, list: Mocked<Gateway[]>): [Http, Promise<string>, Gateway[]] {
  for (const gateway of list) gateway.charge.mockClear()
  return [http, http('/'), list]
}

export function constrained<T extends Vault>(mock: Mocked<T>, spied: Spied<T>): number {
  return mock.open(1) + spied.open(1)
}
