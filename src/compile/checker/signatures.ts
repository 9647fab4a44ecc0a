/** What a mock needs to know of a function: its result, and how its overloads differ. */
import type { TypeOperatorNode, TypePredicateNode } from 'typescript-7/ast'
import type { Draft } from '../emit/drafts.js'
import { sourceOfResult, valueOfThen } from './callbacks.js'
import { commonType } from './common-type.js'
import { type Describer, isVague, kindOf, type Position, partsOf, positionOf } from './describer.js'
import {
  type AnyNode,
  isRequired,
  nameReferredTo,
  parametersOf,
  type SignatureNode,
  withoutParentheses,
} from './nodes.js'
import { each, type Job, SyntaxKind, type TsSignature, type TsType } from './typescript.js'

const MOST_OVERLOADS = 64

type FunctionDraft = readonly ['function', returns: Draft, text?: '', overloads?: Draft]

export function* describeFunction(
  describer: Describer,
  signatures: readonly TsSignature[],
  outer: Position,
  method?: { readonly name: string; readonly owner: TsType },
): Job<FunctionDraft> {
  const nodes = signatures.map(signature => signature.declaration?.resolve() as SignatureNode | undefined)
  const positionAt = (index: number): Position => ({
    // What `new` gives is a mock even if it is plain data.
    ...positionOf(outer.need === 'name' ? 'name' : signatures[index]?.isConstruct ? 'whole' : 'result', outer.trail),
    depth: outer.depth,
    isPerCall: outer.isPerCall || !!nodes[index]?.typeParameters,
  })
  // A client may have thousands of overloads, of which most are written with the same result as the one before.
  const distinct = nodes.flatMap((node, index) => (hasSameResult(node, nodes[index - 1]) ? [] : index))
  const described = yield* each(distinct, function* (index): Job<Draft> {
    const [result, annotation] = [yield* (signatures[index] as TsSignature).getReturnType.gen(), nodes[index]?.type]
    if (!annotation && result === method?.owner) return ['this']
    return yield* describer.type(result, positionAt(index), annotation)
  })
  const returns = commonType(described, 'overloads')
  if (signatures.length > MOST_OVERLOADS || outer.need === 'name') return ['function', returns]

  const extras = yield* each(signatures, function* (signature, index) {
    const [node, position] = [nodes[index], positionAt(index)]
    if (method?.name === 'then') return yield* valueOfThen(describer, signature, position)
    return (
      (yield* narrowing(describer, signature, node, position)) ??
      (yield* sourceOfResult(describer, signature, node, position))
    )
  })
  const saysLittle = (type: Draft) => isVague(type) || (kindOf(type) === 'promise' && isVague(partsOf(type)[0]))
  const differ =
    saysLittle(returns) && described.some(type => !isVague(type) && (isVague(returns) || !saysLittle(type)))
  if (!differ && !extras.some(Boolean)) return ['function', returns]
  const resultAt = (index: number) => described[distinct.findLastIndex(first => first <= index)]
  return ['function', returns, '', nodes.map((node, index) => overloadOf(node, resultAt(index), extras[index]))]
}

function hasSameResult(node: SignatureNode | undefined, other: SignatureNode | undefined): boolean {
  if (!node?.type || !other?.type || node.parent !== other.parent || node.typeParameters || other.typeParameters)
    return false
  return node.type.getText() === other.type.getText()
}

/** The part of a `WireOverload` that most functions lack. */
export type Extras = { readonly callback?: readonly [position: number, ...Draft[]] } & Readonly<Record<string, Draft>>

function overloadOf(node: SignatureNode | undefined, returns: Draft, extras: Extras | undefined): Draft {
  const parameters = parametersOf(node)
  const accepts = parameters
    .filter(({ dotDotDotToken }) => !dotDotDotToken)
    .map(({ type }, position) => (position === extras?.callback?.[0] ? 'function' : acceptedBy(type)))
  const hasRest = !node || accepts.length < parameters.length
  return [accepts, parameters.filter(isRequired).length, hasRest ? 1 : 0, returns, ...(extras ? [extras] : [])]
}

/** This goes by the syntax alone, since following every parameter's type would read most of a library. */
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

/** For a method that is declared to return `this is X`. */
function* narrowing(
  describer: Describer,
  signature: TsSignature,
  node: SignatureNode | undefined,
  position: Position,
): Job<Extras | undefined> {
  const written = node?.type?.kind === SyntaxKind.TypePredicate ? (node.type as TypePredicateNode) : undefined
  if (written?.parameterName.kind !== SyntaxKind.ThisType || written.assertsModifier) return undefined
  const type = (yield* describer.checker.getTypePredicateOfSignature.gen(signature))?.type
  return type && { narrowsThisTo: yield* describer.type(type, { ...position, need: 'whole' }, written.type) }
}
