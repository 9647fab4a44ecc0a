import type { Database } from './database.js'

export class Stock {
  constructor(private readonly database: Database) {}

  async postConstruct(): Promise<void> {
    await this.database.query('create table if not exists stock (item text primary key, count int check (count >= 0))')
  }

  async saveCount(item: string, count: number): Promise<void> {
    await this.database.query('insert into stock values ($1, $2) on conflict (item) do update set count = $2', [
      item,
      count,
    ])
  }

  /** Fails if any item has run out. */
  async saveWithdrawal(items: readonly string[]): Promise<void> {
    for (const item of items) await this.database.query('update stock set count = count - 1 where item = $1', [item])
  }

  async counts(): Promise<Record<string, number>> {
    const rows = await this.database.query<{ item: string; count: number }>('select item, count from stock')
    return Object.fromEntries(rows.map(({ item, count }) => [item, count]))
  }
}

export class Orders {
  constructor(private readonly database: Database) {}

  async postConstruct(): Promise<void> {
    await this.database.query('create table if not exists orders (customer text, item text)')
  }

  /** The order stands only if `confirm` succeeds. */
  async saveOrder(customer: string, items: readonly string[], confirm: () => Promise<void>): Promise<void> {
    for (const item of items) await this.database.query('insert into orders values ($1, $2)', [customer, item])
    await confirm()
  }

  async itemsOf(customer: string): Promise<string[]> {
    const rows = await this.database.query<{ item: string }>('select item from orders where customer = $1', [customer])
    return rows.map(row => row.item)
  }
}
