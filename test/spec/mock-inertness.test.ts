import assert from 'node:assert'
import { inspect } from 'node:util'
import { describe, expect, plainIt as it, mock, runner } from '#runner'

interface Gateway {
  id: number
  backup: Gateway
  charge(cents: number): Promise<void>
}
class Mailer {
  #sent = 0
  toJSON() {
    return this.#sent
  }
}
type Notify = () => void

describe.each<[string, () => object]>([
  ['Gateway', () => mock<Gateway>()],
  ['Gateway.backup.backup', () => mock<Gateway>().backup.backup],
  ['Gateway.charge', () => mock<Gateway>().charge],
  ['Mailer', () => mock(Mailer)],
  ['Notify', () => mock<Notify>()],
  ['prisma', () => mock('prisma')],
  ['prisma.user.findMany', () => mock('prisma').user.findMany],
])('the mock %s', (name, make) => {
  it('stays itself through await and an async factory', async () => {
    const one = make()
    expect(await one).toBe(one)
    expect(await (async () => one)()).toBe(one)
  })

  it('equals itself, and no other mock or value', () => {
    const one = make()
    const receive = runner.fn()
    receive(one)
    expect(receive).toHaveBeenCalledWith(one)
    expect({ one }).toStrictEqual({ one })
    for (const other of [make(), {}, 42, undefined]) {
      expect(receive).not.toHaveBeenCalledWith(other)
      expect(other).not.toEqual(one)
      expect(one).not.toStrictEqual(other)
      expect({ one: other }).not.toMatchObject({ one })
      expect([other]).not.toContainEqual(one)
      assert.notDeepEqual(one, other)
    }
  })

  it('gives an ordinary failure when it is compared', () => {
    expect(() => expect({ one: make() }).toEqual({ one: make() })).toThrow(/equal/i)
    expect(() => expect(make()).toBe(42)).toThrow('42')
  })

  it('is printed under its name', () => {
    expect([String(make()), `${make()}`, inspect(make())]).toEqual(Array(3).fill(`[Mock ${name}]`))
    expect(JSON.stringify({ one: make() })).toMatch(/^{("one":{})?}$/)
  })

  it('is not iterable, and has no marker of another library', () => {
    const one = make()
    expect(() => [...(one as unknown[])]).toThrow(TypeError)
    const probes = ['then', 'asymmetricMatch', '$$typeof', '__esModule', 'nodeType', '@@__IMMUTABLE_LIST__@@']
    expect([...probes, Symbol.asyncIterator].filter(key => key in one || Reflect.get(one, key))).toEqual([])
  })

  it('is unchanged by all of that', () => {
    const one = make()
    const before = [Reflect.ownKeys(one), { ...one }]
    inspect(one, { showHidden: true, showProxy: false })
    JSON.stringify(one)
    expect(() => expect(one).toEqual({ id: 1 })).toThrow()
    expect([Reflect.ownKeys(one), { ...one }]).toEqual(before)
  })
})

describe('a mock', () => {
  it('spreads and serialises to what it was given', () => {
    const gateway = mock<Gateway>({ id: 1, charge: async () => {} })
    expect({ ...gateway }).toMatchObject({ id: 1, charge: gateway.charge })
    expect(JSON.stringify(gateway)).toBe('{"id":1}')
  })

  it('keeps its data through a failing comparison', () => {
    const gateway = mock<Gateway>({ id: 1 })
    expect(() => expect(gateway).toEqual({ id: expect.any(Number), other: 2 })).toThrow()
    expect(gateway.id).toBe(1)
  })

  it('still works once frozen', async () => {
    const gateway = Object.freeze(mock<Gateway>({ id: 1 }))
    await gateway.charge(350)
    expect(gateway.charge).toHaveBeenCalledWith(350)
    expect([gateway.id, Object.isFrozen(gateway)]).toEqual([1, true])
  })
})

describe('a type that declares then or an iterator', () => {
  interface Rows {
    then(resolve: (rows: string[]) => unknown): unknown
    [Symbol.iterator](): Iterator<string>
    [Symbol.asyncIterator](): AsyncIterator<string>
  }

  it('is inert until it is stubbed', async () => {
    const rows = mock<Rows>()
    expect((await rows) === (rows as unknown)).toBe(true)
    expect([...rows]).toEqual([])
    expect(await rows[Symbol.asyncIterator]().next()).toEqual({ done: true, value: undefined })
  })

  it('can be stubbed', async () => {
    const rows = mock<Rows>()
    rows.then.mockImplementation(resolve => resolve(['a']))
    rows[Symbol.iterator].mockImplementation(() => ['b'].values())
    expect([await rows, [...rows]]).toEqual([['a'], ['b']])
  })
})
