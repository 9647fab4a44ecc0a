/**
 * Finds the one argument, if any, that a generic method's result must come from. A mock then runs that callback, or
 * returns that argument, instead of making up a result.
 */

import type { Draft } from '../emit/drafts.js'
import { type Describer, inside, type Position } from './describer.js'
import { declarationOf, isRequired, parametersOf, type SignatureNode, wordsOf } from './nodes.js'
import { argumentOf, typeArgumentsOf } from './type-facts.js'
import { each, type Job, type TsSignature, type TsType, ts } from './typescript.js'
import { isAbsent } from './unions.js'

/**
 * A quick check of a method's text: whether its result might come from an argument. That needs a type parameter that is
 * in both a parameter and the result, as in `transaction<T>(run: () => T): Promise<T>`.
 */
export function mayHaveSourceOfResult(node: SignatureNode | undefined): boolean {
  if (!node?.typeParameters) return false
  const wholes = node.type
    ?.getText()
    .split(/[<>|&,()]/)
    .map(part => part.trim())
  return [...node.typeParameters].some(
    ({ name: { text } }) =>
      (!wholes || wholes.includes(text)) && parametersOf(node).some(({ type }) => wordsOf(type).includes(text)),
  )
}

/**
 * Which argument gives a method its result. `run<T>(work: (tx: Manager) => Promise<T>): Promise<T>` gets its `T` from a
 * callback, and `merge<T>(object: T): T` from an argument. With two sources, as in
 * `reduce<T>(step: () => T, first: T): T`, neither is certain, and the answer is undefined.
 */
export function* sourceOfResult(describer: Describer, signature: TsSignature, node: SignatureNode, position: Position) {
  const { checker } = describer
  const result = yield* signature.getReturnType.gen()
  // `run<F extends (span: Span) => unknown>(work: F): ReturnType<F>` also returns its callback's result.
  const called = yield* argumentOf(describer, 'ReturnType', result)
  const wanted = yield* yielded(describer, called ?? (yield* withoutAbsenceFilter(describer, result)))
  const symbol = wanted && (yield* wanted.getSymbol.gen())
  if (!wanted || !symbol || declarationOf(symbol)?.parent !== node) return undefined

  const parameters = parametersOf(node)
  const candidates = parameters.flatMap(({ type, dotDotDotToken }, index) =>
    !dotDotDotToken && wordsOf(type).includes(symbol.name) ? index : [],
  )
  const sources = yield* each(candidates, function* (index) {
    const type = yield* withoutUndefined(yield* checker.getParameterType.gen(signature, index))
    // `NoInfer<T>` counts as `T`, and so do the types that libraries write to get the effect of `NoInfer`.
    const isItself =
      type === wanted ||
      (!!(type.flags & ts.TypeFlags.Instantiable) && (yield* checker.isTypeAssignableTo.gen(type, wanted)))
    if (isItself && !called) return [{ index, callback: undefined }]
    const callable = isItself ? yield* checker.getApparentType.gen(type) : type
    const callback = (yield* callable.getCallSignatures.gen()).at(-1)
    const isSource =
      callback && (isItself || (yield* yielded(describer, yield* callback.getReturnType.gen(), true)) === wanted)
    return isSource ? [{ index, callback }] : []
  })
  const [source, ...others] = sources.flat()
  if (!source || others.length > 0) return undefined
  if (!source.callback) return { returnsArgument: source.index }
  if (!isRequired(parameters[source.index] as (typeof parameters)[number])) return undefined
  // The callback will read its arguments, so their types are described in full, even those that are plain data.
  return {
    callback: [source.index, ...(yield* argumentsOf(describer, source.callback, inside(position, 'whole')))] as const,
  }
}

/** The type that a thenable resolves to, as an overload's `callback`: `V` in `then(onFulfilled: (value: V) => …)`. */
export function* valueOfThen(describer: Describer, then: TsSignature, position: Position) {
  const onFulfilled = yield* (yield* describer.checker.getParameterType.gen(then, 0)).getNonNullableType.gen()
  const [callback] = yield* onFulfilled.getCallSignatures.gen()
  const [value] = callback ? yield* argumentsOf(describer, callback, { ...position, isPerCall: false }) : []
  return value ? { callback: [0, value] as const } : undefined
}

function* argumentsOf(describer: Describer, callback: TsSignature, position: Position): Job<Draft[]> {
  const parameters = parametersOf(callback.declaration?.resolve() as SignatureNode | undefined)
  return yield* each(
    parameters.filter(({ dotDotDotToken }) => !dotDotDotToken),
    function* ({ type: hint, questionToken }, index) {
      const type = yield* describer.checker.getParameterType.gen(callback, index)
      return yield* describer.type(questionToken ? yield* withoutUndefined(type) : type, position, hint)
    },
  )
}

/**
 * Gives `T` for `T`, `Promise<T>` or `T | Promise<T>`, where `T` is a type parameter. Undefined unless every
 * alternative of a union gives the same `T`.
 */
function* yielded(describer: Describer, type: TsType, ignoresVoid = false, depth = 0): Job<TsType | undefined> {
  if (type.isTypeParameter() || depth > 4) return type.isTypeParameter() ? type : undefined
  const within = (inner: TsType) => yielded(describer, inner, ignoresVoid, depth + 1)
  if (type.isSubstitutionType()) return yield* within(yield* type.getBaseType.gen())
  if (type.isUnionType()) {
    const arms = (yield* type.getTypes.gen()).filter(arm => !(ignoresVoid && arm.flags & ts.TypeFlags.Void))
    const [first, ...others] = yield* each(arms, within)
    return others.every(other => other === first) ? first : undefined
  }
  const awaited = yield* argumentOf(describer, 'Awaited', type)
  if (awaited) return yield* within(awaited)
  // The checker is slow to await a large thenable, such as a query builder, so it is asked only where the type could be
  // a promise of a type parameter.
  const args = type.isTypeReference() ? yield* typeArgumentsOf(describer, type) : []
  const isCandidate = type.isIntersectionType() || (yield* each(args, within)).some(Boolean)
  const resolved = isCandidate ? yield* describer.checker.getAwaitedType.gen(type) : undefined
  return resolved && resolved !== type ? yield* within(resolved) : undefined
}

/** Gives `T` for `NonNullable<T>` or `Exclude<T, undefined>`, and any other type as it is. */
function* withoutAbsenceFilter({ symbols }: Describer, type: TsType): Job<TsType> {
  const alias = type.isConditionalType() || type.isIntersectionType() ? yield* type.getAliasSymbol.gen() : undefined
  const name = symbols.globalName(alias)
  if (name !== 'NonNullable' && name !== 'Exclude') return type
  const [whole = type, excluded] = yield* type.getAliasTypeArguments.gen()
  return !excluded || isAbsent(excluded) ? whole : type
}

/** Gives `T` for `T | undefined`. The checker's own function for that would turn a type parameter `T` into `T & {}`. */
function* withoutUndefined(type: TsType): Job<TsType> {
  const arms = type.isUnionType()
    ? (yield* type.getTypes.gen()).filter(arm => !(arm.flags & ts.TypeFlags.Undefined))
    : []
  return arms.length === 1 ? (arms[0] as TsType) : type
}
