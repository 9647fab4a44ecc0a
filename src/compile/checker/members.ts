/** The public members of a class, interface or object type. */

import type { CallExpression, HeritageClause, ObjectLiteralExpression } from 'typescript-7/ast'
import { messageOf } from '../../inject/errors.js'
import type { Draft, Trail } from '../emit/drafts.js'
import { armsOf, unionOf } from './common-type.js'
import { type Describer, type Position, positionOf, unread } from './describer.js'
import { type AnyNode, declarationOf } from './nodes.js'
import { draftOfKeyword, isAsDeclared, isSameEverywhere, SharedAnnotations } from './shared-annotations.js'
import { describeFunction, describeMethod } from './signatures.js'
import { builtInOwnerOf, isOptional, isPublic, signaturesOf } from './type-facts.js'
import { each, type Job, SyntaxKind, type TsSymbol, type TsType, ts } from './typescript.js'
import { keyAsWritten, keyOfVariableIn, keyWrittenAt } from './written-keys.js'

export type ShapeDraft = { readonly members: Draft[] } & Readonly<Record<string, Draft>>

/** Describes a type's members, and its call, construct and index signatures. With `only`, just the members so named. */
export function* shapeOf(describer: Describer, type: TsType, trail: Trail, only?: readonly string[]): Job<ShapeDraft> {
  const properties = yield* type.getProperties.gen()
  const all = properties.filter(isPublic)
  const shared = new SharedAnnotations(describer, type)
  const described = yield* each(all, function* (symbol): Job<Draft[]> {
    const name = symbol.escapedName.startsWith('__@') ? yield* nameOfSymbolKey(describer, symbol) : symbol.name
    if (only && !only.includes(name)) return []
    const draft = yield* typeOfMember(describer, symbol, shared, { ...trail, member: trail.member ?? name })
    return [isOptional(symbol) ? [name, withoutUndefined(draft), 1] : [name, draft]]
  })
  const members = described.flat()
  if (only) return { members }
  // A type that extends `Function` can be called, even though it declares no call signature.
  const isFunction = properties.some(symbol => builtInOwnerOf(symbol) === 'Function')

  const [[calls, constructs], indexes, isOpen] = yield* ts.all(
    signaturesOf(type),
    type.getIndexInfos.gen(),
    type.isClassOrInterface() || type.isTypeReference()
      ? hasUnreadBase(describer, type)
      : hasUnreadSpread(describer, type),
  )
  const [call, construct] = yield* each([calls, constructs], function* (signatures) {
    return signatures.length > 0
      ? yield* describeFunction(describer, signatures, positionOf('whole', trail))
      : undefined
  })
  const entry = indexes.find(({ keyType }) => !(keyType.flags & ts.TypeFlags.ESSymbolLike))
  const written: AnyNode | undefined = entry?.declaration?.resolve()
  const index = entry && (yield* annotated(describer, entry.valueType, written?.type, positionOf('whole', trail)))
  return {
    members,
    call: call?.[1] ?? (isFunction && !construct ? 'unknown' : undefined),
    overloads: call?.[3],
    construct: construct?.[1],
    index,
    open: !!entry || isOpen || (all.length === 0 && properties.some(builtInOwnerOf)) || undefined,
  }
}

export function* typeOfMember(
  describer: Describer,
  symbol: TsSymbol,
  shared: SharedAnnotations,
  trail: Trail,
): Job<Draft> {
  const { checker, annotations } = describer
  const node = declarationOf(symbol)
  const isOwn = !node || annotations.isHandWritten(node)
  const position = positionOf(isOwn ? 'injectable' : isOptional(symbol) ? 'data' : 'whole', trail)
  const readType = () => checker.getTypeOfSymbol.gen(symbol)
  try {
    const isArrow = !node?.type && node?.initializer?.kind === SyntaxKind.ArrowFunction
    if (symbol.flags & ts.SymbolFlags.Method || symbol.name === 'then' || isArrow) {
      const method = yield* describeMethod(describer, symbol, shared, position)
      if (method) return method
    }
    const annotation = node?.kind === SyntaxKind.SetAccessor ? undefined : node?.type
    if (node && annotation && isAsDeclared(symbol, node)) {
      const known =
        draftOfKeyword(annotation) ??
        (isOwn && isSameEverywhere(node) ? keyAsWritten(describer, annotation, position) : undefined)
      if (known) return known
      if (!isOwn && !isOptional(symbol)) return shared.slot(node, position, readType)
    }
    const type = yield* readType()
    const passedOn = isOwn && node && (yield* keyOfVariableIn(describer, node, type, position))
    if (passedOn) return passedOn
    if (annotation || !(type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) || !mayHoldFunction(node)) {
      return yield* annotated(describer, type, annotation, position, isOptional(symbol))
    }
    return unread(position, 'its type is not written, and TypeScript infers none')
  } catch (error) {
    // Only warn. The checker goes on working after it fails at one type, and that type may be a library's that no test
    // touches.
    describer.warn(
      `TypeScript failed at the type of ${symbol.name}, so a mock knows nothing of it: ${messageOf(error).split('\n')[0]}`,
    )
    return unread(position, 'TypeScript failed at it')
  }
}

/** The type of a member or parameter, under the key that its annotation spells. */
export function* annotated(
  describer: Describer,
  type: TsType,
  annotation: AnyNode | undefined,
  position: Position,
  optional = false,
): Job<Draft> {
  const isKeyword = annotation && annotation.kind <= SyntaxKind.LastKeyword
  const written =
    annotation && !isKeyword ? yield* keyWrittenAt(describer, annotation, type, position, optional) : undefined
  return written ?? (yield* describer.type(type, position, annotation))
}

function withoutUndefined(draft: Draft): Draft {
  const present = armsOf(draft).filter(arm => arm !== 'undefined')
  return present.length > 0 ? unionOf(present) : draft
}

/**
 * Whether a member of type `any` may well be a function, as in `run = debounce(() => …)` where `debounce` has no types.
 * Such a member is mocked as a spy that has any member.
 */
function mayHoldFunction(node: AnyNode | undefined): boolean {
  if (node?.kind === SyntaxKind.PropertyAssignment || node?.kind === SyntaxKind.ShorthandPropertyAssignment) return true
  const call = node?.initializer?.kind === SyntaxKind.CallExpression ? (node.initializer as CallExpression) : undefined
  const { ArrowFunction, FunctionExpression, PropertyAccessExpression, CallExpression } = SyntaxKind
  return !!call?.arguments.some(({ kind }) =>
    [ArrowFunction, FunctionExpression, PropertyAccessExpression, CallExpression].includes(kind),
  )
}

/**
 * The name of a member. A member under a symbol is named by the symbol's description, so that a mock need not load the
 * symbol's file. For a symbol that is only declared, the variable's name stands for the description.
 */
function* nameOfSymbolKey({ checker }: Describer, symbol: TsSymbol): Job<string> {
  const name = /^__@(.*)@\d+$/.exec(symbol.escapedName)?.[1]
  if (name === undefined) return symbol.name
  const key = declarationOf(symbol)?.name?.expression
  if (!key) return name in Symbol ? `@@${name}` : `@@(${name})`
  if (key.expression?.text === 'Symbol') return `@@${name}`
  const constant = declarationOf(yield* (yield* checker.getTypeAtLocation.gen(key)).getSymbol.gen())
  const call =
    constant?.initializer?.kind === SyntaxKind.CallExpression ? (constant.initializer as CallExpression) : undefined
  return `@@(${call ? ((call.arguments[0] as AnyNode | undefined)?.text ?? '') : name})`
}

/**
 * Whether a type extends a base that the checker cannot find. The checker then leaves out the base's members without a
 * word, so the shape is marked open, or a mock would silently lack them.
 */
function* hasUnreadBase(describer: Describer, type: TsType, depth = 0): Job<boolean> {
  if (type.flags & ts.TypeFlags.Any) return true
  if (depth > 8 || !(type.isClassOrInterface() || type.isTypeReference())) return false
  const symbol = yield* type.getSymbol.gen()
  if (!symbol) return false
  const known = unreadBases.get(symbol)
  if (known !== undefined) return known
  const bases = symbol.declarations.flatMap(handle => {
    const clauses = (handle.resolve() as { heritageClauses?: readonly HeritageClause[] } | undefined)?.heritageClauses
    return [...(clauses ?? [])].flatMap(({ token, types }) => (token === SyntaxKind.ExtendsKeyword ? [...types] : []))
  })
  const types = bases.length > 0 ? yield* describer.checker.getTypeAtLocation.gen(bases) : []
  const hasOne = (yield* each(types, base => hasUnreadBase(describer, base, depth + 1))).includes(true)
  unreadBases.set(symbol, hasOne)
  return hasOne
}

/**
 * Whether an object literal spreads a dictionary, as in `{ ...handlers, close() {} }`. The checker leaves out the
 * members that this adds, so the shape is marked open.
 */
function* hasUnreadSpread({ checker }: Describer, type: TsType): Job<boolean> {
  const symbol = yield* type.getSymbol.gen()
  const literal = symbol && symbol.flags & ts.SymbolFlags.ObjectLiteral ? declarationOf(symbol) : undefined
  const properties =
    literal?.kind === SyntaxKind.ObjectLiteralExpression ? (literal as ObjectLiteralExpression).properties : []
  const spread = [...properties].flatMap(each => (each.kind === SyntaxKind.SpreadAssignment ? each.expression : []))
  const types = spread.length > 0 ? yield* checker.getTypeAtLocation.gen(spread) : []
  return (yield* each(types, source => source.getIndexInfos.gen())).some(infos => infos.length > 0)
}

const unreadBases = new WeakMap<TsSymbol, boolean>()
