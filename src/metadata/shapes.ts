/** Making one shape from others. A library's type has hundreds of members and a test uses few, so their types wait. */
import type { FunctionType, Member, Overload, Shape, Type } from './model.js'

export const PROMISE_METHODS: readonly string[] = ['then', 'catch', 'finally']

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

/** `mapResult` is for what a call or `new` gives. */
export function mapShape(shape: Shape, map: (type: Type) => Type, mapResult = map): Shape {
  return {
    members: shape.members.map(member => new LazyMember(member.name, member.optional, () => map(member.type))),
    call: shape.call && mapResult(shape.call),
    overloads: mapOverloads(shape.overloads, mapResult),
    construct: shape.construct && mapResult(shape.construct),
    index: shape.index && map(shape.index),
    open: shape.open,
  }
}

/** `mapArgument` is for what a callback that gives the result is called with. */
export function mapOverloads(
  overloads: Shape['overloads'],
  map: (type: Type) => Type,
  mapArgument = map,
): Overload[] | undefined {
  return overloads?.map(({ returns, callback, ...rest }) => ({
    ...rest,
    returns: map(returns),
    callback: callback && {
      ...callback,
      parameters: callback.parameters.map(each => (callback.givesResult ? mapArgument : map)(each)),
    },
  }))
}

/** The members of all the shapes; of two with one name, by default the earlier. An unreadable shape leaves it open. */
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

/** Of a member that two parts of an intersection have, the one that says more. */
export function narrowerMember(earlier: Member, later: Member): Member {
  return new LazyMember(earlier.name, earlier.optional && later.optional, () => {
    const isWide = earlier.type.kind === 'primitive' || earlier.type.kind === 'union'
    const saysNothing = later.type.kind === 'primitive' && ['any', 'unknown'].includes(later.type.name)
    return isWide && !saysNothing ? later.type : earlier.type
  })
}
