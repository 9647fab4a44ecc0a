/** What a type comes to. The order of the questions here is the order of the rules. */
import {
  argumentOf,
  isCollection,
  isInline,
  isMarker,
  openParameterIn,
  splitOptional,
  valueTypeOf,
  withoutName,
} from '../keys/anatomy.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { anyNameSlot, consumerSlot, type Entry } from '../modules/level.js'
import type { Task } from '../task.js'
import { planEntry } from './bound.js'
import { meet } from './meetings.js'
import type { Node } from './node.js'
import type { Planner, Site } from './planner.js'
import { printSite } from './refusals.js'
import { checkWholeCollection, planAbsent, planStructure } from './structures.js'
import { planUnbound } from './unbound.js'
import { observerFor, wrap } from './wrapping.js'

export function* resolve(planner: Planner, given: Site): Task<Node> {
  const { present, absent } = splitOptional(given.type)
  if (absent) return yield* resolve(planner, { ...given, type: present, absent: given.absent ?? absent })

  const own = parameterBinding(planner, given)
  const { fault } = given.point
  if (fault && !own) {
    const mayBeLeftOut = given.absent || given.hasDefault || given.point.rest
    return mayBeLeftOut ? planAbsent(planner, given) : planner.fail(given, fault(printSite(given, false)))
  }
  const resolver = given.type.kind === 'marker' ? planner.extensions.markers[given.type.marker] : undefined
  if (resolver && !own) return yield* resolver(planner, given)
  const open = own ? undefined : openParameterIn(given.type)
  if (open) return given.absent || given.hasDefault ? planAbsent(planner, given) : failOpen(planner, given, open)

  const site = meet(planner, given)
  const id = planner.id(site.type)
  const claim = isInline(site.type) ? undefined : planner.state.claims.get(id)
  const entry = own ?? bindingFor(planner, site, id)
  const observer = observerFor(planner, site, id, entry)

  if (entry) checkWholeCollection(planner, site, entry)

  let node: Node
  if (claim?.kind === 'replace') node = yield* claim.plan(planner, site, entry)
  else if (entry) node = yield* planEntry(planner, entry, site)
  else if (!observer && isLeftOut(planner, site)) node = planAbsent(planner, site)
  else
    node =
      (yield* planStructure(planner, site)) ??
      (yield* planUnbound(planner, observer ? { ...site, wantsReal: true } : site))

  if (!site.isRequest && site.receiver !== node) planner.state.received.set(node, true)
  const wasPlanned = planner.state.outcomes.get(id)
  if (node.role !== 'absent' || !wasPlanned) planner.state.outcomes.set(id, node)
  return node.role === 'absent' || node.role === 'failed' ? node : yield* wrap(planner, node, site, id, entry, observer)
}

/** A `for` binding that names this very parameter. For a provider, it is of what the provider gives. */
function parameterBinding(planner: Planner, { type, point, level }: Site): Entry | undefined {
  const which = point.name ?? point.position
  if (!point.consumer || which === undefined) return undefined
  const entry = level.find(consumerSlot(planner.id({ kind: 'value', value: point.consumer }), which))
  const key = entry?.binding.key
  const isForWhatItGives =
    key && isMarker(type, 'Provider', 'AsyncProvider') && key.kind !== 'function' && !isMarker(key, type.marker)
  return isForWhatItGives ? undefined : entry
}

/** The most specific binding: for this consumer, of a looser name that has met the key, of the key, for any name. */
export function bindingFor(planner: Planner, site: Site, id = planner.id(site.type)): Entry | undefined {
  const { type, point, level } = site
  if (point.consumer) {
    const consumer = planner.id({ kind: 'value', value: point.consumer })
    const declared = type.kind === 'value' && type.declared
    const entry =
      level.find(consumerSlot(consumer, `key ${id}`)) ??
      (declared ? level.find(consumerSlot(consumer, `key ${planner.id(declared)}`)) : undefined)
    if (entry) return entry
  }
  const redirect = planner.state.redirects.get(id)
  return (
    (redirect && level.find(planner.id(redirect))) ??
    level.find(id) ??
    level.find(anyNameSlot(isMarker(type, 'Named') ? planner.id(withoutName(type)) : id))
  )
}

/** Whether an unbound point goes without: it is optional, or its default will do. */
function isLeftOut(planner: Planner, site: Site): boolean {
  if (!site.absent && !site.hasDefault) return false
  if (isSupplied(planner, site, site.type)) return false
  return !!site.absent || !planner.extensions.policy?.overridesDefault(valueTypeOf(site.type))
}

/** Whether something is bound, claimed or contributed for a type, or for what it merely wraps. */
export function isSupplied(planner: Planner, site: Site, written: Type): boolean {
  const type = splitOptional(written).present
  const id = planner.id(type)
  if (planner.state.claims.has(id) || bindingFor(planner, { ...site, type }, id)) return true
  if (isCollection(type)) return site.level.gather(planner.id(type.of), type.kind === 'map' ? 'map' : 'list').length > 0
  if (isMarker(type, 'Provider', 'AsyncProvider', 'Factory')) return isSupplied(planner, site, argumentOf(type, 0))
  if (type.kind === 'object' && !site.absent)
    return type.shape.members.some(each => isSupplied(planner, site, each.type))
  return type.kind === 'builtin' && type.name !== 'LifecycleListener' && type.name !== 'HealthIndicator'
}

function failOpen(planner: Planner, site: Site, parameter: string): Node {
  const generic = site.receiver ? printType(site.receiver.type) : 'MyClass'
  return planner.fail(site, {
    code: 'open-generic',
    problem: `${printSite(site)} has no key, because ${parameter} is a type parameter`,
    fix: `Name the class with its type arguments, such as ${generic}<MyType>.`,
  })
}
