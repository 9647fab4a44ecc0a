import { afterAll, beforeAll, bind, describe, expect, harness, plainIt } from '#runner'

function recorded() {
  const events = []
  class Database {
    constructor() {
      events.push('open')
    }
    preDestroy() {
      events.push('close')
    }
  }
  return { events, Database, shared: bind(Database).toFactory([], () => new Database()) }
}

describe('shared objects of a harness made in beforeAll', () => {
  const { events, Database, shared } = recorded()

  describe('serve its block', () => {
    let h
    beforeAll(() => {
      h = harness({ shared })
    })
    describe('at any depth', () => {
      beforeAll(() => {})
      plainIt('once', async () => void (await (await h.start()).get(Database)))
    })
    plainIt('and again', async () => void (await (await h.start()).get(Database)))
  })

  plainIt('and are stopped after it', () => expect(events).toEqual(['open', 'close']))
})

describe('shared objects', () => {
  const { events, Database, shared } = recorded()

  describe('are used in a block', () => {
    const h = harness({ shared })
    afterAll(() => void events.push('afterAll'))
    plainIt('by a test', async () => void (await (await h.start()).get(Database)))
  })

  plainIt('and outlast its afterAll hooks', () => expect(events).toEqual(['open', 'afterAll', 'close']))
})

plainIt('refuses shared modules inside a test', () => {
  expect(() => harness({ shared: [] })).toThrow('inside a test')
})

describe('an empty table', () => {
  harness().it.skip.each([])('may be skipped', () => {})
  plainIt('leaves the file running', () => expect(expect.getState().currentTestName).toContain('an empty table'))
})
