/**
 * Recovers the order in which a union's arms (its alternatives) are written. The checker sorts them, but a mock makes
 * up the first that is written: `'open'` for `'open' | 'closed'`.
 */
import type { IndexedAccessTypeNode, TypeOperatorNode, TypeReferenceNode } from 'typescript-7/ast'
import type { Checker, TypeReference, UnionType } from 'typescript-7/sync'
import { type AnyNode, aliasedNodeOf, declarationOf, nameReferredTo, withoutParentheses } from './nodes.js'
import { each, type Job, SyntaxKind, type TsType, ts } from './typescript.js'

/** A union's arms in their written order, each with the node that spells it, if some node spells that arm alone. */
type Arms = Map<TsType, AnyNode | undefined>

/** Ends the search in aliases that lead back to themselves. */
const DEEPEST = 12

/**
 * A type's arms in their written order. `hint` is the type's annotation, if it has one. The result may include arms
 * that the type does not have, such as `'a'` for `Exclude<'a' | 'b' | 'c', 'a'>`.
 */
export function* writtenArms(checker: Checker, type: TsType, hint: AnyNode | undefined, depth = 0): Job<Arms> {
  if (!type.isUnionType()) return new Map([[type, hint]])
  const node = depth < DEEPEST ? yield* sourceOf(checker, type, hint) : undefined
  const armsAt = function* (written: AnyNode): Job<Arms> {
    const inner = withoutParentheses(written) as AnyNode
    return yield* writtenArms(checker, yield* checker.getTypeFromTypeNode.gen(inner as never), inner, depth + 1)
  }
  if (node?.kind === SyntaxKind.UnionType) {
    return new Map((yield* each([...(node.types ?? [])], armsAt)).flatMap(arms => [...arms]))
  }
  const [filtered] = FILTERS.test(nameReferredTo(node) ?? '') ? (node?.typeArguments ?? []) : []
  const order = filtered ? [...(yield* armsAt(filtered)).keys()] : yield* orderOfMembers(checker, type, node, armsAt)
  return new Map([...order, ...(yield* type.getTypes.gen())].map(arm => [arm, undefined]))
}

/** The utility types that keep some alternatives of their first argument. */
const FILTERS = /^(Exclude|Extract|NonNullable)$/

/** The node where a union is really written, following aliases: `'a' | 'b'` for `Mode` in `type Mode = 'a' | 'b'`. */
function* sourceOf(checker: Checker, type: TsType, hint: AnyNode | undefined): Job<AnyNode | undefined> {
  let node = hint
  for (let steps = 0; node?.kind === SyntaxKind.TypeReference && steps < DEEPEST; steps++) {
    if (FILTERS.test(nameReferredTo(node) ?? '')) return node
    const name = yield* checker.getSymbolAtLocation.gen((node as TypeReferenceNode).typeName)
    const symbol = name && name.flags & ts.SymbolFlags.Alias ? yield* checker.getAliasedSymbol.gen(name) : name
    node = aliasedNodeOf(symbol)
  }
  if (node?.kind === SyntaxKind.UnionType) return node
  const ofAlias = aliasedNodeOf(yield* type.getAliasSymbol.gen())
  return ofAlias?.kind === SyntaxKind.UnionType ? ofAlias : (node ?? ofAlias)
}

/**
 * The alternatives of `keyof T`, `T[keyof T]`, `List[number]` or `Event['type']`, in the order of the members that they
 * come from. That is how an enum is written without `enum`, by Prisma among others. Empty for any other node.
 */
function* orderOfMembers(
  checker: Checker,
  type: UnionType,
  node: AnyNode | undefined,
  armsAt: (node: AnyNode) => Job<Arms>,
): Job<TsType[]> {
  const isKeys =
    node?.kind === SyntaxKind.TypeOperator && (node as TypeOperatorNode).operator === SyntaxKind.KeyOfKeyword
  const { objectType, indexType } = (
    node?.kind === SyntaxKind.IndexedAccessType ? node : {}
  ) as Partial<IndexedAccessTypeNode>
  const source = isKeys ? node.type : objectType
  if (!source) return []
  const index = indexType && (yield* checker.getTypeFromTypeNode.gen(indexType))
  const order = yield* each([...(yield* armsAt(source)).keys()], function* (holder): Job<unknown[]> {
    if (!isKeys && holder.isTupleType())
      return (yield* checker.getTypeArguments.gen(holder as TypeReference)).map(comparable)
    const members = (yield* holder.getProperties.gen()).filter(
      ({ name }) => !index?.isLiteralType() || name === comparable(index),
    )
    if (isKeys) return members.map(({ name }) => name)
    const types = yield* each(members, function* (member) {
      const [memberType, annotation] = [yield* checker.getTypeOfSymbol.gen(member), declarationOf(member)?.type]
      return memberType.isUnionType() && annotation ? [...(yield* armsAt(annotation)).keys()] : [memberType]
    })
    return types.flat().map(comparable)
  })
  const arms = new Map((yield* type.getTypes.gen()).map(arm => [comparable(arm), arm]))
  return order.flat().flatMap(value => arms.get(value) ?? [])
}

/** The checker has two types for one literal, a fresh one and a regular one, so literals are compared as text. */
function comparable(type: TsType): unknown {
  return type.isLiteralType() ? String(type.value) : type
}
