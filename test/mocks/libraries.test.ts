import assert from 'node:assert'
import { inspect } from 'node:util'
import { expect as jestExpect } from 'expect'
import { format } from 'pretty-format'
import sinon from 'sinon'
import { describe, expect, it } from 'vitest'
import { UNMANAGED } from '../../src/inject/unmanaged.js'
import { isMock } from '../../src/mocks/mock-kit.js'
import { sinonDoubles } from '../../src/mocks/sinon-doubles.js'
import { anInterface, declared, Gateway, kitOn, libraries, method, primitive, token } from './kits.js'

describe.each(libraries)('a mock on $library', ({ doubles, returns, callsOf, nameOf, reset }) => {
  const { mock } = kitOn(doubles)

  it('records, is stubbed, and keeps its name, stubs and made-up values through a reset', () => {
    const gateway = mock(Gateway, { stubs: { charge: () => 'preset' } })
    expect(returns(gateway.balance, 5)).toBe(gateway.balance)
    returns(gateway.charge, 'set by the test')
    expect([gateway.balance('eur'), gateway.charge()]).toEqual([5, 'set by the test'])
    expect(callsOf(gateway.balance)).toEqual([['eur']])

    reset(gateway.balance)
    reset(gateway.charge)
    expect([gateway.balance(), gateway.charge()]).toEqual([0, 'preset'])
    expect(nameOf(gateway.balance)).toBe('Gateway.balance')
  })

  it.each(['findMany', 'get', 'set', 'value', 'id', 'create', 'invoke', 'call', 'apply', 'bind', 'calls', 'proxy'])(
    'can stub %s at any depth of an open mock',
    name => {
      const client = mock(token('client'))
      returns(client[name], 1)
      returns(client.user[name], 2)
      expect([client[name]('a', 'b'), client.user[name]('c')]).toEqual([1, 2])
      expect(callsOf(client.user[name])).toEqual([['c']])
      expect(callsOf(client.user)).toEqual([])
    },
  )

  it('serves as a function where nothing is known of its type', () => {
    const send = mock(token('send'))
    returns(send, 'sent')
    expect([send(1), send.call(null, 2), send.apply(null, [3]), send.bind(null, 4)()]).toEqual(Array(4).fill('sent'))
    expect(callsOf(send)).toEqual([[1], [2], [3], [4]])
  })

  const kinds = {
    typed: () => mock(Gateway),
    class: () => mock({ kind: 'value', value: Map }),
    error: () => mock({ kind: 'value', value: RangeError }),
    'open object': () => mock(declared('Client', { kind: 'class' })),
    open: () => mock(token('client')),
    'deep in an open one': () => mock(token('client')).user.posts,
    iterable: () => mock(anInterface('Rows', { '@@iterator': method(primitive('unknown')) })),
    // biome-ignore lint/suspicious/noThenProperty: the type under test declares one
    thenable: () => mock(anInterface('Query', { then: method(primitive('unknown')) })),
  }

  describe.each(Object.entries(kinds))('%s', (_, make) => {
    it('equals itself and nothing else, in every library', () => {
      const one = make()
      for (const check of [expect, jestExpect] as (typeof expect)[]) {
        check({ one }).toStrictEqual({ one })
        check({ one }).toMatchObject({ one })
        for (const other of [make(), {}, 42]) {
          check([one]).not.toEqual([other])
          check([other]).not.toStrictEqual([one])
          check({ one: other }).not.toMatchObject({ one })
        }
      }
      expect(sinon.match.in([one]).test(one)).toBe(true)
      for (const other of [make(), {}]) {
        assert.notDeepEqual(one, other)
        assert.notDeepStrictEqual(one, other)
        const spy = sinonDoubles.create('spy', () => {}) as sinon.SinonStub
        spy(one)
        expect([spy.calledWith(one), spy.calledWith(other)]).toEqual([true, false])
      }
    })

    it('stays itself through await', async () => {
      const one = make()
      const factory = async () => one
      expect((await one) === one && (await factory()) === one && (await Promise.all([one]))[0] === one).toBe(true)
    })

    it('is printed under its name', () => {
      const one = make()
      expect(String(one)).toMatch(/^\[Mock [\w.]+\]$/)
      expect(inspect({ one })).toContain(String(one))
      expect(format(one)).toContain(String(one).slice('[Mock '.length, -1))
      expect([undefined, '{}']).toContain(JSON.stringify(one))
      expect([isMock(one), one[UNMANAGED]]).toEqual([true, true])
    })
  })
})

describe('sinon', () => {
  const { mock } = kitOn(sinonDoubles)

  it('does not grow the default sandbox', () => {
    const fakes = (sinon as unknown as { getFakes(): unknown[] }).getFakes()
    const before = fakes.length
    mock(Gateway).balance()
    expect(fakes).toHaveLength(before)
  })

  it('makes up only what withArgs and onCall leave open', async () => {
    const gateway = mock(Gateway, { stubs: { charge: async () => 'preset' } })
    gateway.balance.withArgs('eur').returns(7)
    gateway.balance.onThirdCall().returns(3)
    gateway.charge.resolves('set by the test')
    expect([gateway.balance('eur'), gateway.balance('usd'), gateway.balance('usd')]).toEqual([7, 0, 3])
    expect(await gateway.charge()).toBe('set by the test')
  })

  it.each([Gateway, token('Gateway')])('passes and fails sinon.assert, beside spies of the user', type => {
    const gateway = mock(type)
    const own = sinon.spy()
    gateway.log('first')
    own()
    gateway.balance()
    sinon.assert.calledOnceWithExactly(gateway.log, 'first')
    sinon.assert.callOrder(gateway.log, own, gateway.balance)
    expect(() => sinon.assert.callOrder(gateway.balance, gateway.log)).toThrow('in order')
    expect(() => sinon.assert.called(gateway.charge)).toThrow('Gateway.charge')
  })
})
