/** What the decorators of controllers and resolvers say, beyond what Nest's container holds. */
import type { AnyClass } from '../../metadata/model.js'
import { propertiesOf } from '../../mocks/identity.js'

const ENHANCER_LISTS = ['__guards__', '__pipes__', '__interceptors__', '__exceptionFilters__']

/** Keyed by `<kind>:<position>`. */
type RouteArguments = Record<string, { readonly pipes?: readonly unknown[] }>

export interface Handler {
  readonly name: string
  readonly method: object
  readonly args: RouteArguments
}

export function handlersOf(owner: AnyClass): Handler[] {
  return [...propertiesOf(owner.prototype)].flatMap(([name, { value: method }]) =>
    typeof method === 'function' && typeof name === 'string'
      ? { name, method, args: Reflect.getMetadata('__routeArguments__', owner, name) ?? {} }
      : [],
  )
}

/** The enhancers that the class's decorators were given as objects, as in `@UseGuards(new Guard())`. */
export function enhancerInstancesOf(owner: AnyClass): object[] {
  const handlers = handlersOf(owner)
  const listed = [owner, ...handlers.map(({ method }) => method)].flatMap(target =>
    ENHANCER_LISTS.flatMap(key => Reflect.getMetadata(key, target) ?? []),
  )
  const pipes = handlers.flatMap(({ args }) => Object.values(args).flatMap(({ pipes = [] }) => pipes))
  return [...listed, ...pipes].filter(each => typeof each === 'object' && each !== null)
}
