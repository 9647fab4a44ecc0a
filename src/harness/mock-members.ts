/** Finds the members of a mock, at any depth, whose keys the test, a hook or a binding names. Only those are planned. */

import {
  argumentOf,
  declarationOf,
  isBareGeneric,
  isCollection,
  isInline,
  isMarker,
  isService,
  normalise,
  splitOptional,
  withName,
} from '../inject/keys/anatomy.js'
import { bindingsFor, DEEPEST_BAG, isNamed, isSupplied, requestedAs } from '../inject/plan/lookup.js'
import { type Edge, roleOf, sourceOf } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import { siteOf } from '../inject/plan/site.js'
import { type Name, objectTypeOf } from '../inject/points/names.js'
import { memberPoints, type Point } from '../inject/points/point.js'
import type { Task } from '../inject/task.js'
import { isClassKind, type Type } from '../metadata/model.js'
import { remembered } from '../metadata/remembered.js'
import { shapeOf } from '../metadata/substitute.js'

export type Members = Map<string, { readonly edge: Edge } | Unplanned>

/** A member that its mock makes itself. */
interface Unplanned {
  /** Its names, which the test may yet ask for. */
  readonly ids: readonly string[]
  readonly members: Members | undefined
}

/** By the mock's type, then by the place that receives it. */
const pointsByHolder = new WeakMap<Type, Map<Point['at'], Point[]>>()

export function* planMembers(planner: Planner, type: Type, site: Site, stubs: object | undefined) {
  const fields: Edge[] = []
  const later: Edge[] = []
  const known = new Map<string, Members>()

  function* membersOf(holder: Type, around: readonly Type[]): Task<Members> {
    const members: Members = new Map()
    if (around.length > 0 || !stubs) known.set(planner.id(holder), members)
    const byPlace = remembered(pointsByHolder, holder, () => new Map<Point['at'], Point[]>())
    const points = remembered(byPlace, site.point.at, () => pointsOf(holder, site.point))
    if (points.length > 0) yield* planner.classes.meet(points.map(point => point.type))
    for (const written of points) {
      const name = written.name as string
      const plain = siteOf(planner, written, site, 'member')
      const member = written.hasSiblings ? toldApart(planner, plain, holder) : plain
      const isStubbed = around.length === 0 && stubs && name in stubs
      const edge =
        !isStubbed && isWanted(planner, member, holder) && (yield* planner.edge(member.point, site, 'member'))
      if (edge && roleOf(edge.node) !== 'absent') {
        // Something real may take time to build, which a read cannot wait for. A class is no bag, so its members can wait.
        const mayBeSlow = roleOf(edge.node) !== 'mock' || sourceOf(edge.node).provider.fields.length > 0
        const list = mayBeSlow && !isClassKind(declarationOf(holder)) ? fields : later
        list.push(edge)
        members.set(name, { edge })
      } else if (edge) {
        later.push(edge)
      } else if (['declared', 'object', 'marker'].includes(plain.type.kind)) {
        const inner = objectTypeOf(plain.type)
        const goesOn = !plain.fallback && isWorthSearching(inner, [...around, holder])
        const nested =
          known.get(planner.id(inner)) ?? (goesOn ? yield* membersOf(inner, [...around, holder]) : undefined)
        members.set(name, { ids: isStubbed ? [] : noteUnplanned(planner, plain, member !== plain), members: nested })
      }
    }
    return members
  }

  return { byName: yield* membersOf(type, []), fields, later }
}

/** A bare primitive is a dependency in a bag; on a service it is state. */
function pointsOf(holder: Type, { at }: Point): Point[] {
  const isBare = (type: Type): boolean =>
    isCollection(type) ? isBare(type.of) : ['primitive', 'literal'].includes(type.kind)
  const isServiceType = isService(holder)
  const members = (shapeOf(holder)?.members ?? []).filter(({ type, name }) => {
    const { present } = splitOptional(normalise(type))
    return !isInline(present) && !name.startsWith('@@') && !(isBare(present) && isServiceType)
  })
  return memberPoints({ members }, { at })
}

/**
 * Members of one type get a mock each, and `Named` picks one. A binding or a spy of the type serves them all, and so
 * does its mock among the insides of a class or a package, which the test's author did not choose.
 */
function toldApart(planner: Planner, site: Site, holder: Type): Site {
  const { point, level, names } = site
  const type = withName(point.name as string, point.type)
  const named = siteOf(planner, { ...point, type, toldApart: true, onlyByName: true }, site, 'member')
  const servesAll = (as: string | undefined) => as === 'spy' || (as && hasInsides(holder))
  const isServed = names.some(
    name => name.relation === 'same' && (level.find(name.id) || servesAll(requestedAs(planner, name))),
  )
  return isCollection(site.type) || (isServed && !isSupplied(planner, named)) ? site : named
}

function hasInsides(type: Type): boolean {
  const declaration = declarationOf(type)
  return !!declaration && (declaration.origin !== 'project' || isClassKind(declaration))
}

function isWanted(planner: Planner, site: Site, holder: Type): boolean {
  // A generic without its arguments means what the graph's objects take, not the insides of some service.
  const names = isService(holder) ? site.names.filter(name => !isBareGeneric(name.type)) : site.names
  if (bindingsFor(planner, site)[0]?.entry.binding.isImplicit) return names.some(name => requestedAs(planner, name))
  const { type, point } = site
  if (isMarker(type, 'Provider', 'AsyncProvider', 'Factory')) {
    const product = siteOf(planner, { ...point, type: argumentOf(type, 0) }, site, 'member')
    if (isWanted(planner, product, holder)) return true
  }
  const isAskedOrWrapped = (name: Name) => isNamed(planner, site.level, name) && !site.level.find(name.id)
  return names.some(isAskedOrWrapped) || isSupplied(planner, { ...site, names })
}

/** A package's types are a web without end, and so is `interface Chain<T> { next: Chain<T[]> }`. */
function isWorthSearching(type: Type, around: readonly Type[]): boolean {
  const declaration = declarationOf(type)
  const isOwn = !declaration || declaration.origin === 'project'
  const grows = declaration && around.filter(outer => declarationOf(outer)?.id === declaration.id).length > 1
  return isOwn && !grows && around.length < DEEPEST_BAG
}

function noteUnplanned(planner: Planner, site: Site, hasSiblings: boolean): string[] {
  const { unplanned } = planner.state
  const names = site.type.kind === 'object' && !site.type.picked ? [] : site.names
  for (const { id, relation } of names) {
    const picks = hasSiblings && relation === 'same' ? [site.point.name as string] : []
    unplanned.set(id, [...new Set([...(unplanned.get(id) ?? []), ...picks])])
  }
  return names.map(name => name.id)
}
