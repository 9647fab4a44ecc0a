/** Answers a `Question`: finds its place in the checker's tree, and describes the type that is there as a draft. */

import type { IndexedAccessTypeNode } from 'typescript-7/ast'
import type { Program, TypeReference } from 'typescript-7/sync'
import { Asked, type Draft, type Need, newTrail, type Trail } from '../emit/drafts.js'
import { needOfArgument } from '../emit/type-writer.js'
import type { Place, Question } from '../types/questions.js'
import { armsOf, unionOf } from './common-type.js'
import { type Describer, Found, kindOf, PutOff, partsOf, positionOf } from './describer.js'
import { exactPartsOf, isComputedAlias } from './generics.js'
import { annotated, shapeOf, typeOfMember } from './members.js'
import {
  type AnyNode,
  isRequired,
  nameReferredTo,
  nodeAt,
  parametersOf,
  type SignatureNode,
  withoutParentheses,
} from './nodes.js'
import { SharedAnnotations } from './shared-annotations.js'
import { isDeferred, isInstance, isNeededAs, isOptional, signaturesOf } from './type-facts.js'
import { each, type Job, SyntaxKind, type TsSymbol, type TsType, ts } from './typescript.js'
import { withIndexedKey, withInheritedKeys } from './written-arguments.js'
import { keyWrittenAt } from './written-keys.js'

export class Answers {
  readonly #symbols = new Map<AnyNode, TsSymbol | undefined>()

  constructor(
    private readonly describer: Describer,
    private readonly program: Program,
  ) {}

  /**
   * The answer to a question. `null` says that the checker knows no more than the syntax. For a generic declaration,
   * the names of its dependent members (`Notes.dependent`) are added to `dependent`.
   */
  *to({ question, need, trail = newTrail() }: Asked, dependent: string[]): Job<Draft | PutOff> {
    const node = this.#nodeAt(question.place)
    if (!node) return null
    switch (question.about) {
      case 'declaration':
        return yield* this.#declaration(question, node, need, dependent)
      case 'type':
        return yield* this.#type(node, need, trail)
      case 'use':
        return yield* this.#use(question, node, need, trail)
      case 'instances': {
        const [construct] = yield* (yield* this.describer.checker.getTypeAtLocation.gen(
          node,
        )).getConstructSignatures.gen()
        return construct
          ? yield* this.describer.type(yield* construct.getReturnType.gen(), positionOf('whole', trail))
          : null
      }
      case 'parameters':
        return yield* this.#parameters(node, trail)
    }
  }

  #nodeAt({ file, start, end }: Place): AnyNode | undefined {
    const source = this.program.getSourceFile(file)
    return source && nodeAt(source, start, end)
  }

  *#symbolOf(declaration: AnyNode): Job<TsSymbol | undefined> {
    const symbol = this.#symbols.get(declaration) ?? (yield* this.describer.checker.getSymbolOfNode.gen(declaration))
    this.#symbols.set(declaration, symbol)
    return symbol
  }

  *#declaration(question: Question, node: AnyNode, need: Need, dependent: string[]): Job<Draft> {
    const { describer } = this
    const { checker, annotations, symbols, writer } = describer
    const symbol = yield* this.#symbolOf(node)
    if (!symbol) return null
    const type = yield* checker.getDeclaredTypeOfSymbol.gen(symbol)
    const isAlias = node.kind === SyntaxKind.TypeAliasDeclaration
    const isOwn = annotations.isHandWritten(node)
    if (need === 'result' || need === 'data') {
      const whole = new Asked(question, 'whole', undefined)
      const isObject =
        type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !(isAlias && type.isTypeReference())
      if (!isObject || (yield* isDeferred(type))) {
        return isOwn || node.typeParameters
          ? whole
          : yield* describer.structure(type, positionOf(need, newTrail()), node.type)
      }
      // For a class or interface that extends an array, a mock makes up an empty array.
      const mayBeList = need === 'result' && (yield* type.getProperties.gen()).some(({ name }) => name === 'concat')
      if (mayBeList && (yield* checker.isArrayLikeType.gen(type))) return ['array', 'unknown']
      return (yield* isNeededAs(describer, type, need)) ? whole : null
    }

    const trail = newTrail(node.typeParameters ? dependent : undefined)
    if (isInstance(type) && !isAlias) {
      const shape = yield* shapeOf(describer, type, trail)
      return ['object', isOwn ? yield* withInheritedKeys(describer, symbol, type, shape, trail) : shape, '']
    }
    const written = isOwn ? symbols.declared(symbol)?.aliased : undefined
    if (written) return writer.type(written, 'injectable', trail)
    return type.isErrorType() ? null : yield* describer.structure(type, positionOf('whole', trail), node.type)
  }

  *#type(written: AnyNode, need: Need, trail: Trail): Job<Draft> {
    const { describer } = this
    const node = withoutParentheses(written) as AnyNode
    const [subject] = node.typeArguments ?? []
    const name = nameReferredTo(node)
    if (subject && name === 'NonNullable') {
      const arms = armsOf((yield* this.#type(subject, need, trail)) ?? 'never')
      return arms.length > 0 ? unionOf(arms.filter(arm => arm !== 'undefined' && arm !== 'null')) : null
    }
    const member =
      node.kind === SyntaxKind.IndexedAccessType && (yield* this.#member(node as IndexedAccessTypeNode, trail))
    if (member) return member

    const type = yield* this.#typeAt(node)
    // A `Pick` of a type that cannot be found would seem to have members of type `any`, and no others.
    const isOfUnread =
      subject &&
      /^(Pick|Omit|Partial|Required)$/.test(name ?? '') &&
      (yield* this.#typeAt(subject)).flags & ts.TypeFlags.Any
    if (type.isErrorType() || isOfUnread || (type.flags & ts.TypeFlags.Any && isOfValue(node))) return null
    // Only an indexed type such as `Deps['log']` may have another name. In `type Log = Deps['log']`, that name would be
    // `Log` itself.
    const mayBeNamed =
      node.kind === SyntaxKind.IndexedAccessType && node.parent.kind !== SyntaxKind.TypeAliasDeclaration
    const position = positionOf(need, trail)
    return yield* mayBeNamed
      ? describer.type(type, position, type.isUnionType() ? node : undefined)
      : describer.structure(type, position, node)
  }

  /** `Deps['logger']` has the key that `Deps` spells for that member. */
  *#member({ objectType, indexType }: IndexedAccessTypeNode, trail: Trail): Job<Draft> {
    const { checker } = this.describer
    const [holder, key] = yield* ts.all(this.#typeAt(objectType), this.#typeAt(indexType))
    if (key.isNumberLiteralType()) return yield* this.#parameterIn(objectType, key.value, trail)
    if (key.flags & ts.TypeFlags.Number && objectType.kind === SyntaxKind.IndexedAccessType) {
      // `Deps['ids'][number]` has the key that `Deps` spells for the elements of that list.
      const list = yield* this.#type(objectType, 'injectable', trail)
      return kindOf(list) === 'array' ? partsOf(list)[0] : undefined
    }
    if (!key.isStringLiteralType() || (yield* isDeferred(holder))) return undefined
    const symbol = yield* checker.getPropertyOfType.gen(holder, key.value)
    // In `Event['type']`, each alternative of `Event` has an annotation of its own.
    if (!symbol || (holder.isUnionType() && symbol.declarations.length > 1)) return undefined
    const answer = yield* typeOfMember(this.describer, symbol, new SharedAnnotations(this.describer, holder), trail)
    const draft = withIndexedKey(this.describer, objectType, key.value, answer, trail)
    return isOptional(symbol) ? unionOf([draft, 'undefined']) : draft
  }

  /** `Parameters<typeof f>[0]` has the key that `f` spells for that parameter. */
  *#parameterIn(list: AnyNode, index: number, trail: Trail): Job<Draft> {
    const name = nameReferredTo(list)
    const [subject] = name === 'Parameters' || name === 'ConstructorParameters' ? (list.typeArguments ?? []) : []
    const [calls = [], constructs = []] = subject ? yield* signaturesOf(yield* this.#typeAt(subject)) : []
    const signature = (name === 'Parameters' ? calls : constructs).at(-1)
    const parameter = parametersOf(signature?.declaration?.resolve() as SignatureNode | undefined)[index]
    if (!parameter?.type || !isRequired(parameter)) return undefined
    const type = yield* this.#typeAt(list.parent)
    return yield* keyWrittenAt(this.describer, parameter.type, type, positionOf('injectable', trail))
  }

  *#use({ generic }: Question, node: AnyNode, need: Need, trail: Trail): Job<Draft | PutOff> {
    const { describer } = this
    const type = yield* this.#typeAt(node)
    const declaration = generic && this.#nodeAt(generic.question.place)
    const symbol = declaration && (yield* this.#symbolOf(declaration))
    if (!generic || !symbol || type.isErrorType()) return null
    const isAlias = declaration.kind === SyntaxKind.TypeAliasDeclaration
    if (isAlias && (yield* isComputedAlias(describer, symbol)))
      return yield* describer.structure(type, positionOf(need, trail))

    const all = isAlias
      ? (yield* type.getAliasSymbol.gen()) === symbol
        ? yield* type.getAliasTypeArguments.gen()
        : []
      : type.isTypeReference()
        ? yield* describer.checker.getTypeArguments.gen(type as TypeReference)
        : []
    const count = declaration.typeParameters?.length ?? 0
    if (isAlias && all.length < count && generic.given < count)
      return yield* describer.structure(type, positionOf(need, trail))
    const position = positionOf(needOfArgument(need === 'injectable' ? 'whole' : need, false), trail)
    const defaults = yield* each(all.slice(generic.given, count), argument => describer.type(argument, position))
    return new PutOff(() => exactPartsOf(describer, type, generic.question.key, need, trail, defaults))
  }

  /**
   * The parameters of one of the project's functions, in the form that `Inquiry.functionAt` reads. For an overloaded
   * function, they are those of the last overload.
   */
  *#parameters(expression: AnyNode, trail: Trail): Job<Draft> {
    const { describer } = this
    const { checker, annotations } = describer
    const signatures = yield* (yield* checker.getTypeAtLocation.gen(expression)).getCallSignatures.gen()
    const signature = signatures.at(-1)
    const node = signature?.declaration?.resolve() as SignatureNode | undefined
    const file = node && annotations.isInProject(node) && annotations.fileOf(node)
    if (!signature || !node || !file) return null
    const parameters = yield* each(parametersOf(node), function* (parameter, index): Job<Draft> {
      const { type: annotation, questionToken, initializer, dotDotDotToken } = parameter
      const type: TsType = yield* checker.getTypeOfSymbol.gen((yield* signature.getParameters.gen())[index] as TsSymbol)
      const position = positionOf('injectable', trail)
      const describe = () => annotated(describer, type, annotation, position, !!(questionToken ?? initializer))
      const isList =
        dotDotDotToken &&
        annotation?.kind === SyntaxKind.ArrayType &&
        !/^(any|unknown|never)\[\]$/.test(annotation.getText())
      return {
        name: (parameter.name as AnyNode).text,
        type: annotation && new Found(`parameter ${signature.id} ${index}`, true, describe),
        optional: !!questionToken,
        hasDefault: !!initializer,
        rest: !!dotDotDotToken,
        isPassedOn: (dotDotDotToken && !isList) || undefined,
        at: file.placeOf({ start: parameter.getStart() }),
      }
    })
    return { at: file.placeOf({ start: node.getStart() }), isOverloaded: signatures.length > 1, parameters }
  }

  *#typeAt(node: AnyNode): Job<TsType> {
    return yield* this.describer.checker.getTypeFromTypeNode.gen(node as never)
  }
}

/**
 * Whether a type may be taken from a value, as `typeof x` and `ReturnType<typeof f>` are. The checker says `any` if the
 * value has no types. That answer is dropped, so that the type as it is written can still be mocked.
 */
function isOfValue(node: AnyNode): boolean {
  return node.kind === SyntaxKind.TypeQuery || node.kind === SyntaxKind.TypeReference
}
