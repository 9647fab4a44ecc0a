/**
 * Which explorers find a mock. GraphQL, CQRS and the gateways do, so a mocked handler gets its calls. `DiscoveryService`
 * does not: the packages that use it would open a worker or start a timer for the mock.
 */
import { type ApplicationConfig, DiscoveryService } from '@nestjs/core'
import type { AnyClass } from '../../metadata/model.js'
import { isMock } from '../../mocks/identity.js'
import { hasOwnPort, isGateway, isResolverOrGateway, isSaga } from '../graph/marks.js'
import type { Scan } from '../graph/scan.js'
import { classOf, classOfInstance, hostOf, type InstanceWrapper, isSingleton } from '../graph/wrappers.js'
import { intercept, overlay } from '../internals.js'
import { holdsMock } from './instances.js'
import { Prototypes } from './prototypes.js'

/** The package of the WebSocket adapter that Nest uses if `setup` names none. */
const DEFAULT_ADAPTER: string = '@nestjs/platform-socket.io'

export function hideMocksFromDiscovery(scan: Scan): void {
  for (const { instance } of scan.answering(DiscoveryService)) {
    if (!(instance instanceof DiscoveryService) || isMock(instance)) continue
    intercept<InstanceWrapper[]>(instance, 'getProviders', find => find().filter(each => !holdsMock(each)))
  }
}

/** CQRS accepts only an instance of rxjs's `Observable` from a saga, which an unstubbed mock does not give. */
export function skipMockedSagas(scan: Scan, mocked: Iterable<InstanceWrapper>): void {
  if (!classesOf(mocked).some(isSaga)) return
  for (const { instance: bus } of scan.wrappers().filter(wrapper => classOf(wrapper)?.name === 'EventBus')) {
    if (isMock(bus) || !('registerSaga' in bus)) continue
    intercept<void, [(events: unknown) => unknown]>(bus, 'registerSaga', (register, saga) => {
      const commands = saga(bus)
      if (commands === undefined || isMock(commands)) return
      register(Object.defineProperty(() => commands, 'name', { value: saga.name }))
    })
  }
}

/**
 * Nest connects only the gateways that it has constructed, so each mocked gateway gets an extra wrapper that passes for
 * one. Its instance is not the mock itself, because Nest reads every field of a gateway, which `strictMocks` refuses.
 * A mock opens no port of its own, and is left out where Nest would end the process for lack of an adapter.
 */
export async function connectMockedGateways(
  mocked: Iterable<InstanceWrapper>,
  config: ApplicationConfig,
): Promise<void> {
  const gateways = [...mocked].filter(wrapper =>
    classesOf([wrapper]).some(each => isGateway(each) && !hasOwnPort(each)),
  )
  if (gateways.length === 0 || !(config.getIoAdapter() || (await isInstalled(DEFAULT_ADAPTER)))) return
  for (const wrapper of gateways) {
    const { providers } = hostOf(wrapper)
    const key = Symbol('a mocked gateway')
    const extra = overlay(wrapper, {
      // The methods of a mock's prototype pass each call on to the mock.
      instance: Object.create(Object.getPrototypeOf(wrapper.instance)),
      // The gateways' explorer is the first to ask. The wrapper then goes, or other explorers would find the mock twice.
      get isNotMetatype() {
        providers.delete(key)
        return false
      },
    })
    providers.set(key, extra)
  }
}

/**
 * Runs a start so that the explorers take forwarding functions from every resolver and gateway. A spy that comes only
 * after the start, as in a shared application, then hears its calls too.
 */
export async function withForwardingHandlers<T>(scan: Scan, start: () => Promise<T>): Promise<T> {
  const prototypes = new Prototypes(true)
  for (const wrapper of scan.wrappers()) {
    const built = isSingleton(wrapper) ? classOfInstance(wrapper.instance) : undefined
    if (built?.prototype && isResolverOrGateway(built)) prototypes.forward(wrapper.instance)
  }
  try {
    return await start()
  } finally {
    prototypes.restore()
  }
}

function classesOf(wrappers: Iterable<InstanceWrapper>): AnyClass[] {
  return [...wrappers].flatMap(wrapper => classOf(wrapper) ?? [])
}

function isInstalled(name: string): Promise<boolean> {
  return import(name).then(
    () => true,
    () => false,
  )
}
