export interface Loan {
  member: string
  isbn: string
}

function table<Row>() {
  const rows: Row[] = []
  return {
    insert: async (row: Row) => {
      rows.push(row)
    },
    where: async (matches: (row: Row) => boolean): Promise<Row[]> => rows.filter(matches),
  }
}

export const makeLoans = () => {
  const loans = table<Loan>()
  const heldBy = (member: string) => loans.where(loan => loan.member === member)
  return { ...loans, heldBy }
}

export type Loans = ReturnType<typeof makeLoans>
