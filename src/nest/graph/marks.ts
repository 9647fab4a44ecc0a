/** What a class's decorators say to the packages that search an application for handlers. Nest calls those explorers. */
import type { AnyClass } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { handlersOf } from './routes.js'

/** The metadata that only says how a class is built. */
const INJECTION = /^(design:|self:|optional:|scope:|__injectable__$)/
/** GraphQL's and the gateways' explorers take each handler from the prototype when the application starts. */
const TAKEN_FROM_PROTOTYPE = /^(graphql|websockets):/
const CQRS = /^__(commandHandler|queryHandler|eventsHandler|saga)__$/

const keysByClass = new WeakMap<AnyClass, string[]>()

/** The keys of the metadata on a class and on its methods. */
function marksOf(value: AnyClass): string[] {
  return remembered(keysByClass, value, () =>
    [value, ...handlersOf(value).map(({ method }) => method)].flatMap(each =>
      Reflect.getMetadataKeys(each).map(String),
    ),
  )
}

export function hasMetadata(value: AnyClass): boolean {
  return marksOf(value).length > 0
}

/** Whether a class has decorators beside `@Injectable()` and those of its dependencies. */
export function isMarked(value: AnyClass): boolean {
  return marksOf(value).some(key => !INJECTION.test(key))
}

export function isResolverOrGateway(value: AnyClass): boolean {
  return marksOf(value).some(key => TAKEN_FROM_PROTOTYPE.test(key))
}

/** Whether a class is marked for `DiscoveryService` alone to find, as with `@Processor`, `@OnEvent` or `@Cron`. */
export function isMarkedForDiscovery(value: AnyClass): boolean {
  const marks = marksOf(value).filter(key => !INJECTION.test(key))
  return marks.length > 0 && !marks.some(key => TAKEN_FROM_PROTOTYPE.test(key) || CQRS.test(key))
}

export function isGateway(value: AnyClass): boolean {
  return Reflect.hasMetadata('websockets:is_gateway', value)
}

/** As in `@WebSocketGateway(8080)`. Any other gateway shares the HTTP server. */
export function hasOwnPort(gateway: AnyClass): boolean {
  return !!Reflect.getMetadata('port', gateway)
}

export function isSaga(value: AnyClass): boolean {
  return Reflect.hasMetadata('__saga__', value)
}
