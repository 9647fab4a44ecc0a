import { AsyncLocalStorage } from 'node:async_hooks'
import { PGlite, type Transaction } from '@electric-sql/pglite'
import type { Config } from 'injig'

/** One class for both databases. It knows only the property `db.url`. */
export class Database {
  readonly #engine: PGlite
  readonly #transaction = new AsyncLocalStorage<Transaction>()

  constructor(url: Config<'db.url', string>) {
    this.#engine = new PGlite(url)
  }

  async query<Row>(sql: string, values: unknown[] = []): Promise<Row[]> {
    return (await (this.#transaction.getStore() ?? this.#engine).query<Row>(sql, values)).rows
  }

  inTransaction<T>(work: () => Promise<T>): Promise<T> {
    return this.#engine.transaction(transaction => this.#transaction.run(transaction, work))
  }

  async isUp(): Promise<boolean> {
    return (await this.query('select 1')).length === 1
  }

  postConstruct(): Promise<void> {
    return this.#engine.waitReady
  }

  preDestroy(): Promise<void> {
    return this.#engine.close()
  }
}
