import { describe, expect, plainIt as it, mock, sample } from '#runner'

enum Role {
  Reader = 'reader',
  Admin = 'admin',
}
interface Address {
  city: string
  zip: number
}
interface Stamped<T> {
  at: Date
  value: T
}
interface User {
  name: string
  role: Role
  nickname?: string
  boss: User | null
  home: Address
  work?: Address
  visits: Stamped<Address>[]
  scores: Record<string, Address>
  range: [number, Stamped<boolean>]
}
type Event = { id: number } & ({ kind: 'opened'; by: string } | { kind: 'closed'; reason: Address })

const epoch = new Date(0)
const nowhere = { city: '', zip: 0 }

describe('sample', () => {
  it('fills every required member with plain data', () => {
    expect(sample<User>()).toStrictEqual({
      name: '',
      role: Role.Reader,
      boss: null,
      home: nowhere,
      visits: [],
      scores: {},
      range: [0, { at: epoch, value: false }],
    })
    expect(sample<User>().home).not.toBe(sample<User>().home)
  })

  it('fills what the overrides leave out, at any depth, and does not change them', () => {
    const at = new Date()
    const overrides = { boss: { name: 'Bo' }, work: { zip: 1 }, visits: [{ at }], scores: { a: Object.freeze({}) } }
    const user = sample<User>(overrides)
    expect([user.boss?.name, user.boss?.home, user.work]).toStrictEqual(['Bo', nowhere, { city: '', zip: 1 }])
    expect([user.visits, user.scores]).toStrictEqual([[{ at, value: nowhere }], { a: nowhere }])
    expect(overrides.work).toStrictEqual({ zip: 1 })
  })

  it('takes the arm of a union that the overrides select, or else the first', () => {
    const closed = { id: 0, kind: 'closed', reason: nowhere }
    expect(sample<Event>()).toStrictEqual({ id: 0, kind: 'opened', by: '' })
    expect([sample<Event>({ kind: 'closed' }), sample<Event>({ reason: {} })]).toStrictEqual([closed, closed])
  })

  it('follows utility, mapped and conditional types', () => {
    type Flags<T> = { [K in keyof T as T[K] extends string ? K : never]: boolean }
    expect(sample<Omit<Address, 'zip'> & Partial<User>>()).toStrictEqual({ city: '' })
    expect(sample<Flags<Address>>()).toStrictEqual({ city: false })
    expect(sample<Extract<Event, { kind: 'closed' }>>()).toMatchObject({ kind: 'closed' })
    expect([sample<Address[]>([{ zip: 1 }]), sample<Role>()]).toStrictEqual([[{ city: '', zip: 1 }], Role.Reader])
  })

  it('goes as deep as the type, and round where it must hold its own kind', () => {
    type In<T> = { inner: T }
    interface Ring {
      next: Ring
    }
    expect(JSON.stringify(sample<In<In<In<In<In<In<In<Address>>>>>>>>())).toContain('{"city":"","zip":0}')
    const ring = sample<Ring>()
    expect(ring.next).toBe(ring)
  })

  it('has a spy for a method, and leaves a mock among the overrides as it is', () => {
    class Order {
      home!: Address
      total(): number {
        return 1
      }
    }
    const home = mock<Address>()
    expect([sample<Order>().total(), sample<Order>({ home }).home === home]).toEqual([0, true])
  })

  it('has the members of a type that only the checker can work out', () => {
    expect(sample<Parameters<typeof parseInt>>()).toStrictEqual(['', undefined])
  })

  it('refuses to guess at a type that it cannot work out', () => {
    // @ts-expect-error
    type Lost = import('./no-such-file').Lost
    interface Call {
      args: Lost
    }
    expect(() => sample<Lost>()).toThrow('[cannot-sample]')
    expect(() => sample<Call>()).toThrow(/Call\.args[\s\S]*Give it in the overrides/)
    expect(sample<Call>({ args: ['1'] })).toStrictEqual({ args: ['1'] })
    expect(() => sample()).toThrow('Write it out: sample<MyType>()')
  })
})
