/**
 * Plans `Config` and `ConfigGroup`. A property's value is checked when the plan is made, and read again at each
 * injection.
 */
import { faultsOf, InjigError } from '../inject/errors.js'
import { argumentOf, splitOptional } from '../inject/keys/anatomy.js'
import { keyId } from '../inject/keys/key-id.js'
import { literal, marker } from '../inject/keys/keys.js'
import { printValue } from '../inject/keys/print-value.js'
import { type BindingView, viewOf } from '../inject/modules/level.js'
import type { Place } from '../inject/place.js'
import { planBinding } from '../inject/plan/bound.js'
import { bindingsFor } from '../inject/plan/lookup.js'
import { pathOf } from '../inject/plan/node.js'
import type { Planner, Resolver, Site } from '../inject/plan/planner.js'
import { printSite } from '../inject/plan/refusals.js'
import { planAbsent, planByMember } from '../inject/plan/structures.js'
import type { MarkerType, Shape, Type } from '../metadata/model.js'
import { printType, quote } from '../metadata/print.js'
import { shapeOf, unaliased } from '../metadata/substitute.js'
import { type Conversion, conversionTo } from './convert.js'
import { expand } from './expand.js'
import { nameIn, Properties } from './properties.js'

const STRING: Type = { kind: 'primitive', name: 'string' }
const LONGEST_QUOTE = 60

export function readProperty(name: string, view: BindingView): string | undefined {
  const properties = new Properties(view, true)
  const found = properties.find(name)
  if (found && found.value === undefined) {
    const problem = `property ${JSON.stringify(name)} comes from a factory, which has not run when modules are chosen`
    throw new InjigError({ code: 'config-invalid', problem })
  }
  return found && String(expand(found, properties))
}

export const planProperty: Resolver = function* (planner, given) {
  const type = given.type as MarkerType
  const name = nameIn(type)
  const { present, absent } = splitOptional(unaliased(type.args[1] ?? STRING))
  const site = { ...given, fallback: given.fallback ?? absent }
  const conversion = conversionTo(present)
  if (name === undefined || !conversion) {
    return planner.fail(site, {
      code: 'config-invalid',
      problem: `${printSite(site)} cannot be read from configuration`,
      fix: 'Name the property with a string literal, and use string, number, boolean, a union of strings, or a list of those.',
    })
  }

  const properties = new Properties(viewOf(site.level, planner.id, planner.use), false)
  // `built` is a binding that the injector must run to get the value: a `for` binding, or a factory. It is planned like
  // any other dependency.
  let built = bindingsFor(planner, site)[0]?.entry
  let at: Place | undefined
  try {
    const found = built?.binding.consumer ? undefined : properties.find(name)
    if (!built?.binding.consumer) built = found && found.value === undefined ? found.entry : undefined
    if (!built) read(name, conversion, site, properties, undefined)
    at = found && (() => found.entry.place())
  } catch (error) {
    if (!properties.hasSkippedLive) {
      for (const fault of faultsOf(error))
        planner.report(site, { ...fault, path: [...pathOf(site.trail), ...(fault.path ?? [])] })
    }
  }
  const needs = built
    ? [{ node: yield* planBinding(planner, built, site), point: site.point, isRequired: !site.fallback }]
    : []

  const view = viewOf(site.level, keyId)
  const forced = built?.binding.consumer && built
  const make = ([value]: unknown[]) =>
    forced
      ? converted(name, value, conversion, forced.place())
      : read(name, conversion, site, new Properties(view, true), value)
  return planner.leaf(site, { kind: 'structure', reason: 'a property', at, needs, make }, { depth: properties.depth })
}

function read(name: string, conversion: Conversion, site: Site, properties: Properties, built: unknown): unknown {
  const found = properties.find(name)
  const source = found?.name ?? properties.lastBridged ?? name
  const value = found && (found.value === undefined ? built : expand(found, properties))
  if (found && value !== undefined && value !== null) return converted(source, value, conversion, found.entry.place())
  if (site.fallback) return site.fallback === 'null' ? null : undefined
  throw new InjigError({
    code: 'config-missing',
    problem: `nothing sets property ${JSON.stringify(source)}, which ${printSite(site)} needs`,
    at: site.point.at,
    fix: `Add: bindConfig({ ${quote(source)}: … })`,
  })
}

function converted(name: string, value: unknown, conversion: Conversion, at: string): unknown {
  const result = conversion.convert(value)
  if (result !== undefined) return result
  const shown = Array.isArray(value) ? `[${value.map(printValue).join(', ')}]` : printValue(value)
  const short = shown.length > LONGEST_QUOTE ? `${shown.slice(0, LONGEST_QUOTE)}…` : shown
  throw new InjigError({
    code: 'config-invalid',
    problem: `property ${JSON.stringify(name)} is ${short}, which is not ${conversion.expected}`,
    at,
  })
}

export const planGroup: Resolver = function* (planner, site) {
  const bound = bindingsFor(planner, site)[0]?.entry
  if (bound) return yield* planBinding(planner, bound, site)
  const type = site.type as MarkerType
  const prefix = nameIn(type)
  const shape = shapeOf(argumentOf(type, 1))
  if (prefix === undefined || !shape || shape.open || prefix.split('.').length > 20) {
    return planner.fail(site, {
      code: 'config-invalid',
      problem: `the members of ${printType(type)} cannot be listed`,
      fix: 'Give the prefix as a string literal, and use an interface that names every member and does not contain itself.',
    })
  }
  if (site.fallback && !isAnySet(planner, site, prefix, shape)) return planAbsent(planner, site)

  const points = membersOf(prefix, shape).map(({ name, type, optional }) => {
    return { kind: 'member', name, type, optional, at: site.point.at } as const
  })
  return yield* planByMember(planner, site, points, 'a group of properties')
}

function membersOf(prefix: string, { members }: Shape) {
  return members.map(member => {
    const { present, absent } = splitOptional(member.type)
    const property = prefix === '' ? member.name : `${prefix}.${member.name}`
    const shape = conversionTo(present) ? undefined : shapeOf(present)
    const type = shape
      ? marker('ConfigGroup', literal(property), present)
      : marker('Config', literal(property), member.type)
    return { name: member.name, property, shape, type, optional: member.optional || (!!shape && !!absent) }
  })
}

function isAnySet(planner: Planner, site: Site, prefix: string, shape: Shape): boolean {
  const properties = new Properties(viewOf(site.level, planner.id, planner.use), true)
  const isSet = (group: string, members: Shape, depth: number): boolean =>
    membersOf(group, members).some(({ property, shape }) =>
      shape ? depth < 4 && isSet(property, shape, depth + 1) : properties.find(property) !== undefined,
    )
  const answer = isSet(prefix, shape, 0)
  planner.observations.push(() => isSet(prefix, shape, 0) === answer)
  return answer
}
