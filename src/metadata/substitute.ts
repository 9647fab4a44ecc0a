import type { Conditional, DeclaredType, FactoryFunction, Instance, Member, Shape, Type } from './model.js'
import { once, remembered } from './remembered.js'
import {
  callableShape,
  LazyMember,
  lazyObject,
  mapMembers,
  mapOverloads,
  mapShape,
  mergeShapes,
  narrowerMember,
} from './shapes.js'

export type TypeArguments = ReadonlyMap<string, Type>

/** What each type parameter of a declaration stands for in one use of it. */
export function argumentsOf({ declaration, args, instance }: DeclaredType): TypeArguments {
  const defaults = instance?.defaults ?? []
  const exact = [...args.slice(0, args.length - defaults.length), ...defaults]
  return new Map(exact.map((type, index) => [declaration.typeParameters[index] ?? '', type]))
}

/**
 * A use of a declaration, with the parts that only the checker knows: `resolved` and `instance`. Each of the two is
 * looked up when it is first read.
 */
export function withExactParts(
  { declaration, args, written, alias }: Omit<DeclaredType, 'kind'>,
  readResolved: () => Type | undefined,
  readInstance: () => Instance | undefined,
): DeclaredType {
  const [resolved, instance] = [once(readResolved), once(readInstance)]
  return {
    kind: 'declared',
    declaration,
    args,
    written,
    alias,
    get resolved() {
      return resolved()
    },
    get instance() {
      return instance()
    },
  }
}

export function substitute(type: Type, args: TypeArguments): Type {
  if (args.size === 0) return type
  const inner = (each: Type) => substitute(each, args)
  switch (type.kind) {
    case 'parameter':
      return args.get(type.name) ?? type
    case 'declared': {
      if (type.args.length === 0) return type
      const { declaration, written, alias } = type
      const filled = { declaration, args: type.args.map(inner), written, alias }
      if (!('resolved' in type)) return { ...type, ...filled }
      const instance = ({ instance }: DeclaredType = type) =>
        instance && { defaults: instance.defaults.map(inner), members: mapMembers(instance.members, inner) }
      return withExactParts(filled, () => type.resolved && inner(type.resolved), instance)
    }
    case 'marker':
      return { ...type, args: type.args.map(inner) }
    case 'union':
    case 'tuple':
      return { ...type, of: type.of.map(inner) }
    case 'array':
    case 'set':
    case 'promise':
      return { ...type, of: inner(type.of) }
    case 'map':
      return { ...type, key: inner(type.key), of: inner(type.of) }
    case 'function':
      return { ...type, returns: inner(type.returns), overloads: mapOverloads(type.overloads, inner) }
    case 'object':
      if (type.parts) {
        const parts = type.parts.map(inner).filter(part => !addsNothing(part))
        return parts.length === 1 ? (parts[0] as Type) : intersectionOf(parts, type.text)
      }
      return lazyObject({ text: type.text, picked: type.picked && inner(type.picked), isUnnamed: type.isUnnamed }, () =>
        substituteShape(type.shape, args),
      )
    case 'unreadable':
      return type.conditional ? decided(type.conditional.map(inner) as unknown as Conditional) : type
    default:
      return type
  }
}

function substituteShape(shape: Shape, args: TypeArguments): Shape {
  return args.size === 0 ? shape : mapShape(shape, type => substitute(type, args))
}

/** The branch that a conditional type takes, once its subject is filled in. */
export function decided(conditional: Conditional): Type {
  const [subject, oneOf, whenTrue, whenFalse] = conditional
  const meant = unaliased(subject)
  const options = oneOf.kind === 'union' ? oneOf.of : [oneOf]
  const isUnknown = meant.kind === 'unreadable' || isPrimitiveNamed(meant, 'any', 'unknown')
  // An unknown subject still decides `T extends undefined ? X : Y`: some argument was given, so the answer is `Y`.
  const isUndecided = isUnknown && !options.every(each => isPrimitiveNamed(each, 'undefined', 'null'))
  if (meant.kind === 'parameter' || isUndecided) {
    return { kind: 'unreadable', text: 'a conditional type', reason: 'it depends on a type parameter', conditional }
  }
  const arms = meant.kind === 'union' ? meant.of : [meant]
  return arms.every(arm => options.some(option => fitsPrimitive(arm, option))) ? whenTrue : whenFalse
}

/** Whether `type` is a primitive or literal that is assignable to `target`, as `'a'` is to `string`. */
export function fitsPrimitive(type: Type, target: Type): boolean {
  if (type.kind === 'primitive') return isPrimitiveNamed(target, type.name)
  if (type.kind !== 'literal') return false
  return target.kind === 'literal' ? target.value === type.value : isPrimitiveNamed(target, typeof type.value)
}

export function isPrimitiveNamed(type: Type, ...names: string[]): boolean {
  return type.kind === 'primitive' && names.includes(type.name)
}

/**
 * `A & B`. Unless all its parts are inline types, it gets a `picked`, so that it is mocked as one object, as a `Pick`
 * is. That `picked` is unreadable, because a binding of `A` alone must not stand in for `A & B`.
 */
export function intersectionOf(parts: readonly Type[], text: string): Type {
  const isInline = parts.every(part => part.kind === 'object' && !part.picked)
  const picked: Type | undefined = isInline ? undefined : { kind: 'unreadable', text, reason: 'it is an intersection' }
  return lazyObject({ text, parts, picked }, () => mergeShapes(parts.map(shapeOf), narrowerMember))
}

/** Whether a part of an intersection is `{}`, `object` or `unknown`. */
export function addsNothing(type: Type): boolean {
  if (type.kind !== 'object') return isPrimitiveNamed(type, 'unknown', 'object')
  const { members, open, call, construct } = type.shape
  return members.length === 0 && !open && !call && !construct
}

/** The results of `shapeOf`, kept because filling in a library's generic takes longer than all the rest of a plan. */
const shapes = new WeakMap<Type, Shape>()

/** The members of a type with its arguments filled in, where they are known. */
export function shapeOf(type: Type): Shape | undefined {
  if (type.kind === 'object') return type.shape
  if (type.kind !== 'declared') return undefined
  if (type.resolved) return type.resolved.kind === 'function' ? callableShape(type.resolved) : shapeOf(type.resolved)
  const { shape } = type.declaration
  if (!shape || type.args.length === 0) return shape
  return remembered(shapes, type, () => {
    const filled = substituteShape(shape, argumentsOf(type))
    const exact = new Map(type.instance?.members.map(member => [member.name, member]))
    const withExactType = (member: Member): Member => {
      const answer = exact.get(member.name)
      return answer ? new LazyMember(member.name, answer.optional, () => withWholeOf(member.type, answer.type)) : member
    }
    return exact.size === 0 ? filled : { ...filled, members: filled.members.map(withExactType) }
  })
}

/**
 * The checker's `answer` for a type such as `Pick<Deps, 'log'>`, with `picked` taken from the `written` type. If `Deps`
 * is an alias, the checker has forgotten that name.
 */
function withWholeOf(written: Type, answer: Type): Type {
  if (written.kind !== 'object' || answer.kind !== 'object' || !written.picked) return answer
  if (written.picked.kind !== 'declared' && written.picked.kind !== 'marker') return answer
  return lazyObject({ text: answer.text, picked: written.picked }, () => answer.shape)
}

/**
 * The type of the member `name` of `holder`, with the key that `holder` declares for it. For `port: Port`, the
 * checker's `answer` is only `number`, and the key is `Port`. The answer supplies what the written type cannot.
 */
export function withKeyIn(holder: Type, name: string, answer: Type): Type {
  const written = shapeOf(holder)?.members.find(member => member.name === name)?.type
  if (!written || written.kind === 'function' || written.kind === 'unreadable') return answer
  if (written.kind === 'object' && written.picked) return withWholeOf(written, answer)
  if (written.kind !== 'declared' || written.args.length === 0) return written
  // Only the checker can work out the conditional and mapped parts of a generic for the arguments of this use.
  const isSame = answer.kind === 'declared' && answer.declaration.id === written.declaration.id
  const exact = isSame ? answer : { resolved: answer, instance: undefined }
  return withExactParts(
    written,
    () => exact.resolved,
    () => exact.instance,
  )
}

/** What an alias or enum stands for; any other type is itself. */
export function unaliased(type: Type): Type {
  if (type.kind !== 'declared') return type
  return type.resolved ?? (type.declaration.aliased ? substitute(type.declaration.aliased, argumentsOf(type)) : type)
}

/**
 * The function `f`, for `ReturnType<typeof f>` or an alias of that. The type's arguments are filled into the function's
 * parameters and result.
 */
export function factoryOf(type: Type): FactoryFunction | undefined {
  if (type.kind !== 'declared' || !type.declaration.factory) return undefined
  const { factory } = type.declaration
  const ofAliased = type.declaration.aliased && factoryOf(unaliased(type))
  if (ofAliased || type.args.length === 0) return ofAliased ?? factory
  const args = argumentsOf(type)
  const parameters = factory.parameters?.map(each => ({ ...each, type: each.type && substitute(each.type, args) }))
  return { ...factory, parameters, returns: factory.returns && substitute(factory.returns, args) }
}
