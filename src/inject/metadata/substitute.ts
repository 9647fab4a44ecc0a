import type { DeclaredType, FactoryFunction, Shape, Type } from './model.js'

export type TypeArguments = ReadonlyMap<string, Type>

/** What each type parameter of a declaration stands for in one use of it. */
export function argumentsOf({ declaration, args }: DeclaredType): TypeArguments {
  return new Map(args.map((type, index) => [declaration.typeParameters[index] ?? '', type]))
}

export function substitute(type: Type, args: TypeArguments): Type {
  if (args.size === 0) return type
  const inner = (each: Type) => substitute(each, args)
  switch (type.kind) {
    case 'parameter':
      return args.get(type.name) ?? type
    case 'declared':
    case 'marker':
      return type.args.length === 0 ? type : { ...type, args: type.args.map(inner) }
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
      return { ...type, returns: inner(type.returns) }
    case 'object':
      return { ...type, shape: substituteShape(type.shape, args), picked: type.picked && inner(type.picked) }
    default:
      return type
  }
}

export function substituteShape(shape: Shape, args: TypeArguments): Shape {
  if (args.size === 0) return shape
  return {
    members: shape.members.map(member => ({ ...member, type: substitute(member.type, args) })),
    call: shape.call && substitute(shape.call, args),
    open: shape.open,
  }
}

/** The members of a type with its arguments filled in, where they are known. */
export function shapeOf(type: Type): Shape | undefined {
  if (type.kind === 'object') return type.shape
  if (type.kind !== 'declared' || !type.declaration.shape) return undefined
  return substituteShape(type.declaration.shape, argumentsOf(type))
}

/** What an alias or enum stands for; any other type is itself. */
export function unaliased(type: Type): Type {
  return type.kind === 'declared' && type.declaration.aliased
    ? substitute(type.declaration.aliased, argumentsOf(type))
    : type
}

/** The function whose result a type is, named or not, with the type's arguments filled into its parameters. */
export function factoryOf(type: Type): FactoryFunction | undefined {
  if (type.kind !== 'declared' || !type.declaration.factory) return undefined
  const { factory } = type.declaration
  const ofAliased = type.declaration.aliased && factoryOf(unaliased(type))
  if (ofAliased || type.args.length === 0) return ofAliased ?? factory
  const args = argumentsOf(type)
  const parameters = factory.parameters?.map(each => ({ ...each, type: each.type && substitute(each.type, args) }))
  return { ...factory, parameters }
}
