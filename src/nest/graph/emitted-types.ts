/**
 * Finds classes that were compiled without `emitDecoratorMetadata`. Nest would construct them with no arguments, and
 * validate none of their routes' arguments, without a word of warning.
 */
import { emittedParameters } from '../../frameworks/reflection.js'
import type { Fault } from '../../inject/errors.js'
import type { AnyClass } from '../../metadata/model.js'
import { classMetadata } from '../../metadata/read.js'
import type { Component } from './graph.js'
import { handlersOf } from './routes.js'

/** Nest's numbers for `@Body()`, `@Query()` and `@Param()`. */
const VALIDATED_ARGUMENT = /^[345]:/

/** The fault of a class that has a constructor parameter for which Nest has neither a type nor a token. */
export function untypedConstructor({ class: built, source }: Component): Fault | undefined {
  for (let owner = source === 'class' ? built : undefined; owner?.prototype; owner = Object.getPrototypeOf(owner)) {
    if (emittedParameters(owner)) return undefined
    const metadata = classMetadata(owner)
    const count = metadata ? metadata.parameters?.length : owner.length || undefined
    if (count === undefined) continue
    // No compiler emits metadata for a class with no decorator, so such a class gets no arguments in production either.
    const isDecorated = metadata ? metadata.decorators.length > 0 : Reflect.getOwnMetadataKeys(owner).length > 0
    const tokens: { index: number }[] = Reflect.getMetadata('self:paramtypes', owner) ?? []
    const isCovered = Array.from({ length: count }).every((_, at) => tokens.some(({ index }) => index === at))
    return isCovered || !isDecorated ? undefined : missing(`the parameters of ${owner.name}`, 'inject', owner)
  }
  return undefined
}

/** The fault of a controller whose route arguments have no types, so that a `ValidationPipe` would accept anything. */
export function untypedRoute({ class: controller, kind }: Component): Fault | undefined {
  if (kind !== 'controller' || !controller) return undefined
  const handlers = handlersOf(controller)
  const isTyped = (name: string) => Reflect.hasMetadata('design:paramtypes', controller.prototype, name)
  // Routes that a library generates have no types in production either, so any typed member shows that the setting is on.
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
