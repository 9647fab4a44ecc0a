/** What a mock needs to know of a function: its result, and how its overloads differ. */
import type { TypePredicateNode } from 'typescript-7/ast'
import { remembered } from '../../metadata/remembered.js'
import type { Draft } from '../emit/drafts.js'
import { acceptedAsChecked, acceptedAsWritten } from './accepted-arguments.js'
import { mayHaveSourceOfResult, sourceOfResult, valueOfThen } from './callbacks.js'
import { commonType } from './common-type.js'
import { type Describer, isVague, kindOf, type Position, partsOf, positionOf } from './describer.js'
import { type AnyNode, isRequired, parametersOf, type SignatureNode } from './nodes.js'
import { draftOfKeyword, isAsDeclared, isSameEverywhere, type SharedAnnotations } from './shared-annotations.js'
import { isInstance, isOptional } from './type-facts.js'
import { each, type Job, known, SyntaxKind, type TsSignature, type TsSymbol, type TsType, ts } from './typescript.js'

const MOST_OVERLOADS = 64

type FunctionDraft = readonly ['function', returns: Draft, text?: '', overloads?: Draft]

/**
 * A function's overloads. Each is read from its declaration where possible, and the checker is asked only for the rest.
 */
interface Overloads {
  readonly nodes: readonly (SignatureNode | undefined)[]
  signatureAt(index: number): Job<TsSignature>
  /**
   * Describes one overload's result. `isOnly` says that all overloads have the same return annotation. The result is
   * then compared with no other, and so may be a slot that is filled later.
   */
  resultAt(index: number, position: Position, isOnly: boolean): Job<Draft>
}

export function describeFunction(
  describer: Describer,
  signatures: readonly TsSignature[],
  outer: Position,
  method?: { readonly name: string; readonly holder: TsType },
): Job<FunctionDraft> {
  const nodes = signatures.map(signature => signature.declaration?.resolve() as SignatureNode | undefined)
  const overloads: Overloads = {
    nodes,
    signatureAt: index => known(signatures[index] as TsSignature),
    *resultAt(index, position) {
      const [signature, annotation] = [signatures[index] as TsSignature, nodes[index]?.type]
      const result = yield* signature.getReturnType.gen()
      if (!annotation && method && (yield* isHolder(result, method.holder))) return ['this']
      // What `new` gives is a mock even if it is plain data.
      const need = signature.isConstruct && position.need === 'result' ? 'whole' : position.need
      return yield* describer.type(result, { ...position, need }, annotation)
    },
  }
  return describeOverloads(describer, overloads, outer, method?.name === 'then')
}

/**
 * Whether a method's inferred result is the object that has the method, as in `{ add() { return this } }`. For an
 * object literal the two types differ, as the checker widens the literal's type into a copy while `this` stays the
 * original. So their symbols are compared.
 */
function* isHolder(result: TsType, holder: TsType): Job<boolean> {
  if (result === holder || !result.isObjectType() || isInstance(result)) return result === holder
  const [symbol, other] = yield* ts.all(result.getSymbol.gen(), holder.getSymbol.gen())
  return symbol === other && !!((symbol?.flags ?? 0) & ts.SymbolFlags.ObjectLiteral)
}

/** Describes a member as a function. Undefined if the member turns out to have no call signature. */
export function* describeMethod(
  describer: Describer,
  symbol: TsSymbol,
  shared: SharedAnnotations,
  position: Position,
): Job<FunctionDraft | undefined> {
  let fetched: readonly TsSignature[] | undefined
  function* signatures(): Job<readonly TsSignature[]> {
    if (fetched) return fetched
    const type = yield* describer.checker.getTypeOfSymbol.gen(symbol)
    fetched = yield* (isOptional(symbol) ? yield* type.getNonNullableType.gen() : type).getCallSignatures.gen()
    return fetched
  }
  const declared = symbol.declarations.map(handle => handle.resolve() as SignatureNode & { body?: unknown })
  // Callers see only the overloads of an overloaded method, and not its implementation.
  const nodes = declared.length > 1 ? declared.filter(node => !node.body) : declared
  if (
    !(symbol.flags & ts.SymbolFlags.Method) ||
    nodes.length === 0 ||
    !nodes.every(node => isAsDeclared(symbol, node))
  ) {
    const all = yield* signatures()
    const method = { name: symbol.name, holder: shared.holder }
    return all.length > 0 ? yield* describeFunction(describer, all, position, method) : undefined
  }

  const overloads: Overloads = {
    nodes,
    *signatureAt(index) {
      return (yield* signatures())[index] as TsSignature
    },
    *resultAt(index, within, isOnly) {
      const node = nodes[index] as SignatureNode
      const typeInHolder = function* () {
        return yield* (yield* overloads.signatureAt(index)).getReturnType.gen()
      }
      return (
        draftOfKeyword(node.type) ??
        (isOnly ? shared.slot(node, within, typeInHolder) : yield* shared.describe(node, within, typeInHolder))
      )
    },
  }
  // Fetch the signatures first. The overloads are described side by side, so each would otherwise fetch them itself.
  if (new Set(nodes.map(node => node.type?.getText())).size > 1 && !nodes.every(isSameEverywhere)) yield* signatures()
  return yield* describeOverloads(describer, overloads, position, symbol.name === 'then')
}

function* describeOverloads(
  describer: Describer,
  overloads: Overloads,
  outer: Position,
  isThen: boolean,
): Job<FunctionDraft> {
  const { nodes } = overloads
  const positionAt = (index: number): Position => ({
    ...positionOf(outer.need === 'name' ? 'name' : 'result', outer.trail),
    depth: outer.depth,
    isPerCall: outer.isPerCall || !!nodes[index]?.typeParameters,
  })
  const firsts = firstsWithSameResult(nodes)
  const distinct = [...new Set(firsts)]
  const described = yield* each(distinct, index => overloads.resultAt(index, positionAt(index), distinct.length === 1))
  const returns = commonType(described, 'overloads')
  if (nodes.length > MOST_OVERLOADS || outer.need === 'name') return ['function', returns]

  const extras: (Extras | undefined)[] = []
  for (const [index, node] of nodes.entries()) {
    if (!isThen && !narrowsThis(node) && !mayHaveSourceOfResult(node)) continue
    const [signature, position] = [yield* overloads.signatureAt(index), positionAt(index)]
    if (isThen) extras[index] = yield* valueOfThen(describer, signature, position)
    else if (narrowsThis(node)) extras[index] = yield* narrowing(describer, signature, node, position)
    else extras[index] = yield* sourceOfResult(describer, signature, node as SignatureNode, position)
  }
  const saysLittle = (type: Draft) => isVague(type) || (kindOf(type) === 'promise' && isVague(partsOf(type)[0]))
  const differ =
    saysLittle(returns) && described.some(type => !isVague(type) && (isVague(returns) || !saysLittle(type)))
  if (!differ && !extras.some(Boolean)) return ['function', returns]
  const resultAt = (index: number) => described[distinct.indexOf(firsts[index] as number)]
  const mayMeanOther = !isThen && nodes.length > 1 && extras.some(Boolean)
  const accepted = mayMeanOther
    ? yield* each(nodes, node => acceptedAsChecked(describer, node))
    : nodes.map(acceptedAsWritten)
  const overloadAt = (index: number) => overloadOf(nodes[index], accepted[index] ?? [], resultAt(index), extras[index])
  return ['function', returns, '', nodes.map((_, index) => overloadAt(index))]
}

/** For each overload, the index of the first overload that has the same return annotation. */
function firstsWithSameResult(nodes: readonly (SignatureNode | undefined)[]): number[] {
  const firsts = new Map<string, number>()
  return nodes.map((node, index) => {
    const isComparable = node?.type && !node.typeParameters && node.parent === nodes[0]?.parent && nodes.length > 1
    return isComparable ? remembered(firsts, node.type.getText(), () => index) : index
  })
}

/** The part of a `WireOverload` that most functions lack. */
export type Extras = { readonly callback?: readonly [position: number, ...Draft[]] } & Readonly<Record<string, Draft>>

function overloadOf(node: SignatureNode | undefined, accepted: string[], returns: Draft, extras?: Extras): Draft {
  const parameters = parametersOf(node)
  const accepts = accepted.map((each, position) => (position === extras?.callback?.[0] ? 'function' : each))
  const hasRest = !node || accepts.length < parameters.length
  return [accepts, parameters.filter(isRequired).length, hasRest ? 1 : 0, returns, ...(extras ? [extras] : [])]
}

/** Whether a method is declared to return `this is X`. */
function narrowsThis(node: SignatureNode | undefined): boolean {
  const written = node?.type?.kind === SyntaxKind.TypePredicate ? (node.type as TypePredicateNode) : undefined
  return written?.parameterName.kind === SyntaxKind.ThisType && !written.assertsModifier
}

function* narrowing(
  describer: Describer,
  signature: TsSignature,
  node: AnyNode | undefined,
  position: Position,
): Job<Extras | undefined> {
  const type = (yield* describer.checker.getTypePredicateOfSignature.gen(signature))?.type
  return type && { narrowsThisTo: yield* describer.type(type, { ...position, need: 'whole' }, node?.type?.type) }
}
