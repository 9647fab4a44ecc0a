import { bind, bindMock, harness, type Mocked, type Spied } from 'injig/vitest'
import { describe, expect } from 'vitest'
import type { Desk } from '../src/desk.js'
import type { Loans } from '../src/loans.js'
import type { Catalogue, Shelf } from '../src/shelf.js'

const emma = { isbn: '1', title: 'Emma' }

describe('a desk on its own', () => {
  const { it } = harness({ guards: 'strict' })

  // makeDesk makes the desk, and its dependencies are mocks. An unstubbed heldBy() resolves to [], as its type says.
  it('records a loan', async (desk: Desk, shelf: Mocked<Shelf>, loans: Mocked<Loans>) => {
    shelf.take.mockResolvedValue(emma)
    expect(await desk.lend('ada', '1')).toBe('Emma')
    expect(loans.insert).toHaveBeenCalledWith({ member: 'ada', isbn: '1' })
  })

  it('leaves the book on the shelf at the limit', async (desk: Desk, shelf: Mocked<Shelf>, loans: Mocked<Loans>) => {
    loans.heldBy.mockResolvedValue(['2', '3'].map(isbn => ({ member: 'ada', isbn })))
    await expect(desk.lend('ada', '1')).rejects.toThrow('ada must return a book first')
    expect(shelf.take).not.toHaveBeenCalled()
  })
})

describe('a desk with a real shelf', () => {
  const { it } = harness({
    guards: 'strict',
    modules: [bind<Shelf>(), bindMock<Catalogue>({ books: async () => [emma] })],
  })

  it('lends a book once', async (desk: Desk, shelf: Shelf, loans: Spied<Loans>) => {
    await desk.lend('ada', '1')
    await expect(desk.lend('bob', '1')).rejects.toThrow('1 is out')
    expect(shelf.count()).toBe(0)
    expect(loans.insert).toHaveBeenCalledTimes(1)
    expect(await loans.heldBy('ada')).toEqual([{ member: 'ada', isbn: '1' }])
  })
})
