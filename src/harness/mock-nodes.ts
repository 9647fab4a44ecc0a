/** How mocks and spies take their place in a plan. */
import type { Container } from '../inject/container.js'
import { declarationOf, isInline, isTopType, valueTypeOf, withName, withoutName } from '../inject/keys/anatomy.js'
import type { Type } from '../inject/metadata/model.js'
import { printType } from '../inject/metadata/print.js'
import { shapeOf } from '../inject/metadata/substitute.js'
import type { Wrapper } from '../inject/modules/declarations.js'
import { loadedClass } from '../inject/plan/load-class.js'
import { type Edge, type FieldEdge, type Node, sourceOf } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import { isSupplied } from '../inject/plan/resolve.js'
import type { Task } from '../inject/task.js'
import type { Doubles } from '../mocks/doubles.js'
import { dataMembers, isMock, MockKit, type MockSpec, specOf } from '../mocks/mock-kit.js'

const kitsOutsideHarness = new WeakMap<Container, MockKit>()

/** A test's kit is attached to its injector. Any other injector gets one with the doubles of `bindMock` or `bindSpy`. */
function kitOf(injector: Container, doubles: Doubles | undefined): MockKit {
  if (injector.attachment || !doubles) return injector.attachment as MockKit
  const kit = kitsOutsideHarness.get(injector) ?? new MockKit(doubles, { strict: false })
  kitsOutsideHarness.set(injector, kit)
  return kit
}

/** The test's one mock of a key, whichever private module asks. */
export function planMock(planner: Planner, site: Site, reason: string): Task<Node> {
  const identity = `mock ${isInline(site.type) ? planner.identityOfPoint(site) : planner.id(site.type)}`
  const level = site.level.lineage()[0] ?? site.level
  return planner.node(identity, { ...site, level }, (node, inside) => {
    node.reason = reason
    return completeMock(planner, node, inside)
  })
}

export function* completeMock(planner: Planner, node: Node, site: Site, stubs?: object, doubles?: Doubles): Task<void> {
  refuseInShared(planner, site)
  const type = fullestType(planner, site.type)
  node.role = 'mock'
  node.origin = 'given'
  node.lifetime = 'singleton'
  const lazy = planner.extensions.policy ? yield* planMembers(planner, node, type, site, stubs) : undefined

  const token = withoutName(site.type)
  const isNameless = token.kind === 'value' && (isTopType(type) || isInline(type))
  const name = isNameless ? printType(token) : isInline(type) ? site.point.name : undefined
  const mocked = isNameless && type.kind !== 'function' ? token : type
  const declaration = type.kind === 'declared' ? planner.state.declaredClasses.get(type.declaration.id) : undefined
  const instanceOf = loadedClass(type) ?? (declaration && loadedClass({ kind: 'declared', declaration, args: [] }))
  let spec: MockSpec | undefined
  node.make = (_, making) => {
    spec ??= specOf(mocked, { name, stubs, copiesData: true, instanceOf })
    const supplier = lazy && {
      has: (member: string) => lazy.has(member),
      get: (member: string) => making.obtainSync(lazy.get(member) as Edge, 'Provider'),
    }
    return kitOf(making.injector, doubles).mock(supplier ? { ...spec, supplier } : spec)
  }
}

/** The test's own spelling of a type was read for the test's sake, so it is preferred to a consumer's. */
function fullestType(planner: Planner, key: Type): Type {
  const candidates = [planner.state.asked.get(planner.id(key)) ?? key, key].map(valueTypeOf)
  return candidates.find(shapeOf) ?? valueTypeOf(key)
}

/** Plans a mock's data members as dependencies. Gives those that are built when first read; the others become fields. */
function* planMembers(
  planner: Planner,
  node: Node,
  type: Type,
  site: Site,
  stubs: object | undefined,
): Task<Map<string, Edge> | undefined> {
  const members = dataMembers(type).filter(
    ({ name, type }) => !(stubs && name in stubs) && !growsForEver(planner, type, site),
  )
  if (members.length === 0) return undefined
  const counts = new Map<string, number>()
  for (const id of members.map(member => planner.id(member.type))) counts.set(id, (counts.get(id) ?? 0) + 1)

  const lazy = new Map<string, Edge>()
  const fields: FieldEdge[] = []
  for (const { name, type: memberType, optional } of members) {
    const named = withName(name, memberType)
    const isBound =
      planner.state.claims.get(planner.id(memberType))?.kind === 'observe' || site.level.find(planner.id(memberType))
    const toldApart = counts.get(planner.id(memberType)) !== 1 && (!isBound || isSupplied(planner, site, named))
    const point = {
      kind: 'member',
      name,
      type: toldApart ? named : memberType,
      toldApart,
      optional,
      at: site.point.at,
    } as const
    const edge = yield* planner.edge(point, site, { isOfMock: true })
    const source = sourceOf(edge.node)
    if (source.role === 'absent') continue
    // Something real may take time to build, which a read cannot wait for. A class is no bag, so its members can wait.
    const mayBeSlow = source.role !== 'mock' || source.fields.length > 0
    if (mayBeSlow && !declarationOf(type)?.kind.endsWith('class')) fields.push({ ...edge, field: name })
    else lazy.set(name, edge)
  }
  node.fields = fields
  node.later = [...lazy.values()]
  return lazy
}

/** As in `interface Chain<T> { next: Chain<T[]> }`. */
function growsForEver(planner: Planner, type: Type, site: Site): boolean {
  if (type.kind !== 'declared' || type.args.length === 0) return false
  for (let trail = site.trail; trail; trail = trail.before) {
    const outer =
      typeof trail.step === 'string' || trail.step.role !== 'mock' ? undefined : valueTypeOf(trail.step.type)
    if (outer && declarationOf(outer)?.id === type.declaration.id) return planner.id(outer) !== planner.id(type)
  }
  return false
}

/** Completes a wrapper that spies on the real object. */
export function spying(doubles?: Doubles): Wrapper['plan'] {
  return function* (planner, node, site) {
    refuseInShared(planner, site)
    const name = printType(valueTypeOf(site.type))
    const nothingReal = {
      code: 'nothing-to-spy',
      problem: `${name} is a mock here, so there is nothing real to spy on`,
      fix: `Ask for Mocked<${name}>, or bind a real one.`,
    }
    if (node.needs.some(edge => sourceOf(edge.node).role === 'mock')) planner.report(site, nothingReal)
    node.role = 'spy'
    node.origin = 'given'
    node.reason = 'spied on'
    node.make = ([real], { injector }) => {
      if (isMock(real)) return real
      const kit = kitOf(injector, doubles)
      injector.lifecycle.afterStop(() => kit.restore())
      return kit.spyOn(real, name)
    }
  }
}

function refuseInShared(planner: Planner, site: Site): void {
  if (!site.level.owner.isShared) return
  planner.report(site, {
    code: 'shared-mock',
    problem: `a mock or spy of ${printType(site.type)} would carry its calls from one test to the next`,
    fix: 'Bind a real one in `shared`, or move this binding to `overrides`.',
  })
}
