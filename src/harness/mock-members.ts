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
import { buildsMembersWithMock, DEEPEST_BAG, hasInternalMembers, injectsPrimitives } from '../inject/keys/bags.js'
import { bindingsFor, isNamed, isSupplied, requestedAs } from '../inject/plan/lookup.js'
import { type Edge, roleOf, sourceOf } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import { siteOf } from '../inject/plan/site.js'
import { type Name, objectTypeOf } from '../inject/points/names.js'
import { memberPoints, type Point } from '../inject/points/point.js'
import type { Task } from '../inject/task.js'
import type { Type } from '../metadata/model.js'
import { remembered } from '../metadata/remembered.js'
import { shapeOf } from '../metadata/substitute.js'

export type Members = Map<string, { readonly edge: Edge } | Unplanned>

/** A member that nothing names, and that the mock therefore makes itself when it is read. */
interface Unplanned {
  /** The ids of the member's names, which the test may still ask for through `injector.get()`. */
  readonly ids: readonly string[]
  readonly members: Members | undefined
}

/** The points of a type's members, cached by that type and then by the place in the source that receives the mock. */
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
        // A real member, or a mock that holds one, may have an async factory or start hook.
        const mayBeSlow = roleOf(edge.node) !== 'mock' || sourceOf(edge.node).provider.fields.length > 0
        const list = mayBeSlow && buildsMembersWithMock(holder) ? fields : later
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

/** A point for each member that could be injected. Methods, inline unions and symbol-keyed members have no key. */
function pointsOf(holder: Type, { at }: Point): Point[] {
  const isBare = (type: Type): boolean =>
    isCollection(type) ? isBare(type.of) : ['primitive', 'literal'].includes(type.kind)
  const takesPrimitives = injectsPrimitives(holder)
  const members = (shapeOf(holder)?.members ?? []).filter(({ type, name }) => {
    const { present } = splitOptional(normalise(type))
    return !isInline(present) && !name.startsWith('@@') && (takesPrimitives || !isBare(present))
  })
  return memberPoints({ members }, { at })
}

/**
 * The site of a member that shares its type with another member. Each such member gets a mock of its own, which a test
 * picks with `Named<'mail', Queue>`. A binding or a spy of `Queue` serves all of them. So does `Mocked<Queue>`, if the
 * holder is a class or a package's type.
 */
function toldApart(planner: Planner, site: Site, holder: Type): Site {
  const { point, level, names } = site
  const type = withName(point.name as string, point.type)
  const named = siteOf(planner, { ...point, type, toldApart: true, onlyByName: true }, site, 'member')
  const servesAll = (as: string | undefined) => as === 'spy' || (as && hasInternalMembers(holder))
  const isServed = names.some(
    name => name.relation === 'same' && (level.find(name.id) || servesAll(requestedAs(planner, name))),
  )
  return isCollection(site.type) || (isServed && !isSupplied(planner, named)) ? site : named
}

function isWanted(planner: Planner, site: Site, holder: Type): boolean {
  // `bind(Repository)` is meant for what the graph's objects take, and not for a `Repository<…>` inside a mocked
  // service.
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

/**
 * Whether to look for named members inside a type. A package's types, and a generic that nests itself, never end.
 * Generated code is searched one level deep: the models of a `PrismaClient` count, but not their hundreds of fields.
 */
function isWorthSearching(type: Type, around: readonly Type[]): boolean {
  const declaration = declarationOf(type)
  const isOwn = !declaration || declaration.origin === 'project'
  const grows = declaration && around.filter(outer => declarationOf(outer)?.id === declaration.id).length > 1
  const isInGenerated = declaration?.generated && around.some(outer => declarationOf(outer)?.generated)
  return isOwn && !isInGenerated && !grows && around.length < DEEPEST_BAG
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
