/** The describer's entry: turns a type of the checker's into a draft, with no more detail than its `Position` needs. */

import type { Checker, TupleTypeReference, TypeReference } from 'typescript-7/sync'
import type { Draft, Need } from '../emit/drafts.js'
import { needOfArgument, type TypeWriter } from '../emit/type-writer.js'
import { COLLECTIONS } from '../types/foreign.js'
import { describeByAlias } from './aliases.js'
import type { Annotations } from './annotations.js'
import { describeDeferred } from './deferred.js'
import { DATA, type Describer, Found, inside, isVague, kindOf, type Position, unread } from './describer.js'
import { describeUse } from './generics.js'
import { shapeOf } from './members.js'
import { type AnyNode, withoutParentheses } from './nodes.js'
import { describeFunction } from './signatures.js'
import type { Symbols } from './symbols.js'
import { describeTemplate } from './templates.js'
import { isDeferred, isInstance, isNeededAs, signaturesOf, typeArgumentsOf } from './type-facts.js'
import { each, type Job, SyntaxKind, type TsType, ts } from './typescript.js'
import { describeUnion, emptyResultOf } from './unions.js'
import { keyOfPrimitiveAlias } from './written-keys.js'

/**
 * The one limit on endless types. Within one declaration, types with no name are always followed `levels` deep. They
 * are followed deeper only until the declaration has `unnamed` of them.
 */
const LIMIT = { levels: 2, unnamed: 1000 }
const ENDLESS = 'it lies too deep in a type that may have no end'

/** Unnamed types are described only this deep, because the type of `const next = () => next` never ends. */
const DEEPEST = 8

export class TypeDescriber implements Describer {
  constructor(
    readonly checker: Checker,
    readonly symbols: Symbols,
    readonly annotations: Annotations,
    readonly writer: TypeWriter,
    readonly dependentOf: Describer['dependentOf'],
    readonly warn: Describer['warn'],
  ) {}

  *type(type: TsType, position: Position, written?: AnyNode): Job<Draft> {
    const hint = withoutParentheses(written)
    if (hint?.kind === SyntaxKind.ThisType) return ['this']
    if (type.isTemplateLiteralType()) return yield* describeTemplate(type)
    const alias = hint && (yield* keyOfPrimitiveAlias(this, hint, type, position))
    const plain =
      alias ?? plainOf(type, position) ?? (position.need === 'result' ? yield* emptyResultOf(type) : undefined)
    return (
      plain ?? (yield* describeByAlias(this, type, position, hint)) ?? (yield* this.structure(type, position, hint))
    )
  }

  *structure(type: TsType, position: Position, written?: AnyNode): Job<Draft> {
    const hint = withoutParentheses(written)
    if (type.isTemplateLiteralType()) return yield* describeTemplate(type)
    const plain = plainOf(type, position)
    if (plain) return plain
    if (position.depth > DEEPEST) return unread(position, ENDLESS)
    if (yield* isDeferred(type)) return yield* describeDeferred(this, type, position)
    if (type.isUnionType()) return yield* describeUnion(this, type, position, hint)
    if (type.isIntersectionType()) return yield* this.#intersection(type, yield* type.getTypes.gen(), position)
    if (type.isTupleType()) return yield* this.#tuple(type, position, hint)
    if (isInstance(type)) return yield* this.#instance(type, position, hint)

    const [calls, constructs] = yield* signaturesOf(type)
    const signatures = constructs.length === 0 ? calls : calls.length === 0 ? constructs : []
    const isFunction = signatures.length > 0 && (yield* type.getProperties.gen()).length === 0
    return isFunction ? yield* describeFunction(this, signatures, inside(position)) : this.#unnamed(type, position)
  }

  /** An instance of a class or interface. */
  *#instance(type: TsType, position: Position, hint: AnyNode | undefined): Job<Draft> {
    const symbol = yield* type.getSymbol.gen()
    const declared = this.symbols.declared(symbol)
    if (!declared) return this.#unnamed(type, position)
    const count = declared.typeParameters.length
    // For a class inside a generic function, the checker lists the function's type arguments before the class's own.
    const all = count > 0 ? yield* typeArgumentsOf(this, type as TypeReference) : []
    const outer =
      count > 0 ? (yield* (yield* (type as TypeReference).getTarget.gen()).getOuterTypeParameters.gen()).length : 0
    const args = all.slice(outer, outer + count)
    const collection = COLLECTIONS.get(this.symbols.globalName(symbol) ?? '')
    if (!collection) return yield* describeUse(this, type, declared, args, position, hint)
    const within = inside(position, collection === 'promise' ? position.need : needOfElement(position.need))
    const hints =
      hint?.kind === SyntaxKind.ArrayType ? [(hint as { elementType?: AnyNode }).elementType] : hint?.typeArguments
    return [collection, ...(yield* each(args, (argument, index) => this.type(argument, within, hints?.[index])))]
  }

  /** Describes a tuple's required and optional elements, and leaves out a rest element. */
  *#tuple(type: TupleTypeReference, position: Position, hint: AnyNode | undefined): Job<Draft> {
    const [{ elementFlags }, args] = yield* ts.all(type.getTarget.gen(), this.checker.getTypeArguments.gen(type))
    const hints = (hint as { elements?: readonly AnyNode[] } | undefined)?.elements
    const fixed = elementFlags.flatMap((flags, index) => (flags & ts.ElementFlags.Fixed ? index : []))
    const describe = (index: number) => this.type(args[index] as TsType, inside(position), hints?.[index])
    return ['tuple', ...(yield* each(fixed, describe))]
  }

  *#intersection(type: TsType, parts: readonly TsType[], position: Position): Job<Draft> {
    // In `string & { __brand: 'Id' }`, only the primitive counts, as the other part is a brand. The same goes for a
    // list.
    const branded = parts.find(part => plainOf(part, position) && !(part.flags & ts.TypeFlags.NonPrimitive))
    const symbols = yield* each(parts, part => part.getSymbol.gen())
    const isList = (index: number) => COLLECTIONS.get(this.symbols.globalName(symbols[index]) ?? '') === 'array'
    const main = branded ?? parts.find((part, index) => part.isTupleType() || (part.isTypeReference() && isList(index)))
    if (main) return yield* this.type(main, position)
    if (!(yield* each(parts, isDeferred)).includes(true)) return this.#unnamed(type, position)

    // The checker cannot list the members of a part that is still a type parameter, so the run time joins them.
    const drafts = yield* each(parts, part => this.type(part, inside(position, needOfArgument(position.need, true))))
    const known = drafts.filter(draft => !isVague(draft))
    const only = known.find(draft => kindOf(draft) === 'promise') ?? (known.length === 1 ? known[0] : undefined)
    return only ?? (known.length === 0 ? drafts[0] : ['intersection', '{ … }', ...known])
  }

  #unnamed(type: TsType, { need, trail }: Position): Draft {
    if (need === 'name' || need === 'loadable') return DATA
    const describer = this
    const whole = new Found(`type ${type.id}`, need === 'injectable', function* () {
      if (trail.level >= LIMIT.levels && trail.unnamed.count >= LIMIT.unnamed) return unread({ need }, ENDLESS)
      trail.unnamed.count++
      return ['unnamed', yield* shapeOf(describer, type, { ...trail, level: trail.level + 1 })]
    })
    if (need !== 'result' && need !== 'data') return whole
    return new Found(`${need} ${type.id}`, false, function* () {
      const isNeeded = yield* isNeededAs(describer, type, need)
      return isNeeded ? whole : need === 'result' ? DATA : ['unnamed', { members: [], open: true }]
    })
  }
}

/**
 * The need for a collection's elements. A made-up collection is empty, so only `sample` and an injector look at them.
 */
export function needOfElement(need: Need): Need {
  return need === 'result' ? 'name' : need === 'whole' ? 'data' : need
}

/** The draft of a primitive, a literal, or a type that the checker could not find. Undefined for any other type. */
function plainOf(type: TsType, position: Position): Draft {
  const { flags } = type
  const { TypeFlags } = ts
  if (type.isErrorType()) return unread(position, 'TypeScript cannot find it')
  if (flags & TypeFlags.Boolean) return 'boolean'
  if (flags & TypeFlags.Union) return undefined
  if (type.isLiteralType()) {
    const { value } = type
    return typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))
      ? typeof value
      : ['literal', value]
  }
  if (flags & TypeFlags.StringLike) return 'string'
  if (flags & TypeFlags.NumberLike) return 'number'
  if (flags & TypeFlags.ESSymbolLike) return 'symbol'
  if (flags & TypeFlags.Any) return 'any'
  return type.isIntrinsicType() ? type.intrinsicName : undefined
}
