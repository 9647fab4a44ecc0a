/** How mocks get the test's own objects for their members and results. */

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

/** For each test, by the id of a name: the members that its mocks have made, or the mock that it asked for later. */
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
 * The mock of a type that is first named after mocks with members of it were planned. It is the one that they hold, if
 * they hold just one and nothing else has been given `own`.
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
  /** These count as received. */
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
