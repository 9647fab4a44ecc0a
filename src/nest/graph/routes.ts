/** What the decorators of controllers and resolvers say, beyond what Nest's container holds. */
import type { AnyClass } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { propertiesOf } from '../../mocks/identity.js'

const ENHANCER_LISTS = ['__guards__', '__pipes__', '__interceptors__', '__exceptionFilters__']

/** A handler's decorated parameters. The key `3:0` is a `@Body()`, which is kind 3, at position 0. */
type RouteArguments = Record<string, { readonly pipes?: readonly unknown[] }>

export interface Handler {
  readonly name: string
  readonly method: (...args: unknown[]) => unknown
  readonly args: RouteArguments
}

const handlers = new WeakMap<AnyClass, Handler[]>()

/** Every method of a class, with those that it inherits. */
export function handlersOf(owner: AnyClass): Handler[] {
  return remembered(handlers, owner, readHandlers)
}

function readHandlers(owner: AnyClass): Handler[] {
  return [...propertiesOf(owner.prototype)].flatMap(([name, { value: method }]) =>
    typeof method === 'function' && typeof name === 'string'
      ? { name, method, args: Reflect.getMetadata('__routeArguments__', owner, name) ?? {} }
      : [],
  )
}

/** The enhancers that the class's decorators were given as objects, as in `@UseGuards(new Guard())`. */
export function enhancerInstancesOf(owner: AnyClass): object[] {
  const methods = handlersOf(owner)
  const listed = [owner, ...methods.map(({ method }) => method)].flatMap(target =>
    ENHANCER_LISTS.flatMap(key => Reflect.getMetadata(key, target) ?? []),
  )
  const pipes = methods.flatMap(({ args }) => Object.values(args).flatMap(({ pipes = [] }) => pipes))
  return [...listed, ...pipes].filter(each => typeof each === 'object' && each !== null)
}
