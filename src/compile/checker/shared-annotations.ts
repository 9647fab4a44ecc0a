/**
 * A library writes the same few types over and over: a Redis client has thousands of overloads, and each element of a
 * web page inherits hundreds of members. The checker is asked once for all annotations that have to mean the same.
 */
import { remembered } from '../../metadata/remembered.js'
import type { Draft, Trail } from '../emit/drafts.js'
import { type Describer, Found, noteDependent, type Position } from './describer.js'
import { type AnyNode, wordsOf } from './nodes.js'
import { type Job, SyntaxKind, type TsNode, type TsSymbol, type TsType, ts } from './typescript.js'

const numbers = new WeakMap<TsNode, number>()
let count = 0

/**
 * Whether a member's type is just its annotation, with the type arguments of its _holder_ (the type that has the
 * member) filled in. That is not so for a member that the checker made for a mapped type, union or intersection.
 */
export function isAsDeclared(symbol: TsSymbol, node: AnyNode | undefined): boolean {
  if (!node?.type || symbol.checkFlags & (ts.CheckFlags.Synthetic | ts.CheckFlags.Mapped)) return false
  return node.parent.kind === SyntaxKind.InterfaceDeclaration || node.parent.kind === SyntaxKind.ClassDeclaration
}

/**
 * Whether a member's annotation means the same in every type that has the member. `size(): Count` does, while
 * `first(): T` and `clone(): this` do not.
 */
export function isSameEverywhere(member: AnyNode): boolean {
  const { kind } = member.parent.parent
  const isLocal = kind !== SyntaxKind.SourceFile && kind !== SyntaxKind.ModuleBlock
  return !isLocal && !dependsOnCall(member) && !mentions(member, ['this', ...typeParametersOf(member.parent)])
}

/** Describes the annotations of the members of one type, the `holder`. */
export class SharedAnnotations {
  /**
   * For each shared annotation, the trails of the members that have it. If the annotation turns out to depend on the
   * holder's type arguments, all of those members are marked as dependent.
   */
  readonly #users = new Map<string, Trail[]>()

  constructor(
    private readonly describer: Describer,
    readonly holder: TsType,
  ) {}

  /** The type of a member, or a method's result. `typeInHolder` is asked only if the annotation alone cannot tell. */
  *describe(member: AnyNode, position: Position, typeInHolder: () => Job<TsType>): Job<Draft> {
    const annotation = member.type as AnyNode
    const { describer } = this
    const isGeneral = isSameEverywhere(member)
    const type = yield* isGeneral ? describer.checker.getTypeFromTypeNode.gen(annotation as never) : typeInHolder()
    return yield* describer.type(type, position, annotation)
  }

  /** Like `describe`, but gives a slot that all the members with this annotation share. */
  slot(member: AnyNode, position: Position, typeInHolder: () => Job<TsType>): Draft {
    const isGeneral = isSameEverywhere(member)
    const scope = isGeneral ? member.parent.parent : dependsOnCall(member) ? member : member.parent
    const where = `${remembered(numbers, scope, () => ++count)} ${isGeneral ? '' : `${this.holder.id} ${!!position.isPerCall}`}`
    const key = `written ${position.need} ${where} ${member.type?.getText()}`
    const users = remembered(this.#users, key, (): Trail[] => [])
    users.push(position.trail)
    const shared = this
    return new Found(key, this.describer.annotations.isInProject(member), function* () {
      const dependent: string[] = []
      const draft = yield* shared.describe(
        member,
        { ...position, trail: { ...position.trail, dependent } },
        typeInHolder,
      )
      if (dependent.length > 0) for (const trail of users) noteDependent(trail)
      return draft
    })
  }
}

/** The draft of an annotation that is one word and needs no checker. */
export function draftOfKeyword(annotation: AnyNode | undefined): Draft {
  if (annotation?.kind === SyntaxKind.ThisType) return ['this']
  return annotation && annotation.kind <= SyntaxKind.LastKeyword ? annotation.getText() : undefined
}

function dependsOnCall(member: AnyNode): boolean {
  return mentions(member, ['typeof', 'is', 'asserts', ...typeParametersOf(member)])
}

function mentions({ type }: AnyNode, names: readonly string[]): boolean {
  return wordsOf(type).some(word => names.includes(word))
}

function typeParametersOf({ typeParameters }: AnyNode): string[] {
  return Array.from(typeParameters ?? [], each => each.name?.text ?? '')
}
