import { bindMock, type Mocked, mock, type Spied, token } from 'injig/jest'
import {
  type Cache,
  type Client,
  type Gateway,
  type Http,
  type Notify,
  type Reader,
  type Tree,
  Vault,
} from './mock-shapes.js'

const receipt = { id: 'r1', paidAt: new Date() }

export function assignable<T>(
  any: Mocked<T>,
  spied: Spied<T>,
  vault: Mocked<Vault>,
  client: Mocked<Client>,
): [T, T, Vault, Client] {
  return [any, spied, vault, client]
}

export function methods(gateway: Mocked<Gateway>, notify: Mocked<Notify>, http: Mocked<Http>): number | undefined {
  gateway.charge.mockResolvedValue(receipt)
  gateway.charge.mockImplementation(async cents => ({ ...receipt, id: cents.toFixed() }))
  gateway.limits.check.mockReturnValue(true)
  gateway.onClose?.mockClear()
  notify.mockResolvedValue(true)
  http.mockResolvedValue('body')
  http.post.mockResolvedValue(201)
  // @ts-expect-error: not a receipt
  gateway.charge.mockResolvedValue({ id: 1 })
  // @ts-expect-error: not a boolean
  gateway.limits.check.mockReturnValue('yes')
  // @ts-expect-error: not a boolean
  notify.mockResolvedValue('yes')
  // @ts-expect-error: not its parameter
  gateway.charge.mockImplementation(async (_: string) => receipt)
  // @ts-expect-error: no such method
  gateway.refund.mockClear()
  return gateway.charge.mock.calls[0]?.[0]
}

export function data(gateway: Mocked<Gateway>) {
  gateway.isOpen = true
  gateway.limits.daily = 5
  gateway.openedAt = new Date()
  gateway.tags = ['a']
  gateway.anything = 1
  // @ts-expect-error: not a boolean
  gateway.isOpen = 'yes'
}

export function overloads(reader: Mocked<Reader>): Promise<string> {
  reader.read.mockResolvedValue(new Uint8Array())
  reader.read.mockResolvedValue('text')
  reader.read.mockImplementation(async (path: string, _: 'utf8') => path)
  reader.read.mockImplementation((_: number, done: (text: string) => void) => done('text'))
  // @ts-expect-error: no overload gives a number
  reader.read.mockResolvedValue(1)
  return reader.read('a', 'utf8')
}

export function generics(cache: Mocked<Cache>, tree: Mocked<Tree>): number | undefined {
  cache.get.mockReturnValue(1)
  cache.wrap.mockImplementation((_, make) => make())
  tree.parent.parent.parent.size.mockReturnValue(1)
  tree.grow.mockReturnValue(tree)
  // @ts-expect-error: outside the constraint
  cache.wrap.mockResolvedValue({ id: 1 })
  return cache.get<number>('a')
}

export function large(client: Mocked<Client>) {
  client.model42.findMany.mockResolvedValue([{ id: 1, model: 'model42' }])
  client.$transaction.mockImplementation((work: (inner: Client) => Promise<unknown>) => work(client))
  bindMock<Client>({ model07: { findMany: async () => [{ id: 1, model: 'model07' }] } })
  // @ts-expect-error: a row of another model
  client.model42.findMany.mockResolvedValue([{ id: 1, model: 'model41' }])
}

export function spies(vault: Spied<Vault>, notify: Spied<Notify>, gateway: Spied<Gateway>) {
  vault.open.mockReturnValue(1)
  notify.mockResolvedValue(false)
  // @ts-expect-error: only the object's own methods are spies
  gateway.limits.check.mockClear()
}

mock<Gateway>({ isOpen: false, limits: { daily: 0 }, charge: async cents => ({ ...receipt, id: cents.toFixed() }) })
mock<Reader>({ read: async () => 'text' })
mock<Reader>({ read: async (path: string, _: 'utf8') => path })
mock<Cache>({ get: () => 1, wrap: (_, make) => make() })
mock<Tree>({ parent: { parent: { size: () => 1 } } })
mock<Notify>(async message => message === '')
mock<Http>({ post: async () => 201 })
mock(Vault, { open: code => code }).open.mockClear()
mock(Vault).open.mockReturnValue(1)
mock(token<Notify>('notify')).mockResolvedValue(true)
mock<Notify>('notify', async () => true)
mock('a string key').any.member.mockReturnValue(1)
// @ts-expect-error: not a boolean
mock<Gateway>({ isOpen: 1 })
// @ts-expect-error: not a receipt
mock<Gateway>({ charge: async () => ({ id: 'r1' }) })
// @ts-expect-error: not a function
mock<Gateway>({ charge: receipt })
// @ts-expect-error: no such member
bindMock<Gateway>({ limits: { weekly: 1 } })
// @ts-expect-error: not a number
mock(Vault, { open: () => 'open' })
// @ts-expect-error: not a boolean
mock<Notify>(async () => 'sent')
// @ts-expect-error: not a string
mock<Http>(async () => 1)
