import { type Fault, messageOf } from '../errors.js'
import { declarationOf, printBind } from '../keys/anatomy.js'
import type { AnyClass, Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { classMetadata } from '../metadata/read.js'
import { classPoints } from '../points/class-points.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { loadClass } from './load-class.js'
import type { FieldEdge, Node } from './node.js'
import type { Planner, Site } from './planner.js'

type Constructor = new (...args: unknown[]) => unknown

/** Completes a node as an instance of a class. */
export function* construct(planner: Planner, node: Node, type: Type, site: Site): Task<void> {
  const refuse = (fault: Fault) => {
    node.role = 'failed'
    planner.report(site, fault)
  }
  let value: AnyClass | undefined
  try {
    value = yield* loadClass(type)
  } catch (cause) {
    const problem = `the file of class ${printType(type)} failed to load: ${messageOf(cause)}`
    return refuse({
      code: 'load-failed',
      problem,
      fix: `Mend the file, or bind ${printType(type)} to something else.`,
      cause,
    })
  }
  if (!value) return refuse(unreachable(type))

  const at = classMetadata(value)?.at
  node.place ??= () => at
  const { parameters, fields, hasHiddenConstructor } = classPoints(value, type, planner.extensions.classes)
  if (hasHiddenConstructor) {
    return refuse({
      code: 'private-constructor',
      problem: `the constructor of ${printType(type)} is not public`,
      at,
      fix: `Add: ${printBind(type)}.toFactory(() => …)`,
    })
  }

  node.origin = 'constructor'
  const Class = value as unknown as Constructor
  yield* planCall(planner, node, parameters, site, args => instantiate(Class, args))
  if (fields.size > 0) node.fields = yield* planFields(planner, fields, site)
}

/** Spreading costs more than a small constructor does. */
function instantiate(Class: Constructor, args: unknown[]): unknown {
  if (args.length === 0) return new Class()
  if (args.length === 1) return new Class(args[0])
  if (args.length === 2) return new Class(args[0], args[1])
  return args.length === 3 ? new Class(args[0], args[1], args[2]) : new Class(...args)
}

/** Plans the arguments of a constructor or factory. A `Factory`'s caller supplies the last ones. */
export function* planCall(
  planner: Planner,
  node: Node,
  points: readonly Point[],
  site: Site,
  call: (args: unknown[]) => unknown,
): Task<void> {
  const { assisted } = site
  const hasRest = points.at(-1)?.rest
  const injected = assisted ? points.length - (hasRest ? 1 : assisted) : points.length
  if (injected < 0) {
    planner.report(site, {
      code: 'too-many-arguments',
      problem: `a Factory passes ${assisted} arguments to ${node.label}, which takes ${points.length}`,
      fix: "Make the Factory's arguments match the last parameters.",
    })
  }
  yield* planArguments(planner, node, assisted ? points.slice(0, Math.max(injected, 0)) : points, site)
  if (assisted) node.make = (args, { callerArguments }) => call([...args, ...callerArguments])
  else node.make = hasRest ? args => call(spreadLast(args)) : call
}

export function spreadLast(args: unknown[]): unknown[] {
  return [...args.slice(0, -1), ...((args.at(-1) as Iterable<unknown> | undefined) ?? [])]
}

export function* planArguments(planner: Planner, node: Node, points: readonly Point[], site: Site): Task<void> {
  for (const point of points) node.needs.push(yield* planner.edge(point, site))
}

function* planFields(planner: Planner, fields: ReadonlyMap<string | symbol, Point>, site: Site): Task<FieldEdge[]> {
  const edges: FieldEdge[] = []
  for (const [field, point] of fields) edges.push({ ...(yield* planner.edge(point, site)), field })
  return edges
}

function unreachable(type: Type): Fault {
  const name = declarationOf(type)?.name
  return {
    code: 'unreachable-class',
    problem: `class ${name} cannot be loaded: its file does not export it as a value`,
    fix: `Export the class, or add: bind<${printType(type)}>().toFactory(() => …)`,
  }
}
