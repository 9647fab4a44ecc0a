import type { Checker } from 'typescript-7/sync'
import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import type { Draft } from '../emit/drafts.js'
import { drafted } from '../emit/type-writer.js'
import type { Scope } from '../source/scope.js'
import { partsOf } from '../types/basics.js'
import type { Describer, Position } from './describer.js'
import { type AnyNode, declarationOf } from './nodes.js'
import { each, type Job, SyntaxKind, type TsType, ts } from './typescript.js'

/** The key that an annotation in the project spells. */
export function keyAsWritten(
  { annotations, writer }: Describer,
  annotation: AnyNode,
  { need, trail }: Position,
): Draft {
  const found = annotations.locateType(annotation)
  return found && writer.type(annotations.reader.readWhole(found.node, found.scope), need, trail)
}

/**
 * The key that an annotation in the project spells, provided that `type` is what the annotation says. It may not be: a
 * member of `Box<number>` or of a mapped type keeps its source's annotation, such as `value: T`, but has another type.
 */
export function* keyWrittenAt(
  describer: Describer,
  annotation: AnyNode,
  type: TsType,
  { need, trail }: Position,
  isOptional = false,
): Job<Draft> {
  const { annotations, checker, writer } = describer
  const found = annotations.isHandWritten(annotation) && annotations.locateType(annotation)
  if (!found) return undefined
  const read = (scope: Scope) => annotations.reader.readWhole(found.node, scope)
  let pair = [yield* checker.getTypeFromTypeNode.gen(annotation as never), type]
  if (isOptional && pair[0] !== type) pair = yield* each(pair, one => one.getNonNullableType.gen())
  const [written, actual] = pair as [TsType, TsType]
  if (written === actual) return writer.type(read(found.scope), need, trail)

  // The annotation is generic, and `type` may be an instance of it. The checker's own name for the type will do as the
  // key, unless the annotation adds a marker, as `Named<'main', T>` does. Then `T` is filled into the annotation.
  const args = new Map<TsType, TsType>()
  if (!hasMarker(read(found.scope)) || !(yield* unify(checker, written, actual, args))) return undefined
  const bound = yield* each([...args], function* ([parameter, argument]) {
    const name = (yield* parameter.getSymbol.gen())?.name ?? ''
    return [
      name,
      drafted(yield* describer.type(argument, { need, trail, depth: 1, conditionals: { left: 0 } })),
    ] as const
  })
  return writer.type(read(found.scope.with(found.node, bound)), need, trail)
}

/**
 * The key of an object literal's member whose value is a variable, as in `return { shelf }`. That is the key of the
 * variable's annotation.
 */
export function* keyOfVariableIn(describer: Describer, member: AnyNode, type: TsType, position: Position): Job<Draft> {
  const { checker } = describer
  const isShorthand = member.kind === SyntaxKind.ShorthandPropertyAssignment
  const isRenamed = member.kind === SyntaxKind.PropertyAssignment && member.initializer?.kind === SyntaxKind.Identifier
  // Most such members are a factory's own functions, which have no key.
  if (!(isShorthand || isRenamed) || (yield* type.getCallSignatures.gen()).length > 0) return undefined
  let source = declarationOf(
    yield* isShorthand
      ? checker.getShorthandAssignmentValueSymbol.gen(member)
      : checker.getSymbolAtLocation.gen(member.initializer as AnyNode),
  )
  if (source?.kind === SyntaxKind.BindingElement) {
    const name = ((source as { propertyName?: AnyNode }).propertyName ?? source.name)?.text ?? ''
    const bag = yield* checker.getTypeAtLocation.gen(source.parent)
    source = declarationOf(yield* checker.getPropertyOfType.gen(bag, name))
  }
  return source?.type && (yield* keyWrittenAt(describer, source.type, type, position))
}

/**
 * The key of a member such as `id: OrderId`, where `OrderId` is a package's alias of `string` or `number`. The checker
 * has only the primitive, so a binding of `OrderId` would not reach that member.
 */
export function* keyOfPrimitiveAlias(
  describer: Describer,
  annotation: AnyNode,
  type: TsType,
  position: Position,
): Job<Draft> {
  const isMember = (position.need === 'whole' || position.need === 'injectable') && position.depth === 0
  const isName = annotation.kind === SyntaxKind.TypeReference && !annotation.typeArguments
  if (!isMember || !isName || !(type.flags & (ts.TypeFlags.String | ts.TypeFlags.Number))) return undefined
  // The name may also be a type parameter that is filled in with the primitive.
  const written = yield* describer.checker.getTypeFromTypeNode.gen(annotation as never)
  return written === type ? keyAsWritten(describer, annotation, position) : undefined
}

function hasMarker(type: Type): boolean {
  return type.kind === 'marker' || partsOf(type).some(hasMarker)
}

/** Whether `actual` is `generic` with its type parameters filled in. It adds what each stands for to `args`. */
function* unify(checker: Checker, generic: TsType, actual: TsType, args: Map<TsType, TsType>): Job<boolean> {
  if (generic === actual) return true
  if (generic.isTypeParameter()) return remembered(args, generic, () => actual) === actual
  const [one, other] = yield* each([generic, actual], function* (type) {
    const present = yield* type.getNonNullableType.gen()
    if (present.isTypeReference()) {
      return { of: yield* present.getTarget.gen(), args: yield* checker.getTypeArguments.gen(present) }
    }
    return { of: yield* present.getAliasSymbol.gen(), args: yield* present.getAliasTypeArguments.gen() }
  })
  if (!one?.of || one.of !== other?.of) return false
  const fits = yield* each(one.args, (argument, index) => unify(checker, argument, other.args[index] as TsType, args))
  return fits.every(Boolean)
}
