// Types that only TypeScript's checker can work out, and keys that it forgets.
import { bind, describe, expect, harness, type Mocked, mock, type Named, plainIt, sample } from '#runner'

const { it } = harness({ guards: 'strict' })

describe("a bag that is computed from another factory's parameter", () => {
  type Weigh = () => Promise<number>
  type ArgumentOf<F> = F extends (argument: infer A) => unknown ? A : never
  const makeScale = (needs: { weigh: Weigh }) => () => needs.weigh()
  type ScaleNeeds = Parameters<typeof makeScale>[0]
  const viaInfer = (needs: ArgumentOf<typeof makeScale>) => makeScale(needs)
  const viaBoth = (needs: { reset(): void } & ArgumentOf<typeof makeScale>) => makeScale(needs)
  const viaAlias = (needs: ScaleNeeds) => makeScale(needs)

  it('has its members', async (scale: ReturnType<typeof viaInfer>) => {
    expect(await scale()).toBe(0)
  })

  it('holds the named mock', async (one: ReturnType<typeof viaBoth>, other: ReturnType<
    typeof viaAlias
  >, weigh: Mocked<Weigh>) => {
    weigh.mockResolvedValue(7)
    expect([await one(), await other()]).toEqual([7, 7])
  })
})

describe("a schema's output", () => {
  class Schema<Value = unknown> {
    declare readonly value: Value
    refine(test: (value: Value) => boolean): Refined<this>
    refine(test: (value: Value) => Promise<boolean>, isAsync: true): Refined<this>
    refine(..._: unknown[]) {
      return new Refined<this>()
    }
  }
  class Refined<Inner extends Schema> extends Schema<Inner['value']> {}
  type Output<S extends Schema> = S['value']
  const object = <S extends Record<string, Schema>>(_: S) => new Schema<{ [K in keyof S]: Output<S[K]> }>()
  const schema = object({ isQuiet: new Schema<boolean>(), host: new Schema<string>() }).refine(() => true)
  type Settings = Output<typeof schema>
  class Client {
    constructor(readonly settings: Settings) {}
  }

  it("is a key, under the user's name for it", (client: Client, settings: Mocked<Settings>) => {
    expect([client.settings === settings, String(settings)]).toEqual([true, '[Mock Settings]'])
    expect([settings.isQuiet, settings.host]).toEqual([false, ''])
  })

  plainIt('can be sampled', () => {
    expect(sample<Settings>({ host: 'a' })).toEqual({ isQuiet: false, host: 'a' })
  })
})

describe('a method with no annotation', () => {
  class Ledger {
    #entries = [{ cents: 1 }]
    #isOpen = false
    async atomically<T>(work: () => Promise<T>) {
      return this.#isOpen ? await work() : await Promise.resolve().then(work)
    }
    amounts() {
      return this.#entries.map(entry => entry.cents)
    }
    async isEmpty() {
      return this.#entries.length === 0
    }
    again = () => this
  }
  const makeQuery = () => ({
    where() {
      return this
    },
  })

  plainIt('gives a value of its inferred type', async () => {
    const ledger = mock<Ledger>()
    expect([ledger.amounts(), await ledger.isEmpty()]).toEqual([[], false])
  })

  plainIt('runs the callback whose result it returns', async () => {
    expect(await mock<Ledger>().atomically(async () => 3)).toBe(3)
  })

  plainIt('gives the mock itself if it returns this', () => {
    const [ledger, query] = [mock<Ledger>(), mock<ReturnType<typeof makeQuery>>()]
    expect([ledger.again() === ledger, query.where() === query]).toEqual([true, true])
  })
})

describe('a generic whose members depend on its arguments', () => {
  interface Table<Row, IsAsync extends boolean = false> {
    count(): IsAsync extends true ? Promise<number> : number
    keys(): Row extends { id: infer Id } ? Id[] : null
    dirty: { [Column in keyof Row]: boolean }
  }
  interface Holder {
    remote: Table<{ name: string }, true>
  }

  plainIt('is worked out for each use', async () => {
    const [local, { remote }] = [mock<Table<{ id: number }>>(), mock<Holder>()]
    expect([local.count(), local.keys(), local.dirty.id]).toEqual([0, [], false])
    expect([remote.keys(), remote.dirty.name]).toEqual([null, false])
    await expect(remote.count()).resolves.toBe(0)
  })

  type User = { id: number }
  type Flags<Row> = { [Column in keyof Row]: boolean }
  interface View<Row> extends Table<Row> {
    flags: Flags<Row>
    draft: Required<Partial<Row>>
    table: Table<Row, true>
  }
  interface UserView extends View<User> {}

  plainIt('is worked out for a type that extends it, and for a Pick', () => {
    for (const view of [mock<UserView>(), mock<Omit<View<User>, 'count'>>()]) {
      expect([view.dirty.id, view.flags.id, view.draft.id, view.table.dirty.id]).toEqual([false, false, 0, false])
    }
  })
})

describe('the made-up value of a union', () => {
  const PLANS = { trial: 'TRIAL', basic: 'BASIC' } as const
  const SIZES = ['small', 'large'] as const
  type Plan = (typeof PLANS)[keyof typeof PLANS]
  type PlanName = keyof typeof PLANS
  type Speed = 'slow' | 'fast'
  interface Account {
    inline(): 'zero' | 'one'
    speed(): Speed
    mixed(): number | string
    plan(): Plan
    planName(): PlanName
    size(): (typeof SIZES)[number]
  }
  type Event = { type: 'opened'; speed: Speed } | { type: 'closed' }
  interface Derived {
    type: Event['type']
    rest: Exclude<Speed | 'asleep' | 'zero', 'slow'>
    speeds: Record<'up', 'slow' | 'fast'>
  }

  plainIt('is the first that is written', () => {
    const { inline, speed, mixed, plan, planName, size } = mock<Account>()
    expect([inline(), speed(), mixed()]).toEqual(['zero', 'slow', 0])
    expect([plan(), planName(), size()]).toEqual(['TRIAL', 'trial', 'small'])
    expect(sample<{ plan: Plan; name: PlanName }>()).toEqual({ plan: 'TRIAL', name: 'trial' })
  })

  plainIt('keeps that order through Exclude, an index and Record', () => {
    expect(sample<Derived>()).toEqual({ type: 'opened', rest: 'fast', speeds: { up: 'slow' } })
  })
})

describe("an alias or a marker that is a generic's argument", () => {
  interface Bell {
    ring(): string
  }
  type Host = string
  type MainBell = Named<'main', Bell>
  const makeShelf = () => ({ count: () => 3 })
  type Shelf = ReturnType<typeof makeShelf>
  interface Deps<T> {
    held: T
    other?: number
  }
  interface Part<T> {
    part: Partial<T>
  }
  interface HostDeps extends Deps<Host> {}
  interface MoreHostDeps extends HostDeps {}
  interface BellDeps extends Deps<MainBell> {}
  class Base<T> {
    constructor(readonly held: T) {}
  }
  abstract class Shelved extends Base<Shelf> {}
  class Subject {
    constructor(
      readonly inherited: MoreHostDeps,
      readonly marked: BellDeps,
      readonly picked: Pick<Deps<Host>, 'held'>,
      readonly indexed: Deps<MainBell>['held'],
    ) {}
  }
  class Library {
    constructor(
      readonly deps: Part<Shelf>,
      readonly shelved: Shelved,
    ) {}
  }
  const main = { ring: () => 'main' }

  it.with(bind<Host>().toValue('host'), bind<MainBell>().toValue(main))(
    'stays the key through extends, Pick and an index',
    (subject: Subject) => {
      expect([subject.inherited.held, subject.picked.held]).toEqual(['host', 'host'])
      expect([subject.marked.held.ring(), subject.indexed.ring()]).toEqual(['main', 'main'])
    },
  )

  const makePorter = (_: Host, bell: MainBell) => ({ bell })
  class Doors {
    constructor(
      readonly bells: Record<'front' | 'back', MainBell>,
      readonly side: Parameters<typeof makePorter>[1],
      readonly cellar: Part<MainBell>,
    ) {}
  }

  it.with(bind<MainBell>().toValue(main))('stays the key through Record, Parameters and Partial', (doors: Doors) => {
    expect([doors.bells.front.ring(), doors.side.ring(), doors.cellar.part.ring()]).toEqual(['main', 'main', 'main'])
  })

  it('stays the key in a mocked class and in a Partial', (library: Library, shelf: Mocked<Shelf>) => {
    expect([library.shelved.held === shelf, library.deps.part === shelf]).toEqual([true, true])
  })

  const makeDesk = (shelf: Shelf, { spare }: { spare: Shelf }) => ({ shelf, renamed: spare, lend() {} })
  class Clerk {
    constructor(readonly desk: ReturnType<typeof makeDesk>) {}
  }

  it.with(bind<Shelf>())("stays the key in a factory's inferred result", (clerk: Clerk) => {
    const { desk } = clerk
    expect([desk.shelf.count(), desk.renamed.count()]).toEqual([3, 3])
  })
})
