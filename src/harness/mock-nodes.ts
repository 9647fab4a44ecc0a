/** Plans the nodes whose objects are mocks or spies. */
import type { OwnInjector } from '../inject/injector.js'
import {
  declarationOf,
  isInline,
  isService,
  isToken,
  isTopType,
  valueTypeOf,
  withoutName,
} from '../inject/keys/anatomy.js'
import { isBag } from '../inject/keys/bags.js'
import { printMarked } from '../inject/keys/print-code.js'
import { loadedClass } from '../inject/plan/load-class.js'
import { type Node, type Provider, roleOf } from '../inject/plan/node.js'
import type { Planner, Site, Spy } from '../inject/plan/planner.js'
import { type Name, objectTypeOf } from '../inject/points/names.js'
import type { Task } from '../inject/task.js'
import { isClassKind, type Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { remembered } from '../metadata/remembered.js'
import { shapeOf } from '../metadata/substitute.js'
import { isMock, MockKit, type MockSpec, specOf } from '../mocks/mock-kit.js'
import type { Doubles } from '../mocks/spies/doubles.js'
import { classDeclaredAt } from './declared-class.js'
import { planMembers } from './mock-members.js'
import { adoptMember, supplierOf } from './mock-suppliers.js'

const kitsOutsideHarness = new WeakMap<OwnInjector, MockKit>()

/**
 * The `MockKit` that makes an injector's mocks. A test attaches its own kit to its injector. An injector from
 * `createInjector` has none, so it gets a kit for the spy library of the `bindMock` or `bindSpy` that needs it.
 */
function kitOf(injector: OwnInjector, doubles: Doubles | undefined): MockKit {
  const { attachment } = injector.options
  if (attachment || !doubles) return attachment as MockKit
  return remembered(kitsOutsideHarness, injector, () => new MockKit(doubles, { strict: false }))
}

/**
 * Plans the test's mock of a key. All private modules share that one mock. The exception is a bag that the test does
 * not name: it is mocked at each level that receives it, so that its members get that level's bindings.
 */
export function* planMock(planner: Planner, site: Site, reason: string): Task<Node> {
  const requested = site.names.filter(name => planner.state.requested.has(name.id))
  const type = typeToMock(site, requested)
  const level = requested.length === 0 && isBag(type) ? site.level : site.level.root
  // Two classes may declare one token with different types. Each type then has a mock of its own here, and link.ts
  // later picks one of them for both.
  const declared = valueTypeOf(type) === withoutName(type) ? '' : ` as ${planner.id(valueTypeOf(type))}`
  const own = `mock ${isInline(type) ? planner.identityOf(site) : planner.id(type)}${declared}`
  // The test may hold a mock under a looser name, from before the graph reached this key.
  const identity = [own, ...requested.map(name => `mock ${name.id}`)].find(each => planner.earlier(level, each)) ?? own
  const at = { ...site, type, level }
  const isAutomatic = requested.length === 0
  const node = yield* planner.node(at, { identity, lifetime: 'singleton' }, inside =>
    provideMock(planner, inside, reason, { isAutomatic }),
  )

  const asked = isAutomatic || type !== site.key.type ? requested : [...requested, site.key]
  const late = asked.find(name => planner.before.unplanned.has(name.id))
  if (!late) return node
  const isInUse = !planner.nodes.has(node)
  return yield* planner.node(at, { identity: `late ${identity}`, lifetime: 'singleton' }, function* () {
    const needs = [{ node, point: site.point, isRequired: true }]
    return {
      kind: 'mock',
      reason,
      needs,
      make: ([mock], { injector }) => adoptMember(kitOf(injector, undefined), late, mock, isInUse),
    }
  })
}

/**
 * The type whose mock a site gets. That is normally the site's key, so `Pick<Mailer, 'send'>` gets the mock of the
 * whole `Mailer`. A part of a type with no methods keeps a mock of its own, and so does a member that the test picks
 * with `Named`.
 */
function typeToMock({ type, key }: Site, requested: readonly Name[]): Type {
  if (isToken(type) || requested.includes(key)) return key.type
  const picked = requested.find(name => name.relation === 'picked')
  const sharesKey = isService(valueTypeOf(type)) || (key.isRespelled && type.kind === 'declared')
  return picked ? picked.type : sharesKey ? key.type : type
}

interface MockOptions {
  readonly stubs?: object | undefined
  readonly doubles?: Doubles
  readonly isAutomatic?: boolean
}

export function* provideMock(
  planner: Planner,
  site: Site,
  reason: string,
  { stubs, doubles, isAutomatic }: MockOptions,
): Task<Provider> {
  refuseInShared(planner, site)
  const type = fullestType(planner, site.type)
  const members = planner.extensions.policy ? yield* planMembers(planner, type, site, stubs) : undefined

  const token = withoutName(site.type)
  const isNameless = token.kind === 'value' && (isTopType(type) || isInline(type))
  const name = isNameless ? printType(token) : isInline(type) ? site.point.name : undefined
  const mocked = isNameless && type.kind !== 'function' ? token : type
  const declaration = type.kind === 'declared' ? planner.state.declaredClasses.get(type.declaration.id) : undefined
  const instanceOf = loadedClass(type) ?? (declaration && loadedClass({ kind: 'declared', declaration, args: [] }))
  // Read when the first mock is made: by then the plan knows every parameter that receives it.
  const uses = !instanceOf && (token.kind === 'value' || isClassKind(declarationOf(type))) ? planner.resolutions : []
  const declaredClass = () =>
    classDeclaredAt([site, ...uses.flatMap(use => (use.source === site.receiver ? use.site : []))])
  const filled = new WeakMap<object, unknown[]>()
  let spec: MockSpec | undefined
  return {
    kind: 'mock',
    reason,
    fields: members?.fields ?? [],
    later: members?.later ?? [],
    fill: (mock, values) => filled.set(mock, values),
    make(_, making) {
      const kit = kitOf(making.injector, doubles)
      spec ??= {
        ...specOf(mocked, { name, stubs, copiesData: true, instanceOf: instanceOf ?? declaredClass() }),
        isAutomatic,
        supplier: members && NO_MEMBERS,
      }
      if (!members?.byName.size) return kit.mock(spec)
      const supplier = supplierOf(members.byName, kit, edge => {
        const [values, index] = [filled.get(mock), members.fields.indexOf(edge)]
        return values && index >= 0 ? values[index] : making.obtainSync(edge, 'Provider')
      })
      const mock: object = kit.mock({ ...spec, supplier })
      return mock
    },
  }
}

const NO_MEMBERS = { has: () => false, get: () => undefined }

/**
 * The type to take a mock's members from. The test's own mention of the type is preferred to that of a class that
 * depends on it, because the test is what will stub those members.
 */
function fullestType(planner: Planner, key: Type): Type {
  const candidates = [planner.state.requested.get(planner.id(key))?.type ?? key, key].map(objectTypeOf)
  return candidates.find(each => shapeOf(each)) ?? objectTypeOf(key)
}

export function spying(doubles?: Doubles): Spy {
  return (planner, site, real) => {
    refuseInShared(planner, site)
    const name = printType(valueTypeOf(site.type))
    if (roleOf(real.node) === 'mock') {
      const problem = `${name} is a mock here, so there is nothing real to spy on`
      const fix = `Ask for ${printMarked('Mocked', site.type)}, or bind a real one.`
      planner.report(site, { code: 'nothing-to-spy', problem, fix })
    }
    return {
      kind: 'spy',
      reason: 'spied on',
      needs: [real],
      make([object], { injector }) {
        if (isMock(object)) return object
        const kit = kitOf(injector, doubles)
        injector.afterStop(() => kit.restore())
        return kit.spyOn(object, name)
      },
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
