import { type Mocked, mock, type Spied } from 'injig/sinon'
import sinon from 'sinon'
import type { Cache, Client, Gateway, Notify, Reader, Tree, Vault } from './mock-shapes.js'

export function assignable<T>(any: Mocked<T>, vault: Mocked<Vault>, client: Mocked<Client>): [T, Vault, Client] {
  return [any, vault, client]
}

export function stubs(gateway: Mocked<Gateway>, reader: Mocked<Reader>, cache: Mocked<Cache>, tree: Mocked<Tree>) {
  gateway.charge.withArgs(350).resolves({ id: 'r1', paidAt: new Date() })
  gateway.limits.check.returns(true)
  gateway.isOpen = true
  reader.read.resolves('text')
  cache.get.returns(1)
  tree.parent.parent.size.returns(1)
  mock<Client>().model42.findMany.resolves([{ id: 1, model: 'model42' }])
  mock<Notify>().resolves(true)
  sinon.assert.calledWith(gateway.charge, 350)
  // @ts-expect-error: not a receipt
  gateway.charge.resolves({ id: 1 })
  // @ts-expect-error: not its parameter
  gateway.charge.withArgs('350')
  // @ts-expect-error: not sinon's
  gateway.charge.mockClear()
}

export function spies(vault: Spied<Vault>): Vault {
  vault.open.returns(1)
  // @ts-expect-error: not a number
  vault.open.returns('open')
  return vault
}
