/** The checker sorts a union's alternatives. One that is taken from an object or a tuple has an order in the source too. */
import type { IndexedAccessTypeNode, TypeOperatorNode, TypeReferenceNode } from 'typescript-7/ast'
import type { Checker, TypeReference } from 'typescript-7/sync'
import { type AnyNode, aliasedNodeOf, withoutParentheses } from './nodes.js'
import { type Job, SyntaxKind, type TsType, ts } from './typescript.js'

/**
 * The alternatives of `keyof T`, `T[keyof T]` or `List[number]` in the order of the members that they come from. That is
 * how an enum is written without `enum`, by Prisma among others. Empty for any other node.
 */
export function* orderOfMembers(
  checker: Checker,
  written: AnyNode | undefined,
  arms: readonly TsType[],
): Job<TsType[]> {
  const node = yield* withoutAlias(checker, written)
  const isKeys =
    node?.kind === SyntaxKind.TypeOperator && (node as TypeOperatorNode).operator === SyntaxKind.KeyOfKeyword
  const source = isKeys ? node.type : (node as IndexedAccessTypeNode | undefined)?.objectType
  if (!source) return []
  const holder = yield* checker.getTypeFromTypeNode.gen(source as never)
  if (!isKeys && holder.isTupleType()) return [...(yield* checker.getTypeArguments.gen(holder as TypeReference))]
  const members = yield* holder.getProperties.gen()
  const valuesOf = (types: readonly TsType[]) => types.map(type => (type.isLiteralType() ? String(type.value) : type))
  const order = isKeys
    ? members.map(({ name }) => name)
    : valuesOf(members.length > 0 ? yield* checker.getTypeOfSymbol.gen(members) : [])
  const byValue = new Map(valuesOf(arms).map((value, index) => [value, arms[index] as TsType]))
  return order.flatMap(value => byValue.get(value) ?? [])
}

/** What is written after `type Name =`, for a reference to an alias that has no type parameters. */
function* withoutAlias(checker: Checker, written: AnyNode | undefined): Job<AnyNode | undefined> {
  const node = withoutParentheses(written)
  if (node?.kind !== SyntaxKind.TypeReference || node.typeArguments) return node
  const name = yield* checker.getSymbolAtLocation.gen((node as TypeReferenceNode).typeName)
  const symbol = name && name.flags & ts.SymbolFlags.Alias ? yield* checker.getAliasedSymbol.gen(name) : name
  return yield* withoutAlias(checker, aliasedNodeOf(symbol))
}
