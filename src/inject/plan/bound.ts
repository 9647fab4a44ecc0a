/** Plans the node of a binding. Each kind of target (a value, a factory, a class, a bridge) has its own provider. */

import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { classMetadata } from '../../metadata/read.js'
import {
  classAtHand,
  declarationOf,
  isBareGeneric,
  isConcreteClass,
  isMarker,
  nameOf,
  withoutName,
} from '../keys/anatomy.js'
import { identityOf } from '../keys/key-id.js'
import { printBind } from '../keys/print-code.js'
import type { Binding } from '../modules/declarations.js'
import { anyNameSlot, type Entry, levelOfSource, outermostLevelOf } from '../modules/level.js'
import { functionPoints } from '../points/function-points.js'
import { done, type Task } from '../task.js'
import { planCall, planReal } from './construction.js'
import type { Node, Provider } from './node.js'
import type { Planner, Provide, Site } from './planner.js'

/**
 * Plans a binding for a site. Most bindings have one node, however many sites they serve. A binding has several if its
 * object depends on who asks: on the site's name or type arguments, on an `InjectionPoint`, or on a `Factory`'s caller.
 */
export function planBinding(planner: Planner, entry: Entry, site: Site, type = site.type): Task<Node> {
  const { binding, level } = entry
  const { key, target, scope = 'singleton', anyName, matches } = binding
  const { callerArguments } = site.point
  const takesItsType = matches || ((target.kind === 'self' || target.kind === 'class') && isBareGeneric(key))
  let { identity } = entry
  if (takesItsType || anyName) identity += ` ${takesItsType ? planner.id(type) : JSON.stringify(nameOf(type))}`
  if (asksForInjectionPoint(binding)) identity += ` ${planner.identityOf({ ...site, type })}`
  if (callerArguments !== undefined) identity += ` with ${callerArguments}`
  if (binding.isPerInjector) identity += ` ${identityOf(level.owner)}`
  const known = planner.known(level, identity)
  if (known) return done(known)

  const isTransient = callerArguments !== undefined || target.kind === 'external'
  const lifetime = isTransient ? 'transient' : scope === 'eager' ? 'singleton' : scope
  return planner.node(
    { ...site, type: takesItsType || anyName ? type : key, level },
    { identity, lifetime, origin: entry, depth: level.depth, visibleAt: visibleDepthOf(planner, entry) },
    inside => planTarget(planner, entry, inside),
  )
}

/**
 * The depth of the outermost level that can see a binding: its own level, unless private modules expose it further out.
 */
export function visibleDepthOf(planner: Planner, entry: Entry): number {
  const { key, anyName, consumer } = entry.binding
  if (consumer || entry.innermost.depth === 0) return entry.innermost.depth
  return outermostLevelOf(entry, anyName ? anyNameSlot(planner.id(key)) : planner.id(key)).depth
}

function asksForInjectionPoint({ target }: Binding): boolean {
  if (target.kind !== 'factory') return false
  return functionPoints(target.callable).some(({ type }) => type.kind === 'builtin' && type.name === 'InjectionPoint')
}

function planTarget(planner: Planner, entry: Entry, site: Site): Task<Provider> {
  const { target, place } = entry.binding
  switch (target.kind) {
    case 'value':
      return done({ kind: 'value', reason: 'bound to a value', make: () => target.value })
    case 'external':
      return done({ kind: 'external', reason: 'bridged from another container', make: target.get })
    case 'factory': {
      const points = functionPoints(target.callable).map(point => ({ ...point, at: point.at ?? place() }))
      return planCall(planner, points, site, {
        kind: 'factory',
        reason: 'bound to a factory',
        make: args => target.callable.run(...args),
      })
    }
    case 'custom':
      return (target.plan as Provide)(planner, site)
    case 'bridge':
      return planLink(planner, entry, target.type, { ...site, level: levelOfSource(planner, entry, target.type) })
    default:
      return planClass(planner, entry, site)
  }
}

function* planLink(planner: Planner, entry: Entry, type: Type, site: Site): Task<Provider> {
  const point = { kind: 'link', type, at: entry.place(), callerArguments: site.point.callerArguments } as const
  const isBridge = entry.binding.target.kind === 'bridge'
  const needs = [yield* planner.edge(point, site, isBridge ? 'dependency' : 'target')]
  return isBridge ? { kind: 'bridge', reason: 'bridged', needs } : { kind: 'link', reason: 'bound', needs }
}

/**
 * Plans `bind(C)` or `bind(k).to(C)`. The binding shares the one object of `C`, unless it has a name, a consumer or a
 * scope, in which case it builds a `C` of its own.
 */
function planClass(planner: Planner, entry: Entry, site: Site): Task<Provider> {
  const { key, target, scope, consumer, anyName, into } = entry.binding
  const written = target.kind === 'class' ? target.type : withoutName(key)
  const type = isBareGeneric(written) ? instantiation(written, withoutName(site.type)) : written
  const isItself = planner.id(written) === planner.id(key) && !into
  const hasOwnInstance = isItself || scope || consumer || anyName || isMarker(key, 'Named')
  const canBeBuilt = isConcreteClass(type) || !!declarationOf(type)?.factory

  if (canBeBuilt && isItself) return planReal(planner, type, site, 'bound')
  if (canBeBuilt && hasOwnInstance) {
    const trail = { label: printType(type), before: site.trail }
    return planReal(planner, type, { ...site, trail }, `bound to its own ${printType(type)}`)
  }
  if (target.kind === 'class' ? !isItself : canBeBuilt) return planLink(planner, entry, type, site)
  const problem = `${printType(key)} is bound to nothing, and is not a class that can be built`
  const fix = `Finish it: ${printBind(key)}.to(…), .toValue(…) or .toFactory(…)`
  return done(planner.report(site, { code: 'incomplete-binding', problem, at: entry.place(), fix }))
}

/**
 * Gives a generic class the type arguments of the key that it is bound to. In `bind<Store<User>>().to(MemoryStore)`,
 * the class is written without arguments, and the result is `MemoryStore<User>`.
 */
function instantiation(generic: Type, key: Type): Type {
  const value = classAtHand(generic)
  const declaration = declarationOf(generic)
  const metadata = value && classMetadata(value)
  if (!declaration || key.kind !== 'declared' || key.args.length === 0) return generic

  const own = value ? { ...declaration, value: () => value } : declaration
  if (key.declaration.id === declaration.id) return { ...key, declaration: own }
  if (!metadata) return generic
  const supertype = [metadata.base, ...metadata.interfaces].find(
    each => each?.kind === 'declared' && each.declaration.id === key.declaration.id,
  )
  const given = supertype?.kind === 'declared' ? supertype.args : []
  const args = declaration.typeParameters.map((name, position) => {
    const index = given.findIndex(each => each.kind === 'parameter' && each.name === name)
    // With no `implements` or `extends` clause to go by, two equally long lists of type parameters are matched by
    // position.
    const isAlike = !supertype && key.args.length === declaration.typeParameters.length
    return key.args[isAlike ? position : index]
  })
  return args.every(each => each !== undefined) ? { kind: 'declared', declaration: own, args } : generic
}
