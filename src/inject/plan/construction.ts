/** Providers that call the user's code: a constructor, a bound factory, or the function that a type is the result of. */

import type { AnyClass, FactoryFunction, Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { classMetadata } from '../../metadata/read.js'
import { factoryOf } from '../../metadata/substitute.js'
import { type Fault, messageOf } from '../errors.js'
import { declarationOf } from '../keys/anatomy.js'
import { printBind } from '../keys/print-code.js'
import { classPoints } from '../points/class-points.js'
import { type Point, typedPoint } from '../points/point.js'
import type { Task } from '../task.js'
import { load, loadClass, loadedClass } from './load-class.js'
import type { Making, Provider } from './node.js'
import type { Planner, Site } from './planner.js'

type Constructor = new (...args: unknown[]) => unknown
type Call = Pick<Provider, 'reason' | 'at'> & {
  readonly kind: 'constructor' | 'factory'
  readonly make: (args: unknown[]) => unknown
}

/** Provides a real instance of a class, or a real result of a factory function. */
export function* planReal(planner: Planner, type: Type, site: Site, reason: string): Task<Provider> {
  const factory = factoryOf(type)
  let loaded: unknown
  try {
    loaded = factory ? yield* load(factory.load) : (loadedClass(type) ?? (yield* loadClass(type)))
  } catch (cause) {
    const problem = `the file of ${factory?.name ?? `class ${printType(type)}`} failed to load: ${messageOf(cause)}`
    const fix = `Mend the file, or bind ${printType(type)} to something else.`
    return planner.report(site, { code: 'load-failed', problem, fix, cause })
  }
  if (!loaded || (factory && !factory.parameters)) return planner.report(site, unreachable(type, factory))
  if (!factory?.parameters) return yield* construct(planner, loaded as AnyClass, type, site, reason)

  const run = loaded as (...args: unknown[]) => unknown
  const points = factory.parameters.map((parameter, position) => typedPoint(parameter, parameter.type, position))
  return yield* planCall(planner, points, site, { kind: 'factory', reason, at: factory.at, make: args => run(...args) })
}

function* construct(planner: Planner, value: AnyClass, type: Type, site: Site, reason: string): Task<Provider> {
  const at = classMetadata(value)?.at
  const { parameters, fields, hasHiddenConstructor } = classPoints(value, type, planner.extensions.classes)
  if (hasHiddenConstructor) {
    const problem = `the constructor of ${printType(type)} is not public`
    const fix = `Add: ${printBind(type)}.toFactory(() => …)`
    return planner.report(site, { code: 'private-constructor', problem, at, fix })
  }
  const call = yield* planCall(planner, parameters, site, {
    kind: 'constructor',
    reason,
    at,
    make: instantiator(value as unknown as Constructor),
  })
  if (fields.size === 0) return call
  const fill = (object: object, values: unknown[]) => assignFields(object, fields.keys(), values)
  return { ...call, kind: 'constructor', fields: yield* planner.edges([...fields.values()], site), fill }
}

/**
 * Calls a constructor. Up to three arguments are passed one by one, because spreading costs more than a small
 * constructor.
 */
function instantiator(Class: Constructor): (args: unknown[]) => unknown {
  return args => {
    if (args.length === 0) return new Class()
    if (args.length === 1) return new Class(args[0])
    if (args.length === 2) return new Class(args[0], args[1])
    return args.length === 3 ? new Class(args[0], args[1], args[2]) : new Class(...args)
  }
}

/** Sets an object's injected fields. A field whose value is undefined keeps its initial value. */
export function assignFields(object: object, names: Iterable<string | symbol>, values: readonly unknown[]): void {
  for (const [index, name] of [...names].entries()) {
    if (values[index] !== undefined) (object as Record<string | symbol, unknown>)[name] = values[index]
  }
}

/**
 * Plans the arguments of a constructor or factory. Under a `Factory<T, Args>`, the caller supplies the last arguments.
 */
export function* planCall(planner: Planner, points: readonly Point[], site: Site, { kind, reason, at, make }: Call) {
  const given = site.point.callerArguments
  const hasRest = points.at(-1)?.rest
  if (!given) {
    const spreading = hasRest && ((args: unknown[]) => make(spreadLast(args)))
    return { kind, reason, at, needs: yield* planner.edges(points, site), make: spreading || make }
  }
  const injected = points.length - (hasRest ? 1 : given)
  if (injected < 0) {
    planner.report(site, {
      code: 'too-many-arguments',
      problem: `a Factory passes ${given} arguments to ${site.receiver?.label}, which takes ${points.length}`,
      fix: "Make the Factory's arguments match the last parameters.",
    })
  }
  const needs = yield* planner.edges(points.slice(0, Math.max(injected, 0)), site)
  const completing = (args: unknown[], { callerArguments }: Making) => make([...args, ...callerArguments])
  return { kind, reason, at, needs, make: completing }
}

/** Spreads the last argument, which is the list that was injected for a rest parameter. */
export function spreadLast(args: unknown[]): unknown[] {
  return [...args.slice(0, -1), ...((args.at(-1) as Iterable<unknown> | undefined) ?? [])]
}

function unreachable(type: Type, factory: FactoryFunction | undefined): Fault {
  const name = printType(type)
  if (!factory) {
    return {
      code: 'unreachable-class',
      problem: `class ${declarationOf(type)?.name} cannot be loaded: its file does not export it as a value`,
      fix: `Export the class, or add: bind<${name}>().toFactory(() => …)`,
    }
  }
  const mock = `For a mock, ask for Mocked<${name}>.`
  const [cause, fix] = factory.parameters
    ? ['its file does not export it', `Export it: export { ${factory.name.split('.')[0]} }`]
    : ['its parameters cannot be read', `Add: bind<${name}>().toFactory((…) => ${factory.name}(…))`]
  const problem = `${factory.name} cannot be called for a real ${name}: ${cause}`
  return { code: 'unreachable-factory', problem, at: factory.at, fix: `${fix}\n${mock}` }
}
