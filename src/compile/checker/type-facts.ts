/** Small questions about the checker's types and members. */
import type { ClassDeclaration, InterfaceDeclaration } from 'typescript-7/ast'
import type { TypeReference } from 'typescript-7/sync'
import { remembered } from '../../metadata/remembered.js'
import type { Describer } from './describer.js'
import { type AnyNode, declarationOf } from './nodes.js'
import {
  each,
  type Job,
  SyntaxKind,
  type TsNode,
  type TsSignature,
  type TsSymbol,
  type TsType,
  ts,
} from './typescript.js'

/** Whether a type can be called, or has a member that can. */
export function* hasMethods({ checker }: Describer, type: TsType): Job<boolean> {
  if (!(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return false
  const all = yield* type.getProperties.gen()
  if (all.some(symbol => symbol.flags & ts.SymbolFlags.Method && isPublic(symbol))) return true
  const [calls, constructs] = yield* signaturesOf(type)
  if (calls.length + constructs.length > 0 || all.some(symbol => builtInOwnerOf(symbol) === 'Function')) return true
  const members = all.filter(isPublic)
  const types = members.length > 0 ? yield* checker.getTypeOfSymbol.gen(members) : []
  const isCallable = yield* each(types, function* (written, index) {
    const member =
      written.isUnionType() && isOptional(members[index] as TsSymbol)
        ? yield* written.getNonNullableType.gen()
        : written
    return member.isObjectType() && (yield* mayBeCallable(member)) && (yield* member.getCallSignatures.gen()).length > 0
  })
  return isCallable.includes(true)
}

/**
 * Whether an object type's members must be described, for the `Need`s where that depends on the type. A `result` needs
 * them if the type has methods, and `data` if the type has no methods or can be called.
 */
export function* isNeededAs(describer: Describer, type: TsType, need: 'result' | 'data'): Job<boolean> {
  if (yield* hasMethods(describer, type)) return need === 'result' || (yield* signaturesOf(type))[0].length > 0
  if (need === 'data') return true
  // A result such as `Record<string, number>` is made up as an empty object, so a mock must know that it is one.
  return (yield* type.getProperties.gen()).every(isOptional) && (yield* type.getIndexInfos.gen()).length > 0
}

export function isInstance(type: TsType): boolean {
  return type.isClassOrInterface() || (type.isTypeReference() && !type.isTupleType())
}

/** Whether the checker leaves a type undecided until a type parameter is filled in. */
export function* isDeferred(type: TsType): Job<boolean> {
  const { Instantiable, StringLike } = ts.TypeFlags
  if (!type.isMappedType()) return !!(type.flags & Instantiable) && !(type.flags & StringLike)
  const keys = yield* type.getConstraintType.gen()
  const parts = keys.isUnionType() || keys.isIntersectionType() ? yield* keys.getTypes.gen() : [keys]
  return parts.some(part => part.flags & Instantiable && !(part.flags & StringLike))
}

/** Gives `T` if a type is the global alias `name<T>`, such as `Awaited<T>`, and is not decided yet. */
export function* argumentOf({ symbols }: Describer, name: string, type: TsType): Job<TsType | undefined> {
  const alias = type.isConditionalType() ? yield* type.getAliasSymbol.gen() : undefined
  return alias?.name === name && symbols.globalName(alias) ? (yield* type.getAliasTypeArguments.gen())[0] : undefined
}

export function isPublic(symbol: TsSymbol): boolean {
  if (symbol.name.startsWith('#') || symbol.flags & ts.SymbolFlags.Prototype || builtInOwnerOf(symbol)) return false
  const { kind } = symbol.declarations[0] ?? {}
  if (kind === SyntaxKind.PropertySignature || kind === SyntaxKind.MethodSignature) return true
  return !((declarationOf(symbol)?.modifierFlags ?? 0) & ts.ModifierFlags.NonPublicAccessibilityModifier)
}

/**
 * Gives `Function` or `Object` for a member that is declared by that global interface, such as `bind` or `toString`. A
 * mock has such members by itself, so they are not described.
 */
export function builtInOwnerOf(symbol: TsSymbol): string | undefined {
  const isCandidate =
    symbol.name in Function.prototype ||
    symbol.name === 'prototype' ||
    /^__@(hasInstance|metadata)@/.test(symbol.escapedName)
  const owner: AnyNode | undefined = isCandidate ? declarationOf(symbol)?.parent : undefined
  const name = owner?.name?.text
  return (name === 'Function' || name === 'Object') && !owner?.getSourceFile().externalModuleIndicator
    ? name
    : undefined
}

export function isOptional(symbol: TsSymbol): boolean {
  return !!(symbol.flags & ts.SymbolFlags.Optional)
}

const typeArguments = new WeakMap<TsType, readonly TsType[]>()

/**
 * A type's arguments. They are cached here because TypeScript's API, which caches most answers, asks for these again
 * each time.
 */
export function* typeArgumentsOf({ checker }: Describer, type: TypeReference): Job<readonly TsType[]> {
  const args = typeArguments.get(type) ?? (yield* checker.getTypeArguments.gen(type))
  typeArguments.set(type, args)
  return args
}

/** A type's call signatures, and those for `new`. */
export function* signaturesOf(type: TsType): Job<[calls: readonly TsSignature[], constructs: readonly TsSignature[]]> {
  if (!(yield* mayBeCallable(type))) return [[], []]
  return yield* ts.all(type.getCallSignatures.gen(), type.getConstructSignatures.gen())
}

const callable = new WeakMap<TsSymbol, boolean>()

/**
 * False if a type's declarations show that it has no call or construct signature. That is so for most types, and spares
 * two questions to the checker for each.
 */
function* mayBeCallable(type: TsType): Job<boolean> {
  if (type.isMappedType() || type.isTupleType()) return false
  const symbol = isInstance(type) ? yield* type.getSymbol.gen() : undefined
  if (!symbol) return true
  return remembered(callable, symbol, () =>
    symbol.declarations.some(handle => {
      const node =
        handle.kind === SyntaxKind.InterfaceDeclaration ? (handle.resolve() as InterfaceDeclaration) : undefined
      const isSignature = ({ kind }: TsNode) =>
        kind === SyntaxKind.CallSignature || kind === SyntaxKind.ConstructSignature
      const hasBase = node
        ? node.heritageClauses
        : handle.kind === SyntaxKind.ClassDeclaration && (handle.resolve() as ClassDeclaration).heritageClauses
      return !!hasBase || !!node?.members.some(isSignature)
    }),
  )
}
