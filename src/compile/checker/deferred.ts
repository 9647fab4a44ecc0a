/**
 * Describes _deferred_ types, which the checker leaves undecided until a type parameter is filled in: `T`,
 * `T extends string ? A : B`, `Replies[T]` and `{ [K in keyof T]: … }`.
 */

import type { ConditionalType, IndexedAccessType, TypeParameter } from 'typescript-7/sync'
import type { Draft } from '../emit/drafts.js'
import { armsOf, commonType } from './common-type.js'
import { DATA, type Describer, inside, isVague, kindOf, noteDependent, type Position, unread } from './describer.js'
import { isOfDeclaration } from './symbols.js'
import { argumentOf, hasMethods, isDeferred } from './type-facts.js'
import { each, type Job, type TsType, ts } from './typescript.js'

/**
 * If `Replies` has at most this many members, `Replies[Mode]` becomes a chain of conditional types, which the run time
 * decides once it knows `Mode`.
 */
const MOST_CHOICES = 4
/** If `Replies[Mode]` may be any of more types than this, they are not searched for what they have in common. */
const MOST_COMPARED = 8
const UNDECIDED = 'it depends on a type parameter'

export function* describeDeferred(describer: Describer, type: TsType, position: Position): Job<Draft> {
  if (type.isTypeParameter()) return yield* typeParameter(describer, type)
  if (type.isSubstitutionType()) return yield* describer.type(yield* type.getBaseType.gen(), position)
  const awaited = yield* argumentOf(describer, 'Awaited', type)
  if (awaited) return yield* describer.type(awaited, position)

  // Describing the member again for each use is no help if its type depends on the call, or if no conditional type may
  // be looked into here.
  if (!position.isPerCall && position.conditionals.left > 0) noteDependent(position.trail)
  if (type.isMappedType() && position.need === 'result') {
    // `{ [K in keyof T]: … }` is an array if `T` is an array.
    const keys = yield* type.getConstraintType.gen()
    const source = keys.isIndexType() ? yield* keys.getTarget.gen() : undefined
    return source?.isTypeParameter() && kindOf(yield* typeParameter(describer, source)) === 'array'
      ? ['array', 'unknown']
      : DATA
  }
  if (position.conditionals.left-- <= 0) return unread(position, UNDECIDED)
  const guess = type.isConditionalType()
    ? yield* conditional(describer, type, position)
    : type.isIndexedAccessType()
      ? yield* indexedAccess(describer, type, position)
      : undefined
  return guess === undefined || guess === 'unknown' ? unread(position, UNDECIDED) : guess
}

/**
 * Describes a type parameter. A method's own parameter is chosen at each call, so it is unknown, unless its constraint
 * says that it is an array.
 */
function* typeParameter({ checker }: Describer, type: TypeParameter): Job<Draft> {
  if (type.isThisType) return ['this']
  const symbol = yield* type.getSymbol.gen()
  if (symbol && isOfDeclaration(symbol)) return ['parameter', symbol.name]
  const constraint = yield* type.getConstraint.gen()
  const isList =
    constraint?.isTypeReference() && (constraint.isTupleType() || (yield* checker.isArrayType.gen(constraint)))
  return isList ? ['array', 'unknown'] : 'unknown'
}

function* conditional(describer: Describer, type: ConditionalType, position: Position): Job<Draft> {
  const target = yield* type.getExtendsType.gen()
  // In `T extends Function ? T : DeepPartial<T>`, the test only exempts functions, so the false branch is what counts.
  const isForFunctions =
    target.isClassOrInterface() && describer.symbols.globalName(yield* target.getSymbol.gen()) === 'Function'
  if (isForFunctions) return yield* describer.type(yield* type.getFalseType.gen(), position)
  const types = yield* ts.all(type.getTrueType.gen(), type.getFalseType.gen())
  // The branches share the budget `position.conditionals`. They are described one after the other, and not side by
  // side, so that the budget is spent the same way in every run.
  const branches = [yield* describer.type(types[0], position), yield* describer.type(types[1], position)]
  const agreed = commonType(branches, 'branches')
  const subject = yield* declaredParameter(yield* type.getCheckType.gen())
  const oneOf = subject && (yield* describer.type(target, inside(position, 'name')))
  const isPlain = (arm: Draft) =>
    (typeof arm === 'string' && arm !== 'object' && !isVague(arm)) || kindOf(arm) === 'literal'
  if (subject && armsOf(oneOf).every(isPlain) && (isVague(agreed) || branches.some(each => kindOf(each) === 'union'))) {
    return ['conditional', subject, oneOf, ...branches]
  }
  if (!isVague(agreed)) return agreed
  if (subject) noteDependent(position.trail)

  // If one branch is an error or an unknown type, take the other branch. A literal is not taken, since it would be only
  // a guess.
  const [only, ...others] = branches.filter(branch => armsOf(branch).some(arm => !isVague(arm)))
  if (others.length === 0) return kindOf(only) === 'literal' ? undefined : only
  // For a wrong use, libraries give an object such as `{ error: 'No such column' }`. So if only one branch has methods,
  // take that branch.
  if (!types.every(branch => branch.isObjectType())) return undefined
  const isUsable = yield* each(types, branch => hasMethods(describer, branch))
  return isUsable[0] === isUsable[1] ? undefined : branches[isUsable.indexOf(true)]
}

function* indexedAccess(describer: Describer, type: IndexedAccessType, position: Position): Job<Draft> {
  const { checker } = describer
  const [object, index] = yield* ts.all(type.getObjectType.gen(), type.getIndexType.gen())
  const key = yield* declaredParameter(index)
  const choices = key && !(yield* isDeferred(object)) ? yield* object.getProperties.gen() : []
  if (choices.length > 0 && choices.length <= MOST_CHOICES) {
    const types = yield* checker.getTypeOfSymbol.gen(choices)
    const drafts = yield* each(types, choice => describer.type(choice, inside(position)))
    const choose = (otherwise: Draft, draft: Draft, at: number): Draft => [
      'conditional',
      key,
      ['literal', choices[at]?.name],
      draft,
      otherwise,
    ]
    return drafts.reduce(choose, 'unknown')
  }
  const constraint = yield* checker.getBaseConstraintOfType.gen(type)
  if (!constraint || constraint === type) return undefined
  // While the key is still a type parameter, the constraint is the union of all members, and any member may be meant.
  const arms = constraint.isUnionType() && (yield* isDeferred(index)) ? yield* constraint.getTypes.gen() : [constraint]
  if (arms.length > MOST_COMPARED) return undefined
  if (constraint.flags & ts.TypeFlags.Boolean) return 'boolean'
  return commonType(yield* each(arms, arm => describer.type(arm, inside(position))), 'overloads')
}

/** The draft of a type parameter of a class, interface or alias, which the run time fills in. Otherwise undefined. */
function* declaredParameter(type: TsType): Job<Draft> {
  const symbol = type.isTypeParameter() ? yield* type.getSymbol.gen() : undefined
  return symbol && isOfDeclaration(symbol) ? ['parameter', symbol.name] : undefined
}
