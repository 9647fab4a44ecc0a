import {
  declarationOf,
  isConcreteClass,
  isMarker,
  isService,
  isToken,
  printBind,
  valueTypeOf,
} from '../keys/anatomy.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import type { Wrapper } from '../modules/declarations.js'
import { keyOf, type Name, type Names } from '../points/names.js'
import type { Task } from '../task.js'
import { planReal } from './construction.js'
import { bagPoints, isSupplied, siteOf } from './lookup.js'
import type { Node } from './node.js'
import type { Planner, Site } from './planner.js'
import { missingBinding } from './refusals.js'
import { planByMember } from './structures.js'

/** The type of the object behind a key. A part of a service is that service; a part of some data stays a part. */
export function objectTypeOf(key: Type): Type {
  const type = valueTypeOf(key)
  return isService(type) ? keyOf(type) : type
}

/** A key that nothing binds: real if the test wants that, else what the policy says, else a real class, else a fault. */
export function* planUnbound(
  planner: Planner,
  site: Site,
  { key, all }: Names,
  meant: readonly Name[],
  spy: Wrapper | undefined,
): Task<Node> {
  const { policy } = planner.extensions
  const asked = meant.flatMap(name => planner.state.requested.get(name.id)?.type ?? [])
  const isWanted = !!spy || site.origin === 'target'
  // A name is a key of its own, and so is a token unless a harness looks behind it.
  const isOpaque = isMarker(key.type, 'Named') || (!policy && isToken(key.type))
  const whole = keyOf(valueTypeOf(key.type))
  const isWhole = isWanted || asked.some(type => planner.id(type) === planner.id(whole))
  const type = isOpaque ? key.type : isWhole ? whole : objectTypeOf(isToken(key.type) ? key.type : site.type)

  const assisted = site.point.callerArguments
  const identity = `real ${planner.id(type)}${assisted === undefined ? '' : ` assisted ${assisted}`}`
  const isResult = !!declarationOf(type)?.factory
  const root = site.level.lineage()[0] ?? site.level
  const isRealAlready = isResult ? planner.earlier(root, identity) : planner.surroundings.shared?.has(` ${identity}`)
  const isReal = isResult
    ? isWanted || site.origin === 'request' || isRealAlready
    : isConcreteClass(type) && (isWanted || asked.length > 0 || (isRealAlready && !isToken(key.type)))

  if (policy && spy && !isReal) return planner.fail(site, nothingToSpy(site.type))
  const reason = policy && !isReal && !isWanted ? yield* policy.reasonToMock(planner, site, type) : undefined
  if (policy && reason) return yield* policy.mock(planner, site, { key, all }, reason)
  if (isReal || isConcreteClass(type)) {
    // Only what a test or a binding names is read with its factory's parameters.
    const written = [...asked, spy?.key ?? type].map(keyOf).find(each => declarationOf(each)?.factory?.parameters)
    const built = isResult ? (written ?? type) : type
    const lifetime = assisted === undefined ? 'singleton' : 'transient'
    const why = `${isResult ? "a factory's result" : 'a class'} that ${asked.length > 0 || isResult ? 'was asked for' : 'nothing binds'}`
    return yield* planner.node({ ...site, type }, { identity, lifetime }, inside =>
      planReal(planner, built, inside, why),
    )
  }

  const members = isOpaque || isToken(key.type) ? undefined : bagPoints(site.type, site.point)
  const isBag =
    site.type.kind === 'object' || members?.some(member => canBeGiven(planner, siteOf(member, site, 'dependency')))
  return members && isBag
    ? yield* planByMember(planner, site, members)
    : planner.fail(site, missingBinding(planner, site))
}

/** Tells a named bag of dependencies from plain data, for which the line to type is a binding of the whole. */
function canBeGiven(planner: Planner, site: Site): boolean {
  return !site.fallback && (isConcreteClass(site.type) || isSupplied(planner, { ...site, fallback: 'default' }))
}

function nothingToSpy(type: Type) {
  const name = printType(type)
  return {
    code: 'nothing-to-spy',
    problem: `nothing binds ${name}, so there is nothing real to spy on`,
    fix: `Ask for Mocked<${name}>, or add: ${printBind(type)}.to(…)`,
  }
}
