/** A mock that the code leaves alone is still used, if the test gives it to code that comes from the subject. */
import { describe, expect, harness, type Mocked, runnerName } from '#runner'
import type { Order } from './fixtures/checkout.js'

const { it } = harness({ guards: 'strict' })
const fails = runnerName === 'jest' ? 'failing' : 'fails'

class Pages {
  home() {
    return (..._: unknown[]) => {}
  }
  async routes() {
    return { show: this.home(), all: [this.home()] }
  }
}

describe('a mock is given to a handler', () => {
  it('that the subject returns', (pages: Pages, order: Mocked<Order>) => {
    pages.home()(order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('that is awaited and destructured', async (pages: Pages, order: Mocked<Order>) => {
    const { show } = await pages.routes()
    show.call(undefined, order as never)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('that is assigned later', (pages: Pages, order: Mocked<Order>) => {
    let handler = (_: Order) => {}
    handler = pages.home()
    handler(order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('in a loop', async (pages: Pages, order: Mocked<Order>) => {
    for (const handler of (await pages.routes()).all) handler(order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('inside a constant', (pages: Pages, order: Mocked<Order>) => {
    const context = { order }
    pages.home()(context)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it('of a subject that the test makes itself', (_: Pages, order: Mocked<Order>) => {
    const pages = new Pages()
    pages.home()(order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it[fails]('but not by another variable of its name', (pages: Pages, order: Mocked<Order>) => {
    for (const order of [1]) pages.home()(order)
    expect(order.cancel).not.toHaveBeenCalled()
  })
  it[fails]('nor by a helper that only asserts', (_: Pages, order: Mocked<Order>) => {
    const untouched = () => (mock: Mocked<Order>) => expect(mock.cancel).not.toHaveBeenCalled()
    untouched()(order)
  })
})
