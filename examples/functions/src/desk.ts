import type { Loans } from './loans.js'
import type { Shelf } from './shelf.js'

interface DeskDeps {
  shelf: Pick<Shelf, 'take'>
  loans: Loans
}

const MOST_LOANS = 2

export const makeDesk = ({ shelf, loans }: DeskDeps) => ({
  async lend(member: string, isbn: string) {
    if ((await loans.heldBy(member)).length >= MOST_LOANS) throw new Error(`${member} must return a book first`)
    const book = await shelf.take(isbn)
    if (!book) throw new Error(`${isbn} is out`)
    await loans.insert({ member, isbn })
    return book.title
  },
})

export type Desk = ReturnType<typeof makeDesk>
