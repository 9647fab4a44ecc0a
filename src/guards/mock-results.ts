/**
 * A mock gives the test's own `Mocked<T>` as the result of a method that returns a `T`, or as the argument of a callback.
 * Unlike a dependency, that happens only in the tests that make the call, so the plan does not show it.
 */
import { valueTypeOf } from '../inject/keys/anatomy.js'
import { keyId } from '../inject/keys/key-id.js'
import type { Plan } from '../inject/plan/plan.js'
import type { Type } from '../metadata/model.js'
import { alternativesOf, isSameDeclaration, knownShape } from '../mocks/layout/type-facts.js'

/** A library's types lead on without end, so the search gives up after this many, nearest first. */
const MOST_TYPES = 2000

/** Whether some other mock of a plan has a method, at any depth, that could hand out a mock of `wanted`. */
export function mayBeResultIn(plan: Plan, wanted: Type): boolean {
  const isWanted = (type: Type) => isSameDeclaration(type, wanted) || keyId(type) === keyId(wanted)
  const mocks = [...plan.state.nodes.all().values()].filter(node => node.provider.kind === 'mock')
  const queue = mocks.map(node => valueTypeOf(node.type)).filter(type => keyId(type) !== keyId(wanted))
  const seen = new Set<string>()
  for (let index = 0; index < Math.min(queue.length, MOST_TYPES); index++) {
    for (const type of reachedFrom(queue[index] as Type).flatMap(alternativesOf)) {
      if (isWanted(type)) return true
      const id = type.kind === 'declared' ? type.declaration.id : undefined
      if (id === undefined || !seen.has(id)) queue.push(type)
      if (id !== undefined) seen.add(id)
    }
  }
  return false
}

/** The types of a type's members and results, and of what it calls a callback with. */
function reachedFrom(type: Type): Type[] {
  if (type.kind === 'promise') return [type.of]
  const { members = [], call = [], overloads = [] } = knownShape(type) ?? {}
  const ofOverloads = overloads.flatMap(({ returns, callback }) => [returns, ...(callback?.parameters ?? [])])
  return [...members.map(member => member.type), call, ...ofOverloads].flat()
}
