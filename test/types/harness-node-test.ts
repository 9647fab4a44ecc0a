/// <reference types="node" />
import { harness, type Mocked } from 'injig/node-test'

interface Gateway {
  charge(cents: number): Promise<string>
}
export const h = harness()
export const { it, afterEach } = harness()

export const ending: Promise<void> = it('typed', (gateway: Mocked<Gateway>) => gateway.charge.resolves('r1'))
it('context', { timeout: 100, skip: 'why' }, (t, _: Gateway) => t.diagnostic(t.name))
afterEach((t, _: Gateway) => t.diagnostic('after'))

// @ts-expect-error that is Vitest's option
it('options', { retry: 1 }, () => {})
// @ts-expect-error a receipt is a string
it('stub', (gateway: Mocked<Gateway>) => gateway.charge.resolves(1))
