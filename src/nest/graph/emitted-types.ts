/** Without `design:paramtypes`, Nest builds a class with no arguments and validates nothing, and says so nowhere. */
import { emittedParameters } from '../../frameworks/reflection.js'
import type { Fault } from '../../inject/errors.js'
import type { AnyClass } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import type { Component } from './graph.js'
import { handlersOf } from './routes.js'

/** Nest's numbers for `@Body()`, `@Query()` and `@Param()`. */
const VALIDATED_ARGUMENT = /^[345]:/

/** A constructor parameter that Nest knows nothing of. */
export function untypedConstructor({ class: built, source }: Component): Fault | undefined {
  for (let owner = source === 'class' ? built : undefined; owner?.prototype; owner = Object.getPrototypeOf(owner)) {
    if (emittedParameters(owner)) return undefined
    const metadata = classMetadata(owner)
    const count = metadata ? metadata.parameters?.length : owner.length || undefined
    if (count === undefined) continue
    // A class with no decorator gets no metadata from any compiler, so it is built here as in production.
    const isDecorated = metadata ? metadata.decorators.length > 0 : Reflect.getOwnMetadataKeys(owner).length > 0
    const tokens: { index: number }[] = Reflect.getMetadata('self:paramtypes', owner) ?? []
    const isCovered = Array.from({ length: count }).every((_, at) => tokens.some(({ index }) => index === at))
    return isCovered || !isDecorated ? undefined : missing(`the parameters of ${owner.name}`, 'inject', owner)
  }
  return undefined
}

/** A route whose arguments a pipe would take for anything. */
export function untypedRoute({ class: controller, kind }: Component): Fault | undefined {
  if (kind !== 'controller' || !controller) return undefined
  const handlers = handlersOf(controller)
  const isTyped = (name: string) => Reflect.hasMetadata('design:paramtypes', controller.prototype, name)
  // A library that generates some routes of a controller gives those no types, in production either.
  if (Reflect.hasMetadata('design:paramtypes', controller) || handlers.some(({ name }) => isTyped(name)))
    return undefined
  const route = handlers.find(({ args }) => Object.keys(args).some(key => VALIDATED_ARGUMENT.test(key)))
  return route && missing(`the arguments of ${controller.name}.${route.name}()`, 'validate', controller)
}

function missing(what: string, verb: string, owner: AnyClass): Fault {
  return {
    code: 'no-decorator-metadata',
    problem: `Nest cannot ${verb} ${what}: the compiler emitted no decorator metadata`,
    at: classMetadata(owner)?.at,
    fix: [
      'In tsconfig.json, set "experimentalDecorators": true and "emitDecoratorMetadata": true.',
      'In options of your own for SWC it is jsc.transform.decoratorMetadata; Babel needs babel-plugin-transform-typescript-metadata.',
    ].join('\n'),
  }
}
