import { setFlagsFromString } from 'node:v8'
import { runInNewContext } from 'node:vm'
import { describe, expect, it, vi } from 'vitest'
import type { Type } from '../../src/metadata/model.js'
import { dataMembers } from '../../src/mocks/mock-kit.js'
import { anInterface, declared, Gateway, kitOn, libraries, method, primitive, token, union } from './kits.js'

const Deps = anInterface('Deps', {
  gateway: Gateway,
  'spare?': Gateway,
  backup: union(Gateway, primitive('null')),
  notify: declared('Notify', { kind: 'alias', aliased: method(primitive('void')) }),
  id: declared('Id', { kind: 'alias', aliased: primitive('string') }),
  now: method(primitive('number')),
})

describe('collaborators', () => {
  it('are the data members of a named object type', () => {
    expect(dataMembers(Deps).map(({ name, optional }) => [name, optional])).toEqual([
      ['gateway', false],
      ['spare', true],
      ['backup', true],
      ['notify', false],
    ])
  })

  it('are asked for once, when read, unless stubbed or set', () => {
    const get = vi.fn((name: string) => `supplied ${name}`)
    const deps = kitOn().mock(Deps, { stubs: { backup: null }, members: { has: name => name !== 'notify', get } })
    deps.spare = 'set'
    expect(get).not.toHaveBeenCalled()
    expect([deps.gateway, deps.gateway, deps.spare, deps.backup]).toEqual([
      'supplied gateway',
      'supplied gateway',
      'set',
      null,
    ])
    expect(get).toHaveBeenCalledTimes(1)
    expect(String(deps.notify)).toBe('[Mock Deps.notify]')
  })

  it('are made up where nested stubs leave them out', () => {
    const Outer = anInterface('Outer', { inner: anInterface('Inner', { gateway: Gateway, id: primitive('number') }) })
    const { inner } = kitOn().mock(Outer, { stubs: { inner: { id: 1 } } })
    expect([inner.id, inner.gateway.balance()]).toEqual([1, 0])
  })

  it('are copied by spreading, with the methods beside them', () => {
    const deps = kitOn().mock(Deps, { members: { has: name => name === 'gateway', get: () => 'supplied' } })
    expect({ ...deps }).toMatchObject({ gateway: 'supplied', now: deps.now })
  })
})

it('mocks a provider as a function that gives one mock', () => {
  const provider = kitOn().mock({ kind: 'marker', marker: 'Provider', args: [Gateway] })
  expect(provider()).toBe(provider())
  expect(provider().balance()).toBe(0)
})

it('never loads a class', () => {
  const load = vi.fn()
  const type = declared('Mailer', { kind: 'class', load })
  expect(kitOn().mock(type).send()).toBeUndefined()
  expect(load).not.toHaveBeenCalled()
})

it('refuses stubs that are no object', () => {
  expect(() => kitOn().mock(Gateway, { stubs: () => {} })).toThrow('[invalid-stubs]: the stubs of Gateway are')
})

describe('madeUp', () => {
  it('lists each distinct unstubbed call and read, but nothing stubbed or void', () => {
    const { kit, mock } = kitOn()
    const gateway = mock(Gateway)
    gateway.balance.mockReturnValueOnce(1)
    gateway.balance('stubbed')
    gateway.log('void')
    gateway.charge(350)
    gateway.charge(350)
    gateway.balance(gateway.isOpen)
    expect(kit.madeUp()).toEqual([
      'Gateway.charge(350) → Promise<undefined>',
      'Gateway.isOpen → false',
      'Gateway.balance(false) → 0',
    ])
  })

  it('is bounded, and a loop leaves room for others', () => {
    const { kit, mock } = kitOn()
    const client = mock(token('client'))
    for (let count = 0; count < 500; count++) client.poll(count)
    for (let count = 0; count < 500; count++) client[`method${count}`]()
    expect(kit.madeUp()).toHaveLength(50)
    expect(kit.madeUp()[3]).toBe('client.method0() → undefined')
  })

  it('prints any argument without running its code', () => {
    const { kit, mock } = kitOn()
    const client = mock(token('client'))
    const trap = vi.fn()
    const tricky = Object.defineProperty({ toJSON: trap }, 'secret', { get: trap, enumerable: true })
    const circular: unknown[] = []
    circular.push(circular)
    const { proxy, revoke } = Proxy.revocable({}, {})
    client.first(tricky, circular, proxy, client.user)
    client.second(new Error('no'), new Date(0), 'x'.repeat(99), 1n, 'fifth')
    revoke()
    expect(kit.madeUp()).toEqual([
      'client.first({ toJSON: [Function], secret: [Getter] }, [[[…]]], [unprintable], [Mock client.user]) → undefined',
      `client.second(Error('no'), 1970-01-01T00:00:00.000Z, '${'x'.repeat(40)}…', 1n, …) → undefined`,
    ])
    expect(trap).not.toHaveBeenCalled()
  })

  it('keeps what strictMocks refused, as the error may have been caught', () => {
    const { kit, mock } = kitOn(undefined, true)
    expect(() => mock(Gateway).log('hi')).toThrow("Gateway.log('hi') was called")
    expect(kit.madeUp()).toEqual(["Gateway.log('hi') → refused by strictMocks"])
  })
})

describe.each(libraries)('on $library', ({ doubles, returns, callsOf, reset }) => {
  it('knows of a stubbed call at any depth, even after a reset', () => {
    const { kit, mock } = kitOn(doubles)
    const gateway = mock(Gateway)
    const deps = mock(Deps, { members: { has: () => true, get: () => gateway } })
    returns(deps.gateway.balance, 1)
    gateway.cycle = deps
    expect(kit.wasCalled(deps)).toBe(false)
    gateway.balance()
    reset(gateway.balance)
    expect([kit.wasCalled(deps), kit.wasCalled(gateway), kit.wasCalled(mock(Gateway))]).toEqual([true, true, false])
  })

  it('retains no argument, stub or spied object after release', async () => {
    setFlagsFromString('--expose-gc')
    const collect = runInNewContext('gc')
    const { kit, mock, spyOn } = kitOn(doubles)
    const exercise = (type: Type) => {
      const [argument, result, preset, late, real] = [{}, {}, {}, {}, { run() {} }]
      const gateway = mock(type, { stubs: { log: () => preset } })
      returns(gateway.balance, result)
      for (const name of ['charge', 'balance', 'log']) gateway[name](argument)
      spyOn(real).run(argument)
      kit.release()
      gateway.charge(late)
      return [argument, result, preset, late, real, gateway].map(each => new WeakRef(each))
    }
    const references = exercise(Gateway)
    await new Promise(resolve => setTimeout(resolve))
    collect()
    expect(references.map(each => each.deref() === undefined)).toEqual(Array(6).fill(true))
    expect(kit.madeUp()).toEqual([])
  })

  describe('spyOn', () => {
    class Base {
      inherited() {
        return 'inherited'
      }
    }
    class Counter extends Base {
      #count = 0
      arrow = () => this.add(10)
      add(step: number) {
        this.#count += step
        return this.#count
      }
    }

    it('records calls to itself, can be stubbed, calls through after a reset, and is undone', () => {
      const { kit, spyOn } = kitOn(doubles)
      const counter = new Counter()
      const before = Object.getOwnPropertyDescriptors(counter)
      expect(spyOn(counter)).toBe(counter)
      expect(counter.arrow()).toBe(10)
      expect(callsOf(counter.add)).toEqual([[10]])
      returns(counter.inherited, 'stubbed')
      expect(counter.inherited()).toBe('stubbed')
      reset(counter.inherited)
      expect(counter.inherited()).toBe('inherited')
      expect(Object.keys(counter)).toEqual(['arrow'])
      kit.restore()
      expect(Object.getOwnPropertyDescriptors(counter)).toEqual(before)
    })

    it('lasts until the last of two kits lets go', () => {
      const [first, second] = [kitOn(doubles), kitOn(doubles)]
      const counter = second.spyOn(first.spyOn(first.spyOn(new Counter())))
      counter.add(1)
      first.kit.release()
      counter.add(2)
      expect(callsOf(counter.add)).toEqual([[1], [2]])
      second.kit.release()
      expect(counter.add).toBe(Counter.prototype.add)
    })

    it('wraps a function, and keeps its properties', () => {
      const request = Object.assign((url: string) => `got ${url}`, { get: () => 'own', retries: 3 })
      const spy = kitOn(doubles).spyOn(request)
      expect([spy('/'), spy.get(), spy.retries]).toEqual(['got /', 'own', 3])
      expect(callsOf(spy)).toEqual([['/']])
    })

    it('constructs through a spied class, and leaves a constructor in a field alone', () => {
      const { spyOn } = kitOn(doubles)
      const Spied = spyOn(Counter)
      expect(new Spied('argument').add(2)).toBe(2)
      expect(callsOf(Spied)).toEqual([['argument']])
      expect(spyOn({ Clock: Date }).Clock).toBe(Date)
    })

    it('refuses a primitive, and a sealed object, which it leaves as it was', () => {
      const { spyOn } = kitOn(doubles)
      const counter = Object.seal(new Counter())
      const { arrow } = counter
      expect(() => spyOn(8080, 'Port')).toThrow('[cannot-spy]: cannot spy on Port: it is 8080')
      expect(() => spyOn(counter)).toThrow('its method add cannot be replaced')
      expect(counter.arrow).toBe(arrow)
    })
  })
})
