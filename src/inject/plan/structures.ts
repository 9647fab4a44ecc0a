/** Types that are made of other keys: providers, factories, lists, maps, inline objects and injig's own objects. */
import { argumentOf, isCollection, isMarker, nameOf, valueTypeOf } from '../keys/anatomy.js'
import type { BuiltinName, MarkerType, Shape, Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { unaliased } from '../metadata/substitute.js'
import { type Entry, printEntryPlace } from '../modules/level.js'
import { memberPoints } from '../points/point.js'
import type { Task } from '../task.js'
import { planEntry } from './bound.js'
import type { Edge, Node } from './node.js'
import type { Planner, Site } from './planner.js'

export function planAbsent(planner: Planner, site: Site): Node {
  const node = planner.single(site)
  const value = site.absent === 'null' && !site.hasDefault ? null : undefined
  node.role = 'absent'
  node.reason = site.hasDefault ? 'nothing binds it, so its default applies' : 'optional, and nothing binds it'
  node.make = () => value
  return node
}

/** Undefined if the type is a key in its own right. */
export function* planStructure(planner: Planner, site: Site): Task<Node | undefined> {
  const { type } = site
  if (isMarker(type, 'Provider', 'AsyncProvider', 'Factory')) return yield* planProvider(planner, site, type)
  if (type.kind === 'builtin') return yield* planBuiltin(planner, site, type.name)
  if (isMarker(type, 'Mocked', 'Spied', 'All')) {
    return planner.fail(site, {
      code: 'needs-harness',
      problem: `${printType(type)} means something only to a harness's test`,
      fix: `Ask for ${printType(argumentOf(type, 0))}, or use harness().`,
    })
  }
  const isMadeOfMembers = type.kind === 'object' && !type.shape.call && !(type.picked && planner.extensions.policy)
  if (isMadeOfMembers) return yield* planObject(planner, site, type.shape)
  // Outside a harness, a token that nothing binds is a fault even if it is declared as a list.
  const collection = unaliased(planner.extensions.policy ? valueTypeOf(type) : type)
  return isCollection(collection) ? yield* planCollection(planner, site, collection) : undefined
}

function* planProvider(planner: Planner, site: Site, type: MarkerType): Task<Node> {
  const node = planner.single(site)
  const callerArguments = argumentOf(type, 1)
  const assisted =
    type.marker !== 'Factory' ? undefined : callerArguments.kind === 'tuple' ? callerArguments.of.length : 0
  if (type.marker === 'Factory' && type.args.length > 1 && callerArguments.kind !== 'tuple') {
    return planner.fail(site, {
      code: 'unreadable-type',
      problem: `the number of arguments of ${printType(type)} cannot be read`,
      fix: 'Write them as a tuple: Factory<Payment, [cents: number]>',
    })
  }
  const point = { ...site.point, type: argumentOf(type, 0), optional: false, hasDefault: false, forward: false }
  const from = { ...planner.inside(node, site), receiver: site.receiver }
  const edge = yield* planner.edge(point, from, { assisted, isRequest: site.isRequest })
  node.later = [edge]
  node.reason = type.marker === 'Factory' ? 'a factory' : 'a provider'
  if (type.marker === 'AsyncProvider') node.make = (_, making) => () => making.obtain(edge)
  else if (type.marker === 'Provider') node.make = (_, making) => () => making.obtainSync(edge, 'Provider')
  else
    node.make =
      (_, making) =>
      (...args: unknown[]) =>
        making.obtainSync(edge, 'Factory', args)
  return node
}

function* planCollection(planner: Planner, site: Site, type: Extract<Type, { of: Type }>): Task<Node> {
  const entries = site.level.gather(planner.id(type.of), type.kind === 'map' ? 'map' : 'list')
  const node = planner.single(site)
  node.needs = yield* planContributions(planner, entries, planner.inside(node, site))
  node.reason = entries.length > 0 ? 'contributed to' : 'nothing contributes to it'
  const names = entries.map(entry => entry.binding.into?.mapKey)
  if (type.kind === 'map') node.make = values => new Map(values.map((value, index) => [names[index], value]))
  else node.make = type.kind === 'set' ? values => new Set(values) : values => values
  return node
}

export function* planContributions(planner: Planner, entries: readonly Entry[], from: Site): Task<Edge[]> {
  const { level, trail, receiver } = from
  const edges: Edge[] = []
  for (const entry of entries) {
    const { key: type } = entry.binding
    const point = { ...from.point, type }
    edges.push({
      node: yield* planEntry(planner, entry, { type, point, level, trail, receiver }),
      point,
      isRequired: true,
    })
  }
  return edges
}

/** The list contributions to a key from all of an injector's own levels, exposed or not. */
export function contributionsAnywhere(planner: Planner, site: Site, key: Type): Entry[] {
  const id = planner.id(key)
  return [...new Set(site.level.withPrivates().flatMap(level => level.contributions.get(id) ?? []))]
}

function* planObject(planner: Planner, site: Site, shape: Shape): Task<Node> {
  const node = planner.single(site)
  const points = memberPoints(shape, site.point)
  for (const point of points) {
    node.needs.push(yield* planner.edge(point, planner.inside(node, site), { isRequest: site.isRequest }))
  }
  node.reason = 'injected member by member'
  const members = node.needs.map(({ node, point }) =>
    node.role === 'absent' && point.optional ? undefined : point.name,
  )
  node.make = values =>
    Object.fromEntries(members.flatMap((name, at) => (name === undefined ? [] : [[name, values[at]]])))
  return node
}

function* planBuiltin(planner: Planner, site: Site, name: BuiltinName): Task<Node | undefined> {
  const resolver = planner.extensions.builtins[name]
  if (resolver) return yield* resolver(planner, site)
  if (name === 'Injector') return planOwnObject(planner, site, (_, making) => making.injector)
  if (name !== 'InjectionPoint') return undefined

  const asker = site.receiver && planner.askers.get(site.receiver)
  if (!asker) {
    return planner.fail(site, {
      code: 'misplaced-injection-point',
      problem: 'only a factory can take an InjectionPoint',
      fix: 'Write: bind<MyType>().anyName().toFactory((at: InjectionPoint) => …)',
    })
  }
  const { consumer, name: parameter, position } = asker.point
  const point = Object.freeze({ name: nameOf(asker.type), consumer, parameter: parameter ?? position })
  return planOwnObject(planner, site, () => point)
}

/** Something of the injector in which it is asked for, so that whatever holds it lives in that injector. */
export function planOwnObject(planner: Planner, site: Site, make: Node['make']): Node {
  const node = planner.single(site)
  node.depth = site.level.lineage().find(level => level.owner === site.level.owner)?.depth ?? 0
  node.origin = 'given'
  node.reason = "injig's own"
  node.make = make
  return node
}

/** A list that is bound whole would hide what others contribute to it, unless it overrides them all. */
export function checkWholeCollection(planner: Planner, site: Site, entry: Entry): void {
  const { type, level } = site
  if (!isCollection(type) || entry.binding.consumer) return
  const hidden = level
    .gather(planner.id(type.of), type.kind === 'map' ? 'map' : 'list')
    .find(each => each.rank >= entry.rank)
  if (!hidden) return
  planner.report(site, {
    code: 'duplicate-binding',
    problem: `${printType(type)} is both bound whole and contributed to`,
    at: `${printEntryPlace(entry)} and ${printEntryPlace(hidden)}`,
    fix: 'Contribute every element with intoList() or intoMap(), or none.',
  })
}
