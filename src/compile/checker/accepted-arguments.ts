/** What a parameter takes, in the terms of `Overload.accepts`, so that a mock can tell which overload a call means. */
import type { TypeOperatorNode } from 'typescript-7/ast'
import type { Describer } from './describer.js'
import { type AnyNode, nameReferredTo, parametersOf, type SignatureNode, withoutParentheses } from './nodes.js'
import { isDeferred, isOptional, isPublic } from './type-facts.js'
import { each, type Job, SyntaxKind, type TsType, ts } from './typescript.js'

/** A few of an object's required members are enough to recognise it. */
const MOST_MEMBERS = 4

const fixedParametersOf = (node: SignatureNode | undefined) => parametersOf(node).filter(each => !each.dotDotDotToken)

/**
 * What each parameter accepts, from the syntax alone, since asking for every parameter's type would read most of a
 * library.
 */
export function acceptedAsWritten(node: SignatureNode | undefined): string[] {
  return fixedParametersOf(node).map(({ type }) => acceptedBy(type))
}

/**
 * Like `acceptedAsWritten`, but asks the checker for the members of object types. This is for a method where the
 * overload decides whether an argument is the result: `get(key, options: Lookup)` differs from `get(key, fallback: T)`
 * only by the members of `Lookup`.
 */
export function acceptedAsChecked(describer: Describer, node: SignatureNode | undefined): Job<string[]> {
  return each(fixedParametersOf(node), function* ({ type: annotation }) {
    const written = acceptedBy(annotation)
    if (!annotation || (written !== '' && written !== 'object')) return written
    const type = yield* describer.checker.getTypeFromTypeNode.gen(annotation as never)
    return (yield* acceptedObject(describer, type)) ?? written
  })
}

function* acceptedObject({ checker }: Describer, type: TsType): Job<string | undefined> {
  const parts = type.isIntersectionType() ? yield* type.getTypes.gen() : [type]
  if (!parts.every(part => part.flags & ts.TypeFlags.Object) || (yield* isDeferred(type))) return undefined
  if (yield* checker.isArrayType.gen(type)) return 'array'
  if ((yield* type.getCallSignatures.gen()).length > 0) return 'function'
  const members = (yield* type.getProperties.gen()).filter(symbol => isPublic(symbol) && /^[\w$]+$/.test(symbol.name))
  const required = members.filter(symbol => !isOptional(symbol)).slice(0, MOST_MEMBERS)
  if (required.length > 0) return `{${required.map(({ name }) => name)}}`
  return members.length > 0 ? 'object' : undefined
}

function acceptedBy(annotation: AnyNode | undefined): string {
  const node = withoutParentheses(annotation)
  switch (node?.kind) {
    case SyntaxKind.FunctionType:
      return 'function'
    case SyntaxKind.ArrayType:
    case SyntaxKind.TupleType:
      return 'array'
    case SyntaxKind.TypeOperator:
      return (node as TypeOperatorNode).operator === SyntaxKind.ReadonlyKeyword ? 'array' : ''
    case SyntaxKind.TypeReference:
      return /^(Readonly)?Array$/.test(nameReferredTo(node) ?? '') ? 'array' : ''
    case SyntaxKind.TypeLiteral:
      return 'object'
    case SyntaxKind.StringKeyword:
    case SyntaxKind.NumberKeyword:
    case SyntaxKind.BooleanKeyword:
      return node.getText()
    case SyntaxKind.LiteralType: {
      const { literal } = node as AnyNode & { literal: AnyNode }
      return literal.kind === SyntaxKind.StringLiteral ? `=${literal.text}` : ''
    }
    default:
      return ''
  }
}
