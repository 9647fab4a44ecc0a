/** Real or mock: what a harness gives for a key that nothing binds. */

import { extensions } from '../extensions.js'
import {
  classAtHand,
  declarationOf,
  isConcreteClass,
  isMarker,
  isPrimitive,
  isToken,
  isTopType,
  splitOptional,
  valueTypeOf,
  withoutName,
} from '../inject/keys/anatomy.js'
import { loadClass } from '../inject/plan/load-class.js'
import { Node, stepsOf, type Trail } from '../inject/plan/node.js'
import type { Extensions, Planner, Site } from '../inject/plan/planner.js'
import type { Task } from '../inject/task.js'
import { isClassKind, type Type } from '../metadata/model.js'
import { classMetadata } from '../metadata/read.js'
import { shapeOf, unaliased } from '../metadata/substitute.js'
import { planOneOfAll } from './all.js'
import { planDouble } from './double-requests.js'
import { planMock, spying } from './mock-nodes.js'
import type { AutoMock } from './options.js'

/**
 * Whether an object of this type has a method, itself or in a member. A type with nothing but data and optional
 * callbacks, such as `{ retries: number; onRetry?: () => void }`, is a set of options and has no behaviour.
 */
function hasBehaviour(type: Type, around: readonly unknown[] = []): boolean {
  const plain = unaliased(type)
  const isObject = plain.kind === 'object' || plain.kind === 'declared' || plain.kind === 'value'
  const declaration = declarationOf(type)
  if (!isObject || isPrimitive(type) || around.includes(declaration?.id ?? type)) return false
  const shape = shapeOf(type) ?? shapeOf(plain)
  if (!shape) return true
  const isClass = isClassKind(declaration)
  if (shape.members.length === 0)
    return shape.open && (isClass || !!declaration?.factory || (plain.kind === 'object' && !!plain.picked))
  return shape.members.some(({ type: member, optional }) => {
    if ((optional && !isClass) || splitOptional(member).absent) return false
    const isMethod = unaliased(member).kind === 'function' || !!shapeOf(member)?.call
    return isMethod || hasBehaviour(member, [...around, declaration?.id ?? type])
  })
}

/**
 * Why an unbound key gets a mock, or undefined if it does not. `type` is the type of the object itself: for a token,
 * the type declared for that token, and for a `Pick` of a service, the whole service.
 */
function* reasonToMock(
  autoMock: AutoMock | undefined,
  planner: Planner,
  site: Site,
  type: Type,
): Task<string | undefined> {
  if (site.origin === 'member') return 'a member of a mock'
  const value = valueTypeOf(type)
  const bare = withoutName(site.type)
  const isNamedValue = bare.kind === 'value' && typeof bare.value !== 'function'
  if (autoMock === 'none' || (isPrimitive(value) && !(isNamedValue && isTopType(value)))) return undefined
  if (!isNamedValue && (value.kind === 'unreadable' || value.kind === 'tuple' || value.kind === 'promise'))
    return undefined
  // A class that is injected by a token is chosen by the application, so it is a mock unless the test sets `autoMock`.
  // Even then it is a mock where that same class is being built already, since it would depend on itself.
  const isUnderWay = (step: Trail) =>
    step instanceof Node && !step.isFinished && planner.id(step.type) === planner.id(type)
  const isChosenElsewhere = isNamedValue && (!autoMock || [...stepsOf(site.trail)].some(isUnderWay))
  // Code that asks for `Pick<Store, 'find'>` means to accept a stand-in for `Store`, so it gets a mock.
  if (isConcreteClass(type) && site.exact !== site.key) return 'a part of a class that nothing binds'
  if (isConcreteClass(type) && !isChosenElsewhere) return yield* whyClassIsMocked(autoMock, planner, site, type)
  return `${kindOf(isToken(site.type) ? site.type : type)} that nothing binds`
}

function* whyClassIsMocked(
  autoMock: AutoMock | undefined,
  planner: Planner,
  { point }: Site,
  type: Type,
): Task<string | undefined> {
  const declaration = declarationOf(type)
  // A class with no declaration was named only by a value. It is taken for a package's class if the compile step has
  // seen the class that needs it, yet has not seen the class itself, and it has no `static inject`.
  const isUncompiled = !!point.consumer && !!classMetadata(point.consumer) && !('inject' in Object(classAtHand(type)))
  if (declaration ? declaration.origin !== 'project' : isUncompiled) return 'a class from a package'
  if (autoMock) return autoMock === 'all' ? "a class, under autoMock: 'all'" : undefined

  const asService = "a class with a framework's decorator"
  if (declaration?.decorated) return asService
  try {
    const value = yield* loadClass(type)
    return value && planner.extensions.classes.isService(value) ? asService : undefined
  } catch {
    // The class is then planned as real, and planning it reports that its file cannot be loaded.
    return undefined
  }
}

function kindOf(type: Type): string {
  const kind = declarationOf(type)?.kind
  if (isMarker(type, 'Named')) return 'a named key'
  if (kind === 'interface' || kind === 'abstract-class')
    return kind === 'interface' ? 'an interface' : 'an abstract class'
  return type.kind === 'value' ? 'a token' : unaliased(type).kind === 'function' ? 'a function type' : 'a type'
}

const SPIED = { kind: 'wrapper', layer: 'spy', key: { kind: 'this' }, place: () => undefined, plan: spying() } as const

export function harnessExtensions(autoMock: AutoMock | undefined): Extensions {
  return {
    ...extensions,
    markers: { ...extensions.markers, All: planOneOfAll },
    policy: {
      double: planDouble,
      mock: planMock,
      spy: SPIED,
      overridesDefault: type => autoMock !== 'none' && hasBehaviour(type),
      reasonToMock: (planner, site, type) => reasonToMock(autoMock, planner, site, type),
    },
  }
}
