import { harness, type Mocked, mocked, token } from 'injig/mocha'

interface Gateway {
  charge(cents: number): Promise<string>
}
const Pay = token<Gateway>('Gateway')
export const h = harness()
export const { it, beforeEach } = harness()

export const declared = it('typed', (gateway: Mocked<Gateway>) => gateway.charge.resolves('r1'))
declared.timeout('5s').retries(2)
it('done', (done, _: Gateway) => done())
it('this', function (_: Gateway) {
  this.timeout(100)
})
it.each([[1]])('listed row', [mocked(Pay)], (n, gateway) => gateway.charge.resolves(n.toFixed()))
beforeEach(function (_: Gateway) {
  this.currentTest?.title.trim()
})

// @ts-expect-error the stubs are sinon's
it('stub', (gateway: Mocked<Gateway>) => gateway.charge.mockResolvedValue('r1'))
// @ts-expect-error Mocha takes no options
it('options', { retry: 1 }, () => {})
// @ts-expect-error Mocha runs one test at a time
it.concurrent('concurrent', () => {})
