import {
  classAtHand,
  declarationOf,
  isBareGeneric,
  isConcreteClass,
  isMarker,
  nameOf,
  printBind,
  withoutName,
} from '../keys/anatomy.js'
import { identityOf } from '../keys/key-id.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { classMetadata } from '../metadata/read.js'
import type { Binding } from '../modules/declarations.js'
import { anyNameSlot, type Entry, type Level, outermostLevelOf, printEntryPlace } from '../modules/level.js'
import { functionPoints } from '../points/function-points.js'
import type { Task } from '../task.js'
import { construct, planCall } from './construction.js'
import type { Node } from './node.js'
import type { Planner, Site } from './planner.js'

/** The node of a binding. There is one for each binding, unless what it makes depends on who asks. */
export function* planEntry(planner: Planner, entry: Entry, site: Site): Task<Node> {
  const { binding, level } = entry
  planner.state.used.set(binding, true)
  if (site.assisted) planner.lessons.assisted.add(binding)
  const seesPoint = asksForInjectionPoint(binding)
  const variant = [
    binding.anyName ? JSON.stringify(nameOf(site.type)) : '',
    seesPoint ? planner.identityOfPoint(site) : '',
    site.assisted ?? '',
  ]
  const identity = `binding ${identityOf(binding)} in ${level.id} ${variant.join(' ')}`
  const type = binding.anyName ? site.type : binding.key
  return yield* planner.node(identity, { ...site, type, level }, (node, inside) => {
    node.depth = level.depth
    node.visibleAt = visibleDepthOf(planner, entry)
    node.place = () => printEntryPlace(entry)
    node.reason = 'bound'
    node.onStart = binding.onStart ?? node.onStart
    node.onStop = binding.onStop ?? node.onStop
    node.lifetime = site.assisted !== undefined ? 'transient' : lifetimeOf(binding)
    if (seesPoint) planner.askers.set(node, site)
    return planTarget(planner, node, entry, inside)
  })
}

export function visibleDepthOf(planner: Planner, entry: Entry): number {
  const { key, anyName, consumer } = entry.binding
  if (consumer) return entry.innermost.depth
  return outermostLevelOf(entry, anyName ? anyNameSlot(planner.id(key)) : planner.id(key)).depth
}

function lifetimeOf({ scope = 'singleton' }: Binding): Node['lifetime'] {
  return scope === 'eager' ? 'singleton' : scope
}

function asksForInjectionPoint({ target }: Binding): boolean {
  if (target.kind !== 'factory') return false
  return functionPoints(target.callable).some(({ type }) => type.kind === 'builtin' && type.name === 'InjectionPoint')
}

function* planTarget(planner: Planner, node: Node, entry: Entry, site: Site): Task<void> {
  const { binding } = entry
  const { target } = binding
  switch (target.kind) {
    case 'value':
      node.origin = 'given'
      node.reason = 'bound to a value'
      node.make = () => target.value
      return
    case 'external':
      node.origin = 'external'
      node.lifetime = 'transient'
      node.reason = 'bridged from another container'
      node.make = target.get
      return
    case 'factory': {
      node.origin = 'factory'
      node.reason = 'bound to a factory'
      const points = functionPoints(target.callable).map(point => ({ ...point, at: point.at ?? binding.place() }))
      return yield* planCall(planner, node, points, site, args => target.callable.run(...args))
    }
    case 'custom':
      node.role = target.role
      return yield* target.plan(planner, node, site)
    case 'bridge':
      node.isBridge = true
      node.reason = 'bridged'
      return yield* link(planner, node, target.type, { ...site, level: levelOfSource(planner, entry, target.type) })
    default:
      return yield* planClass(planner, node, entry, site)
  }
}

/** A bridge of a key to itself means the outer one. */
export function levelOfSource({ id }: Pick<Planner, 'id'>, { binding, level }: Entry, source: Type): Level {
  return (id(source) === id(binding.key) && level.parent) || level
}

function* planClass(planner: Planner, node: Node, entry: Entry, site: Site): Task<void> {
  const { key, target, scope, consumer, anyName } = entry.binding
  const bare = withoutName(key)
  const written = target.kind === 'class' ? target.type : bare
  const type = isBareGeneric(written) ? instantiation(planner, written, bare) : written
  const isItself = planner.id(written) === planner.id(key) && !entry.binding.into
  const hasOwnInstance = isItself || scope || consumer || anyName || isMarker(key, 'Named')

  if (isConcreteClass(type) && hasOwnInstance) {
    if (!isItself) node.reason = `bound to its own ${printType(type)}`
    const step = { step: printType(type), before: site.trail }
    return yield* construct(planner, node, type, isItself ? site : { ...site, trail: step })
  }
  if (target.kind === 'class' ? !isItself : isConcreteClass(type)) return yield* link(planner, node, type, site, true)
  node.role = 'failed'
  planner.report(site, {
    code: 'incomplete-binding',
    problem: `${printType(key)} is bound to nothing, and is not a class that can be built`,
    at: printEntryPlace(entry),
    fix: `Finish it: ${printBind(key)}.to(…), .toValue(…) or .toFactory(…)`,
  })
}

function* link(planner: Planner, node: Node, type: Type, site: Site, wantsReal = false): Task<void> {
  node.origin = 'link'
  if (node.lifetime === 'singleton') node.lifetime = 'inherited'
  const point = { kind: 'link', type, at: node.place?.() } as const
  node.needs.push(yield* planner.edge(point, site, { wantsReal, assisted: site.assisted }))
}

/** A generic class written as a value, with the type arguments that the bound key or the graph gives it. */
function instantiation(planner: Planner, generic: Type, key: Type): Type {
  const value = classAtHand(generic)
  const declaration = declarationOf(generic)
  const metadata = value && classMetadata(value)
  const meant = planner.state.meanings.get(planner.id(generic)) ?? generic
  if (!metadata || !declaration || key.kind !== 'declared' || key.args.length === 0) return meant

  const own = { ...declaration, value: () => value }
  if (key.declaration.id === declaration.id) return { ...key, declaration: own }
  const supertype = [metadata.base, ...metadata.interfaces].find(
    each => each?.kind === 'declared' && each.declaration.id === key.declaration.id,
  )
  const given = supertype?.kind === 'declared' ? supertype.args : []
  const args = declaration.typeParameters.map((name, position) => {
    const index = given.findIndex(each => each.kind === 'parameter' && each.name === name)
    // With no `implements` clause to go by, like lists of parameters are taken to correspond.
    const isAlike = !supertype && key.args.length === declaration.typeParameters.length
    return key.args[isAlike ? position : index]
  })
  return args.every(each => each !== undefined) ? { kind: 'declared', declaration: own, args } : meant
}
