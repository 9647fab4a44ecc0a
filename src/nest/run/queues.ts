/**
 * BullMQ's explorer opens a worker for each processor, with the connection that it reads from the processor's queue. A
 * mocked queue has no connection, and BullMQ takes that to mean the Redis on the developer's own machine. So a
 * processor or events listener whose queue is not real gets a mock in place of its worker.
 */
import type { DiscoveryService } from '@nestjs/core'
import { runTask } from '../../inject/task.js'
import { isMock } from '../../mocks/identity.js'
import type { Scan } from '../graph/scan.js'
import { classOf, classOfInstance, type InstanceWrapper } from '../graph/wrappers.js'
import { internal, overlay } from '../internals.js'
import type { LateSupplies } from './late.js'

/** For each of BullMQ's decorators: its metadata, the option that names the queue, and where the client is kept. */
const CLIENTS = [
  { mark: 'bullmq:processor_metadata', option: 'name', field: '_worker', name: 'Worker' },
  { mark: 'bullmq:queue_events_listener_metadata', option: 'queueName', field: '_queueEvents', name: 'QueueEvents' },
]

/** `supplied` holds the objects that the test has put into the application. */
export async function mockWorkersOfMockedQueues(
  scan: Scan,
  supplied: ReadonlySet<unknown>,
  late: LateSupplies,
): Promise<void> {
  const wrappers = scan.wrappers()
  const explorers = wrappers.filter(each => classOf(each)?.name === 'BullExplorer' && !supplied.has(each.instance))
  if (explorers.length === 0) return
  const lacksConnection = (queue: { opts?: { connection?: unknown } } | null) =>
    isMock(queue) || (supplied.has(queue) && !queue?.opts?.connection)

  const hidden = new Set<InstanceWrapper>()
  for (const wrapper of wrappers) {
    const built = isMock(wrapper.instance) ? undefined : classOfInstance(wrapper.instance)
    for (const { mark, option, field, name } of built ? CLIENTS : []) {
      const options = Reflect.getMetadata(mark, built as object)
      const token = options && `BullQueue_${options[option] || 'default'}`
      if (!token || !wrappers.some(each => each.token === token && lacksConnection(each.instance))) continue
      hidden.add(wrapper)
      for (const mock of await runTask(late.openMock(`${name} of ${token}`))) wrapper.instance[field] = mock
    }
  }
  // Other explorers share the `DiscoveryService`, and must still find the processor's `@OnEvent` and `@Cron` methods.
  for (const { instance: explorer } of hidden.size > 0 ? explorers : []) {
    const discovery = internal<DiscoveryService>(explorer, 'discoveryService')
    const getProviders = () => discovery.getProviders().filter(each => !hidden.has(each))
    explorer.discoveryService = overlay(discovery, { getProviders })
  }
}
