/**
 * Lets a mock hand out the test's own objects: a `Mocked<Queue>` that the test asks for is also the `queue` member of
 * another mock, and the result of a mocked method that returns a `Queue`.
 */

import type { Container } from '../inject/container.js'
import { InjigError } from '../inject/errors.js'
import { printKeyedCall, printMarked } from '../inject/keys/print-code.js'
import type { Edge } from '../inject/plan/node.js'
import { type Name, namesOf, REQUEST } from '../inject/points/names.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import { remembered } from '../metadata/remembered.js'
import type { MockKit, NamedMocks, Supplier } from '../mocks/mock-kit.js'
import type { Members } from './mock-members.js'

/**
 * Both maps are kept for each test, by the id of a type's name. `madeMembers` has the members that the test's mocks
 * made for themselves. `lateMocks` has the mocks that the test asked for only after its plan was made.
 */
const madeMembers = new WeakMap<MockKit, Map<string, unknown[]>>()
const lateMocks = new WeakMap<MockKit, Map<string, unknown>>()

export function supplierOf(members: Members, kit: MockKit, obtain: (edge: Edge) => unknown): Supplier {
  return {
    has: name => 'edge' in (members.get(name) ?? {}),
    get: name => obtain((members.get(name) as { edge: Edge }).edge),
    hasWithin: name => leadsToEdge(members.get(name), new Set()),
    around(name, make) {
      const member = members.get(name)
      if (!member || 'edge' in member) return make(undefined)
      const late = member.ids.map(id => lateMocks.get(kit)?.get(id)).find(Boolean)
      const value = late ?? make(member.members && supplierOf(member.members, kit, obtain))
      const made = remembered(madeMembers, kit, () => new Map<string, unknown[]>())
      for (const id of member.ids) made.set(id, [...(made.get(id) ?? []), value])
      return value
    },
  }
}

function leadsToEdge(member: ReturnType<Members['get']>, seen: Set<Members>): boolean {
  if (!member || 'edge' in member) return member !== undefined
  if (!member.members || seen.has(member.members)) return false
  seen.add(member.members)
  return [...member.members.values()].some(each => leadsToEdge(each, seen))
}

/**
 * Gives the mock for a type that the test asks for late, as with `injector.get(mocked(Queue))`. Other mocks may have
 * made a `Queue` member for themselves by then. If they made exactly one, the test gets that member. If they made none,
 * it gets `own`, the newly planned mock. Otherwise the test would watch only one of several queues, which is an error.
 * `isInUse` says that some object has received `own` already, so that `own` counts as one of them.
 */
export function adoptMember(kit: MockKit, { id, type }: Name, own: unknown, isInUse: boolean): unknown {
  const made = madeMembers.get(kit)?.get(id) ?? []
  const [mock = own, ...more] = new Set([...(isInUse ? [own] : []), ...made])
  if (more.length > 0 || made.some(each => !each)) {
    const name = printType(type)
    throw new InjigError({
      code: 'planned-otherwise',
      problem: `${name} is asked for after this test's mocks have given members of that type on their own`,
      fix: `Take ${printMarked('Mocked', type)} as a parameter of the test or a hook, or start with it: h.start(${printKeyedCall('bindMock', type)})`,
    })
  }
  remembered(lateMocks, kit, () => new Map()).set(id, mock)
  return mock
}

/** The mocks that a test asks for as `Mocked<T>`, for other mocks to give as their results. */
export class RequestedMocks implements NamedMocks {
  /** The mocks that were given out as a result. The `unused-mock` guard counts those as received. */
  handedOut: Set<unknown> | undefined

  constructor(private readonly container: Container) {}

  get types(): Type[] {
    return [...this.container.plan.state.requested.all().values()].flatMap(({ type, as }) =>
      as === 'mock' ? [type] : [],
    )
  }

  get(type: Type): object | undefined {
    const { id, state } = this.container.plan
    const name = namesOf(type, REQUEST, id).names.find(each => state.requested.get(each.id)?.as === 'mock')
    const request = name && state.resolutions.get(name.id)?.find(each => each.isRequest)
    if (!request) return undefined
    const mock = this.container.valueAt({ ...request, node: request.source }) as object
    this.handedOut = (this.handedOut ?? new Set()).add(mock)
    return mock
  }
}
