/** Real or mock: what a harness gives for a key that nothing binds. */
import { extensions } from '../extensions.js'
import type { Extensions } from '../inject/extensions.js'
import {
  classAtHand,
  declarationOf,
  isConcreteClass,
  isPrimitive,
  isTopType,
  printBind,
  valueTypeOf,
  withoutName,
} from '../inject/keys/anatomy.js'
import type { Type } from '../inject/metadata/model.js'
import { printType } from '../inject/metadata/print.js'
import { classMetadata } from '../inject/metadata/read.js'
import { shapeOf, unaliased } from '../inject/metadata/substitute.js'
import { loadClass } from '../inject/plan/load-class.js'
import type { Node } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import { isSupplied } from '../inject/plan/resolve.js'
import type { Task } from '../inject/task.js'
import { planOneOfAll } from './all.js'
import { claimOf, planClaimed } from './claims.js'
import { planMock } from './mock-nodes.js'
import type { AutoMock } from './options.js'

function hasMethods(type: Type, depth = 0): boolean {
  const plain = unaliased(type)
  const isObject = plain.kind === 'object' || plain.kind === 'declared' || plain.kind === 'value'
  if (!isObject || isPrimitive(type)) return false
  const shape = shapeOf(type) ?? shapeOf(plain)
  if (!shape) return true
  if (shape.members.length === 0) return shape.open && declarationOf(type)?.kind.endsWith('class') === true
  return shape.members.some(({ type: member, optional }) => {
    if (member.kind === 'function') return !(optional && type.kind === 'object')
    return !optional && depth < 2 && hasMethods(member, depth + 1)
  })
}

function* planUnbound(autoMock: AutoMock | undefined, planner: Planner, site: Site): Task<Node | undefined> {
  const { type } = site
  const id = planner.id(type)
  const value = valueTypeOf(type)
  const bare = withoutName(type)
  const isToken = bare.kind === 'value' && typeof bare.value !== 'function'

  if ((site.wantsReal || planner.state.asked.has(id)) && isConcreteClass(value) && bare === type) {
    const wasMocked =
      !site.wantsReal && planner.before.outcomes.get(id)?.role === 'mock' && !planner.before.asked.has(id)
    return wasMocked ? failAlreadyMocked(planner, site) : undefined
  }
  if (site.wantsReal) return site.point.kind === 'link' ? undefined : failNothingToSpy(planner, site)
  if (site.isOfMock) return yield* planMock(planner, site, 'a member of a mock')
  if (autoMock === 'none' || (isPrimitive(value) && !(isToken && isTopType(value)))) return undefined
  if (!isToken && (value.kind === 'unreadable' || value.kind === 'tuple' || value.kind === 'promise')) return undefined

  const picked = type.kind === 'object' ? type.picked : undefined
  if (picked && isSupplied(planner, site, picked)) return yield* planner.resolve({ ...site, type: picked })
  const reason = isConcreteClass(type)
    ? yield* whyClassIsMocked(autoMock, planner, site)
    : `${kindOf(type)} that nothing binds`
  return reason === undefined ? undefined : yield* planMock(planner, site, reason)
}

function* whyClassIsMocked(
  autoMock: AutoMock | undefined,
  planner: Planner,
  { type, point }: Site,
): Task<string | undefined> {
  const declaration = declarationOf(type)
  // With no metadata to go by, a class is a package's if the compile step has seen its consumer but not it.
  const isStranger = !!point.consumer && !!classMetadata(point.consumer) && !('inject' in Object(classAtHand(type)))
  if (declaration ? declaration.origin !== 'project' : isStranger) return 'a class from a package'
  if (autoMock) return autoMock === 'all' ? "a class, under autoMock: 'all'" : undefined

  const asService = "a class with a framework's decorator"
  if (declaration?.decorated) return asService
  try {
    const value = yield* loadClass(type)
    return value && planner.extensions.classes.isService(value) ? asService : undefined
  } catch {
    // Building it reports the failure to load.
    return undefined
  }
}

function kindOf(type: Type): string {
  const bare = withoutName(type)
  const kind = declarationOf(bare)?.kind
  if (bare !== type) return 'a named key'
  if (kind === 'interface' || kind === 'abstract-class')
    return kind === 'interface' ? 'an interface' : 'an abstract class'
  return bare.kind === 'value' ? 'a token' : unaliased(bare).kind === 'function' ? 'a function type' : 'a type'
}

function failNothingToSpy(planner: Planner, site: Site): Node {
  const name = printType(site.type)
  return planner.fail(site, {
    code: 'nothing-to-spy',
    problem: `nothing binds ${name}, so there is nothing real to spy on`,
    fix: `Ask for Mocked<${name}>, or add: ${printBind(site.type)}.to(…)`,
  })
}

function failAlreadyMocked(planner: Planner, site: Site): Node {
  const name = printType(site.type)
  return planner.fail(site, {
    code: 'planned-otherwise',
    problem: `a real ${name} is asked for after this test's graph was planned with a mock of it`,
    fix: `For the mock, ask for mocked(${name}). For a real one, take ${name} as a parameter of the test, or add: bind(${name})`,
  })
}

export function harnessExtensions(autoMock: AutoMock | undefined): Extensions {
  return {
    ...extensions,
    markers: { ...extensions.markers, Mocked: planClaimed, Spied: planClaimed, All: planOneOfAll },
    policy: {
      claimOf,
      overridesDefault: type => autoMock !== 'none' && hasMethods(type),
      unbound: (planner, site) => planUnbound(autoMock, planner, site),
    },
  }
}
