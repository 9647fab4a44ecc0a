/** The guards read a test's text, which may be written in many ways. */
import { bridge, describe, expect, harness, type Mocked, runnerName } from '#runner'
import { type Checkout, type Gateway, type Log, type Order, Prices, type Till } from './fixtures/checkout.js'

const guards = 'strict'
const { it, beforeEach } = harness({ guards })
const fails = runnerName === 'jest' ? 'failing' : 'fails'

describe('a mock whose data is read is passed by hand', () => {
  const label = (prefix: string, order: Order) => prefix + order.item

  it('after a URL in a template', (_: Checkout, order: Mocked<Order>) => {
    expect(label(`http://shop/${1}`, order)).toBe('http://shop/1')
  })
  it('inside a template', (_: Checkout, order: Mocked<Order>) => {
    expect(`it's ${label('a', order)}`).toBe("it's a")
  })
  it('after a regular expression', (_: Checkout, order: Mocked<Order>) => {
    expect(label('http://shop'.replace(/https?:\/\//, ''), order)).toBe('shop')
  })
  it.each([true])('in a conditional', (isKnown: boolean, _: Checkout, order: Mocked<Order>) => {
    expect(label('a', isKnown ? order : undefined)).toBe('a')
  })
})

describe('a mock that is left alone is given to the subject', () => {
  const makeHandler = () => (_: Order) => {}
  const makeRoutes = () => ({ show(_: Order) {} })

  it('that is a function', (handle: ReturnType<typeof makeHandler>, order: Mocked<Order>) => {
    handle(order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('that is destructured', ({ show }: ReturnType<typeof makeRoutes>, order: Mocked<Order>) => {
    show(order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('after nested calls', (checkout: Checkout, order: Mocked<Order>) => {
    checkout.ignore(String(Number(1)), order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it[fails]('but not by standing after its call', (handle: ReturnType<typeof makeHandler>, order: Mocked<Order>) => {
    expect([handle(undefined), order]).toHaveLength(2)
  })
})

describe('beside a bridge, a mock that nothing received', () => {
  const { it } = harness({ guards, modules: bridge(Prices).from({ get: () => new Prices() }) })

  it[fails]('is found when it is destructured', (_: Prices, { record }: Mocked<Log>) => {
    expect(record).not.toHaveBeenCalled()
  })
  it[fails]('is found when a template has its name', (_: Prices, log: Mocked<Log>) => {
    expect(log.record).not.toHaveBeenCalledWith(`a log line ${1}`)
  })
  it('is used if a part of it is passed by hand', (_: Prices, { item }: Mocked<Order>) => {
    expect(String(item)).toBe('')
  })
})

it('a call in a comment drops no promise', (checkout: Checkout, gateway: Mocked<Gateway>) => {
  void checkout.pay('tea')
  // Not: await checkout.pay('tea')
  expect(gateway.charge).toHaveBeenCalled()
})

describe('an interface that a hook takes', () => {
  let subject
  beforeEach((till: Till) => {
    subject = till
  })
  it[fails]('is no subject', () => subject.pay('tea'))
  it('may go unused', () => expect(subject).toBeDefined())
  it('may be marked by the test', async (till: Mocked<Till>) => {
    await subject.pay('tea')
    expect(till.pay).toHaveBeenCalled()
  })
})
