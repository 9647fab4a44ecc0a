/**
 * Decides what a key with no binding gets. In order: a real object if the test asks for one, a mock if the harness's
 * policy says so, a real class, a bag built member by member, or else a fault.
 * @see docs/reference/real-or-mock.md#what-each-key-gets
 */

import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { declarationOf, isConcreteClass, isMarker, isService, isToken, valueTypeOf } from '../keys/anatomy.js'
import { printBind, printMarked, printTarget } from '../keys/print-code.js'
import { resultOf } from '../keys/results.js'
import type { Wrapper } from '../modules/declarations.js'
import { keyOf, type Name } from '../points/names.js'
import type { Task } from '../task.js'
import { planReal } from './construction.js'
import { bagPoints, hasMember, isSupplied } from './lookup.js'
import type { Node } from './node.js'
import type { Planner, Site } from './planner.js'
import { missingBinding } from './refusals.js'
import { ambiguousResult } from './result-names.js'
import { planByMember } from './structures.js'

export function* planUnbound(
  planner: Planner,
  site: Site,
  names: readonly Name[],
  spy: Wrapper | undefined,
): Task<Node> {
  const { policy } = planner.extensions
  const asked = names.flatMap(name => planner.state.requested.get(name.id)?.type ?? [])
  const mustBeReal = !!spy || site.origin === 'target'
  const type = typeToMake(planner, site, mustBeReal, asked)
  const { callerArguments } = site.point
  const isResult = !!declarationOf(type)?.factory
  // All aliases of one factory's result share an identity, so that the factory is called once.
  const identity = `real ${planner.id((isResult && resultOf(type)) || type)} ${callerArguments ?? ''}`
  const real = (built: Type, reason: string) => {
    const lifetime = callerArguments === undefined ? 'singleton' : 'transient'
    return planner.node({ ...site, type }, { identity, lifetime }, inside => planReal(planner, built, inside, reason))
  }

  // A parameter of type `Pen` stays real when the test asks for `ReturnType<typeof Pen.open>`, and gets that result.
  const isAsked = site.origin === 'request' || (isConcreteClass(site.type) && asked.length > 0)
  if (isResult && (mustBeReal || isAsked || planner.earlier(site.level.root, identity))) {
    // The compile step records a factory's parameters only where a test or a binding names its result, so look there.
    const written = [...asked, spy?.key ?? type].map(keyOf).find(each => declarationOf(each)?.factory?.parameters)
    return yield* real(written ?? type, "a factory's result that was asked for")
  }
  const isClass = isConcreteClass(type)
  if (isClass && asked.length > 0) return yield* real(type, 'a class that was asked for')
  if (policy && spy && !isClass) return planner.fail(site, nothingToSpy(site.type))

  const isShared = isClass && !isToken(site.type) && planner.surroundings.shared?.has(identity)
  const reason = policy && !mustBeReal && !isShared && (yield* policy.reasonToMock(planner, site, type))
  const ambiguity = (reason || !isClass) && ambiguousResult(planner, site)
  if (ambiguity) return planner.fail(site, ambiguity)
  if (policy && reason) return yield* policy.mock(planner, site, reason)
  if (isClass) return yield* real(type, 'a class that nothing binds')
  const members = bagPoints(site.type, site.point)
  if (members && isWorthAssembling(planner, site)) return yield* planByMember(planner, site, members)
  return planner.fail(site, missingBinding(planner, site))
}

/**
 * Whether a bag that is not mocked is built member by member. A named type with no member that injig could give is
 * plain data, such as `interface Options { retries: number }`. For that, the error should ask for a binding of the whole.
 */
function isWorthAssembling(planner: Planner, bag: Site): boolean {
  const canBeGiven = (member: Site) =>
    member.fallback ? undefined : isConcreteClass(member.type) || isSupplied(planner, member)
  return bag.type.kind === 'object' || hasMember(planner, bag, canBeGiven)
}

/**
 * The type to build or mock for a site. `Named<'left', Leg>` stays as it is, since only a binding can supply it. So
 * does a token outside a harness; under a harness, the token gives way to its declared type. A `Pick` of a service
 * gives way to the whole service, while a `Pick` of plain data stays a `Pick` unless the test asks for the whole.
 */
function typeToMake(planner: Planner, { type, key }: Site, mustBeReal: boolean, asked: readonly Type[]): Type {
  if (isMarker(key.type, 'Named') || (isToken(type) && !planner.extensions.policy)) return key.type
  const whole = isToken(type) ? keyOf(valueTypeOf(type)) : key.type
  const isWhole =
    mustBeReal || isService(valueTypeOf(type)) || asked.some(each => planner.id(each) === planner.id(whole))
  return isWhole ? whole : valueTypeOf(type)
}

function nothingToSpy(type: Type) {
  const name = printType(type)
  return {
    code: 'nothing-to-spy',
    problem: `nothing binds ${name}, so there is nothing real to spy on`,
    fix: `Ask for ${printMarked('Mocked', type)}, or add: ${printBind(type)}.${printTarget(type)}`,
  }
}
