/** The types that the mock-*.ts files beside this one mock. */

export interface Receipt {
  id: string
  paidAt: Date
}

export interface Gateway {
  readonly isOpen: boolean
  readonly limits: { daily: number; check(cents: number): boolean }
  openedAt: Date
  tags: string[]
  anything: ReturnType<typeof JSON.parse>
  charge(cents: number): Promise<Receipt>
  onClose?(): void
}

export class Vault {
  private secret = 1
  #key = 2
  protected hint = 3
  open(code: number): number {
    return code + this.secret + this.#key + this.hint
  }
}

export interface Reader {
  read(path: string): Promise<Uint8Array>
  read(path: string, encoding: 'utf8'): Promise<string>
  read(descriptor: number, done: (text: string) => void): void
}

export interface Cache {
  get<T>(key: string): T | undefined
  wrap<T extends { id: string }>(key: string, make: () => Promise<T>): Promise<T>
}

export interface Tree {
  parent: Tree
  children: Tree[]
  size(): number
  grow(): this
}

export type Notify = (message: string) => Promise<boolean>

export interface Http {
  (url: string): Promise<string>
  post(url: string): Promise<number>
}

type Digit = 0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9
type ModelName = `model${Digit}${Digit}`
type Row<Name> = { id: number; model: Name }
type Where<Name> = { [K in keyof Row<Name>]?: Row<Name>[K] } & { AND?: Where<Name>[]; NOT?: Where<Name> }
type Query<Name> = { where?: Where<Name>; include?: { [Other in ModelName]?: boolean | Query<Other> } }
type Exact<Given, Allowed> = { [K in keyof Given]: K extends keyof Allowed ? Given[K] : never }
type Found<Name, Given> = Given extends { include: infer Included }
  ? Row<Name> & { [K in keyof Included]: Found<K, Included[K]>[] }
  : Row<Name>
interface LazyPromise<T> extends Promise<T> {
  [Symbol.toStringTag]: 'LazyPromise'
}
type Delegate<Name> = {
  [Operation in 'findMany' | `operation${Digit}`]: <Given extends Query<Name>>(
    query?: Exact<Given, Query<Name>>,
  ) => LazyPromise<Found<Name, Given>[]>
}

/** As large and as generic as a Prisma client with a hundred models. */
export type Client = { readonly [Name in ModelName]: Delegate<Name> } & {
  $transaction<All extends LazyPromise<unknown>[]>(queries: [...All]): Promise<unknown[]>
  $transaction<Result>(work: (client: Omit<Client, '$transaction'>) => Promise<Result>): Promise<Result>
}
