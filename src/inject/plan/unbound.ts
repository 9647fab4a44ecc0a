import { isConcreteClass, isMarker, valueTypeOf } from '../keys/anatomy.js'
import type { Task } from '../task.js'
import { construct } from './construction.js'
import type { Node } from './node.js'
import type { Planner, Site } from './planner.js'
import { missingBinding } from './refusals.js'

/** A key that nothing binds: what the policy says, else a real class, else a fault. */
export function* planUnbound(planner: Planner, site: Site): Task<Node> {
  const { extensions, shared } = planner.surroundings
  const id = planner.id(site.type)
  const isShared = shared?.has(` class ${id}`)
  const chosen = extensions.policy && !isShared ? yield* extensions.policy.unbound(planner, site) : undefined
  if (chosen) return chosen

  // A token stands for its declared class once a test has named that class.
  const isNamedByTest = extensions.policy && (site.wantsReal || planner.state.asked.has(id))
  const type = isNamedByTest && !isMarker(site.type, 'Named') ? valueTypeOf(site.type) : site.type
  if (!isConcreteClass(type)) return planner.fail(site, missingBinding(planner, site))

  const assisted = site.assisted === undefined ? '' : ` assisted ${site.assisted}`
  return yield* planner.node(`class ${planner.id(type)}${assisted}`, { ...site, type }, (node, inside) => {
    node.lifetime = assisted ? 'transient' : 'singleton'
    node.reason = planner.state.asked.has(id) ? 'a class that was asked for' : 'a class that nothing binds'
    return construct(planner, node, type, inside)
  })
}
