/**
 * Makes shapes from other shapes. A library's type has hundreds of members and a test uses few, so each member's type
 * is worked out only when it is read.
 */
import type { FunctionType, Member, Overload, Shape, Type } from './model.js'
import { once } from './remembered.js'

export const PROMISE_METHODS: readonly string[] = ['then', 'catch', 'finally']

/** What a member's type reads as while that very type is being worked out. */
const UNDER_WAY: Type = { kind: 'primitive', name: 'unknown' }

/** A member whose type is worked out when it is first read. */
export class LazyMember implements Member {
  #type = UNDER_WAY
  #read: (() => Type) | undefined

  constructor(
    readonly name: string,
    readonly optional: boolean,
    read: () => Type,
  ) {
    this.#read = read
  }

  get type(): Type {
    const read = this.#read
    this.#read = undefined
    if (read) this.#type = read()
    return this.#type
  }
}

export function callableShape({ returns, overloads }: FunctionType): Shape {
  return { members: [], call: returns, overloads, open: false }
}

export function mapShape(shape: Shape, map: (type: Type) => Type): Shape {
  return {
    members: mapMembers(shape.members, map),
    call: shape.call && map(shape.call),
    overloads: mapOverloads(shape.overloads, map),
    construct: shape.construct && map(shape.construct),
    index: shape.index && map(shape.index),
    open: shape.open,
  }
}

export function mapMembers(members: readonly Member[], map: (type: Type) => Type): Member[] {
  return members.map(member => new LazyMember(member.name, member.optional, () => map(member.type)))
}

export function mapOverloads(overloads: Shape['overloads'], map: (type: Type) => Type): Overload[] | undefined {
  return overloads?.map(({ returns, callback, narrowsThisTo, ...rest }) => ({
    ...rest,
    returns: map(returns),
    callback: callback && { ...callback, parameters: callback.parameters.map(each => map(each)) },
    narrowsThisTo: narrowsThisTo && map(narrowsThisTo),
  }))
}

const UNDER_WAY_SHAPE: Shape = { members: [], open: true }

/** An object type whose shape is worked out when it is first read, because the shape may refer to the type itself. */
export function lazyObject(fields: Omit<Extract<Type, { kind: 'object' }>, 'kind' | 'shape'>, read: () => Shape): Type {
  const shape = once(read)
  return {
    kind: 'object',
    ...fields,
    get shape() {
      return shape() ?? UNDER_WAY_SHAPE
    },
  }
}

/**
 * A shape with the members of all `shapes`. Where two members have the same name, `choose` decides, by default for the
 * earlier. An `undefined` shape is one that could not be read, and makes the result open.
 */
export function mergeShapes(
  shapes: readonly (Shape | undefined)[],
  choose = (earlier: Member, _later: Member) => earlier,
): Shape {
  const members = new Map<string, Member>()
  for (const member of shapes.flatMap(shape => shape?.members ?? [])) {
    const earlier = members.get(member.name)
    members.set(member.name, earlier ? choose(earlier, member) : member)
  }
  const callable = shapes.find(shape => shape?.call)
  return {
    members: [...members.values()],
    call: callable?.call,
    overloads: callable?.overloads,
    construct: shapes.find(shape => shape?.construct)?.construct,
    index: shapes.find(shape => shape?.index)?.index,
    open: shapes.some(shape => !shape || shape.open),
  }
}

/** Merges a member that two parts of an intersection both have, keeping the more specific of its two types. */
export function narrowerMember(earlier: Member, later: Member): Member {
  return new LazyMember(earlier.name, earlier.optional && later.optional, () => {
    const isWide = earlier.type.kind === 'primitive' || earlier.type.kind === 'union'
    const saysNothing = later.type.kind === 'primitive' && ['any', 'unknown'].includes(later.type.name)
    return isWide && !saysNothing ? later.type : earlier.type
  })
}
