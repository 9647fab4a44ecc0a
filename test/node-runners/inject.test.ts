/** `inject` with the own `it` of Mocha and of node:test, whose bodies the guards must see too. */
import { describe, expect, it } from 'vitest'
import { filesIn } from '../support/files.js'
import { createNodeProject, NODE_RUNNERS } from '../support/node-runners.js'

const testFor = runner => `
import assert from 'node:assert'
${runner === 'mocha' ? '' : "import it, { afterEach, beforeEach, describe } from 'node:test'"}
import { harness, type Mocked } from 'injig/${runner}'
import type { Checkout, Gateway, Order } from './checkout.js'

const { inject } = harness({ guards: 'strict' })
const gateway = inject<Mocked<Gateway>>()

describe('Checkout', () => {
  beforeEach(() => void gateway.charge.resolves('r1'))
  const checkout = inject<Checkout>()
  afterEach(() => assert.equal(checkout.gateway, gateway))

  it('pays', async () => assert.equal(await checkout.pay('tea'), 'r1'))
  it("leaves a hook's stub unused", () => assert.equal(checkout.prices.discount(), 0))
  it('waits for done', (${runner === 'mocha' ? '' : '_, '}done) => {
    gateway.refund.resolves()
    setTimeout(() => checkout.gateway.refund('r1').then(() => done()))
  })
  it('skips itself after a stub', function (${runner === 'mocha' ? '' : 'context'}) {
    gateway.refund.resolves()
    ${runner === 'mocha' ? 'this' : 'context'}.skip()
  })
  it('stubs in vain', () => void gateway.refund.resolves())
  it('fails', () => assert.equal(checkout.prices.discount(), 1))

  describe('beside a stray mock', () => {
    const order = inject<Mocked<Order>>()
    it('asserts on that mock', () => assert(order.cancel.notCalled))
  })
})
`

describe.each(NODE_RUNNERS)('%s', runner => {
  it('fills the variables, and counts a test that a guard fails once', async () => {
    const project = createNodeProject({
      'package.json': '{ "type": "module" }',
      'checkout.ts': filesIn('test/spec/fixtures')['checkout.ts'],
      'variables.test.ts': testFor(runner),
    })
    const { results, errorOf, output } = await project.test(runner, ['variables.test.ts'])
    expect(
      results.map(({ title, status }) => `${status}: ${title}`),
      output,
    ).toEqual([
      'passed: pays',
      "passed: leaves a hook's stub unused",
      'passed: waits for done',
      'skipped: skips itself after a stub',
      'failed: stubs in vain',
      'failed: fails',
      'failed: asserts on that mock',
    ])
    expect(errorOf('stubs in vain')).toContain('[unused-stub]: Gateway.refund')
    expect(errorOf('fails')).toContain('real: Checkout')
    expect(errorOf('asserts on that mock')).toContain('[unused-mock]')
  })
})
