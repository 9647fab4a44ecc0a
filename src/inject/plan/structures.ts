/** Types that are made of other keys: providers, factories, lists, maps, inline objects and injig's own objects. */

import type { BuiltinName, MarkerType, Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import {
  argumentOf,
  type CollectionKind,
  isCollection,
  isMarker,
  nameOf,
  unaliasedKey,
  valueTypeOf,
} from '../keys/anatomy.js'
import { isInlineBag } from '../keys/bags.js'
import type { Entry, Level } from '../modules/level.js'
import { memberPoints, type Point } from '../points/point.js'
import type { Task } from '../task.js'
import { planBinding } from './bound.js'
import { contributionsTo } from './contributions.js'
import type { Edge, Making, Node } from './node.js'
import type { Planner, Site } from './planner.js'
import { siteOf } from './site.js'

export function planAbsent(planner: Planner, site: Site): Node {
  const value = site.fallback === 'null' ? null : undefined
  const reason = site.point.hasDefault ? 'nothing binds it, so its default applies' : 'optional, and nothing binds it'
  return planner.leaf(site, { kind: 'absent', reason, make: () => value })
}

/** The node of a type that is made of other keys. Undefined for any other type, such as a class or an interface. */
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
  if (isInlineBag(type)) return yield* planByMember(planner, site, memberPoints(type.shape, site.point))

  const collection = unaliasedKey(valueTypeOf(site.key.type))
  if (!isCollection(collection)) return undefined
  const entries = contributionsTo(planner, site, collection.kind)
  // Outside a harness, a token that nothing binds or contributes to is a fault even if it is declared as a list.
  const isMissing = entries.length === 0 && !planner.extensions.policy && !isCollection(site.key.type)
  return isMissing ? undefined : yield* planCollection(planner, site, collection.kind, entries)
}

/** The origin of `T` inside `Provider<T>` or `{ member: T }`. A test that asks for either has asked for `T`. */
function originInside({ origin }: Site): Site['origin'] {
  return origin === 'target' ? 'dependency' : origin
}

function* planProvider(planner: Planner, site: Site, type: MarkerType): Task<Node> {
  const { marker } = type
  const args = argumentOf(type, 1)
  if (marker === 'Factory' && type.args.length > 1 && args.kind !== 'tuple') {
    return planner.fail(site, {
      code: 'unreadable-type',
      problem: `the number of arguments of ${printType(type)} cannot be read`,
      fix: 'Write them as a tuple: Factory<Payment, [cents: number]>',
    })
  }
  const callerArguments = marker !== 'Factory' ? undefined : args.kind === 'tuple' ? args.of.length : 0
  const plain = { optional: false, hasDefault: false, forward: false }
  const point = { ...site.point, ...plain, type: argumentOf(type, 0), callerArguments }
  return yield* planner.node(site, {}, function* (inside) {
    const edge = yield* planner.edge(point, { ...inside, receiver: site.receiver }, originInside(site))
    const make = (_: unknown, making: Making) => {
      if (marker === 'Factory') return (...given: unknown[]) => making.obtainSync(edge, marker, given)
      return marker === 'Provider' ? () => making.obtainSync(edge, marker) : () => making.obtain(edge)
    }
    return { kind: 'structure', reason: marker === 'Factory' ? 'a factory' : 'a provider', later: [edge], make }
  })
}

function planCollection(planner: Planner, site: Site, kind: CollectionKind, entries: Entry[]): Task<Node> {
  const keys = entries.map(entry => entry.binding.into?.mapKey)
  const make = (values: unknown[]) =>
    kind === 'array' ? values : kind === 'set' ? new Set(values) : new Map(values.map((value, at) => [keys[at], value]))
  const reason = entries.length > 0 ? 'contributed to' : 'nothing contributes to it'
  return planner.node(site, {}, function* (inside) {
    return { kind: 'structure', reason, needs: yield* planContributions(planner, entries, inside), make }
  })
}

export function* planContributions(planner: Planner, entries: readonly Entry[], from: Site): Task<Edge[]> {
  const edges: Edge[] = []
  for (const entry of entries) {
    const point = { ...from.point, type: entry.binding.key }
    const node = yield* planBinding(planner, entry, siteOf(planner, point, from, 'dependency'))
    edges.push({ node, point, isRequired: true })
  }
  return edges
}

/** The `intoList()` bindings of a key in one injector, including those that its private modules do not expose. */
export function contributionsAnywhere(planner: Planner, root: Level, key: Type): Entry[] {
  const id = planner.id(key)
  return [...new Set(root.withPrivates().flatMap(level => level.contributions.get(id) ?? []))]
}

/** Plans a plain object with each member injected. An optional member that nothing supplies is left off the object. */
export function planByMember(
  planner: Planner,
  site: Site,
  points: readonly Point[],
  reason = 'injected member by member',
): Task<Node> {
  return planner.node(site, {}, function* (inside) {
    const needs = yield* planner.edges(points, inside, originInside(site))
    const make = (values: unknown[]) =>
      Object.fromEntries(
        points.flatMap(({ name, optional }, at) => (optional && values[at] === undefined ? [] : [[name, values[at]]])),
      )
    return { kind: 'structure', reason, needs, make }
  })
}

function* planBuiltin(planner: Planner, site: Site, name: BuiltinName): Task<Node | undefined> {
  const resolver = planner.extensions.builtins[name]
  if (resolver) return yield* resolver(planner, site)
  if (name === 'Injector') return planOwnObject(planner, site, making => making.injector)
  if (name !== 'InjectionPoint') return undefined

  const asker = site.receiver
  if (asker?.declaration?.kind !== 'binding' || asker.declaration.target.kind !== 'factory') {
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

/**
 * Plans an object that belongs to one injector, such as the `Injector` itself. The node is kept at that injector's
 * depth, so that a class which takes the object is built anew in a child injector.
 */
export function planOwnObject(planner: Planner, site: Site, make: (making: Making) => unknown): Node {
  const depth = site.level.lineage().find(level => level.owner === site.level.owner)?.depth
  return planner.leaf(site, { kind: 'value', reason: "injig's own", make: (_, making) => make(making) }, { depth })
}

/**
 * Reports a binding of a whole list, `bind<Rule[]>()`, that would hide a contribution, `bind<Rule>().intoList()`.
 * Hiding is allowed only if the whole list is bound in a higher layer than every contribution.
 */
export function checkWholeCollection(planner: Planner, site: Site, entry: Entry): void {
  const { type, level } = site
  if (!isCollection(type) || entry.binding.consumer) return
  const contributions = level.gather(planner.id(type.of), type.kind)
  const hidden = contributions.find(each => each.rank >= entry.rank)
  if (!hidden) return
  planner.report(site, {
    code: 'duplicate-binding',
    problem: `${printType(type)} is both bound whole and contributed to`,
    at: `${entry.place()} and ${hidden.place()}`,
    fix: 'Contribute every element with intoList() or intoMap(), or none.',
  })
}
