export interface Book {
  isbn: string
  title: string
}

export interface Catalogue {
  books(): Promise<Book[]>
}

export async function openShelf(catalogue: Catalogue) {
  const books = new Map((await catalogue.books()).map(book => [book.isbn, book]))

  async function take(isbn: string): Promise<Book | undefined> {
    const book = books.get(isbn)
    books.delete(isbn)
    return book
  }

  return { take, count: (): number => books.size }
}

export type Shelf = Awaited<ReturnType<typeof openShelf>>
