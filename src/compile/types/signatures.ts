/** Reads what a mock needs to know of a function: its result, how its overloads differ, and which callback it runs. */

import type { Node } from 'oxc-parser'
import type { Overload, Type } from '../../metadata/model.js'
import { isPrimitiveNamed, substitute } from '../../metadata/substitute.js'
import type { Scope } from '../source/scope.js'
import { annotationOf, mentions, parametersOf, pathOf, type Signature, stringOf, unwrap } from '../source/syntax.js'
import { isUnknown, UNKNOWN, unionOf } from './basics.js'
import { commonType } from './common-type.js'
import type { WrittenFunction } from './declared.js'
import { armsOf, awaitedOf, meaningOf, membersOf } from './meaning.js'
import type { Reader } from './reader.js'

const MOST_OVERLOADS = 64

const ACCEPTED: Partial<Record<Node['type'], string>> = {
  TSFunctionType: 'function',
  TSArrayType: 'array',
  TSTupleType: 'array',
  TSTypeLiteral: 'object',
  TSStringKeyword: 'string',
  TSNumberKeyword: 'number',
  TSBooleanKeyword: 'boolean',
}

export class SignatureReader {
  constructor(protected readonly reader: Reader) {}

  /** `isThen` is for the method by which a thenable hands over its value. */
  functionType(signatures: readonly Signature[], scope: Scope, text: string, isThen = false): WrittenFunction {
    const results = signatures.map(signature => this.returnType(signature, scope))
    const callbacks = signatures.map(each => (isThen ? this.#onFulfilled(each, scope) : this.#callback(each, scope)))
    const returns = commonType(results)
    const isVague = (type: Type) => isUnknown(type) || (type.kind === 'promise' && isUnknown(type.of))
    const differ = isVague(returns) && results.some(each => !isUnknown(each) && (isUnknown(returns) || !isVague(each)))
    const overloads =
      (differ || callbacks.some(Boolean)) && signatures.length <= MOST_OVERLOADS
        ? signatures.map((each, index) => overloadOf(each, results[index] as Type, callbacks[index]))
        : undefined
    const last = signatures.at(-1)
    return { kind: 'function', returns, text, overloads, parameters: () => (last ? this.#parameters(last, scope) : []) }
  }

  /** For a function that is met as a value, whose result is inferred apart. */
  overloadsOf(signatures: readonly Signature[], scope: Scope): readonly Overload[] | undefined {
    const mayHaveAny =
      signatures.every(each => each.returnType) && (signatures.length > 1 || signatures[0]?.typeParameters)
    return mayHaveAny ? this.functionType(signatures, scope, 'Function').overloads : undefined
  }

  returnType(signature: Signature, scope: Scope): Type {
    const { returnType, typeParameters } = signature
    if (returnType) return this.reader.read(returnType.typeAnnotation, this.#inside(signature, scope))
    const unknowns = new Map(typeParameters?.params.map(({ name }) => [name.name, UNKNOWN]))
    return substitute(this.reader.inference.resultOf(signature, scope), unknowns)
  }

  /** A function's own type parameters are chosen at each call, so nothing is known of them but that a list is a list. */
  #inside(signature: Signature, scope: Scope): Scope {
    const chosen = signature.typeParameters?.params.map(
      ({ constraint }): Type =>
        constraint && acceptedBy(constraint) === 'array' ? { kind: 'array', of: UNKNOWN } : UNKNOWN,
    )
    return scope.generic(signature, chosen)
  }

  #parameters(signature: Signature, scope: Scope): Type[] {
    const inside = this.#inside(signature, scope)
    return describeParameters(signature).flatMap(({ annotation, isRest }) =>
      isRest ? [] : [annotation ? this.reader.read(annotation, inside) : UNKNOWN],
    )
  }

  #onFulfilled(signature: Signature, scope: Scope): Overload['callback'] {
    const [first = UNKNOWN] = this.#parameters(signature, scope)
    const [value] = armsOf(first).flatMap(arm => (meaningOf(arm) as WrittenFunction).parameters?.() ?? [])
    return value && { position: 0, parameters: [value] }
  }

  /** The callback of `run<T>(work: (tx: Manager) => Promise<T>): Promise<T>`, which has no other way to come by a `T`. */
  #callback(signature: Signature, scope: Scope): Overload['callback'] {
    const written = signature.returnType?.typeAnnotation
    const own = signature.typeParameters?.params ?? []
    if (!written || own.length === 0) return undefined
    const parameters = describeParameters(signature)
    for (const {
      name: { name },
      constraint,
    } of own) {
      const [source, ...others] = parameters.filter(
        ({ annotation }) => annotation && mentions(annotation, name, scope.file.text),
      )
      if (!source?.annotation || !source.isRequired || others.length > 0 || !mentions(written, name, scope.file.text))
        continue
      const inside = scope.generic(signature)
      const given = this.reader.read(source.annotation, inside)
      // Asked first, as the result of a query method takes long to evaluate.
      if (given.kind === 'declared' && !given.declaration.shape?.call) continue
      const result = this.reader.read(written, inside)
      // `run<F extends (span: Span) => unknown>(work: F): ReturnType<F>` says the same in other words.
      const isReturnType = result.kind === 'declared' && result.declaration.id === 'global#ReturnType'
      if (!yields(isReturnType ? (result.args[0] ?? UNKNOWN) : result, name)) continue
      const callback = isReturnType && constraint && yields(given, name) ? this.reader.read(constraint, inside) : given
      const call = membersOf(callback)?.call
      if (!call || !(isReturnType || yields(withoutVoid(call), name))) continue
      const unknowns = new Map(own.map(each => [each.name.name, UNKNOWN]))
      const taken = (meaningOf(callback) as WrittenFunction).parameters?.() ?? []
      return {
        position: parameters.indexOf(source),
        parameters: taken.map(each => substitute(each, unknowns)),
        givesResult: true,
      }
    }
    return undefined
  }
}

function withoutVoid(type: Type): Type {
  return type.kind === 'union' ? unionOf(type.of.filter(each => !isPrimitiveNamed(each, 'void'))) : type
}

/** Whether a type is a type parameter, a promise of it, or either. */
function yields(type: Type, name: string, depth = 0): boolean {
  if (type.kind === 'parameter' || depth > 4) return type.kind === 'parameter' && type.name === name
  if (type.kind === 'declared' && type.declaration.id === 'global#Awaited')
    return yields(type.args[0] ?? UNKNOWN, name, depth + 1)
  const meant = meaningOf(type)
  if (meant.kind === 'union') return meant.of.every(each => yields(each, name, depth + 1))
  const inner = meant.kind === 'parameter' ? meant : awaitedOf(meant)
  return !!inner && yields(inner, name, depth + 1)
}

function overloadOf(signature: Signature, returns: Type, callback: Overload['callback']): Overload {
  const parameters = describeParameters(signature)
  const accepts = parameters
    .filter(({ isRest }) => !isRest)
    .map(({ annotation }, position) =>
      position === callback?.position ? 'function' : annotation ? acceptedBy(annotation) : '',
    )
  const required = parameters.filter(({ isRequired }) => isRequired).length
  return { accepts, required, hasRest: accepts.length < parameters.length, returns, callback }
}

/** By the syntax alone: following every parameter's type would read most of a library. */
function acceptedBy(annotation: Node): string {
  const node = unwrap(annotation)
  if (node.type === 'TSTypeOperator' && node.operator === 'readonly') return 'array'
  if (node.type === 'TSTypeReference')
    return /^(Readonly)?Array$/.test(pathOf(node.typeName)?.join('.') ?? '') ? 'array' : ''
  const literal = node.type === 'TSLiteralType' ? stringOf(node.literal) : undefined
  return literal === undefined ? (ACCEPTED[node.type] ?? '') : `=${literal}`
}

function describeParameters(
  signature: Signature,
): { annotation: Node | undefined; isRequired: boolean; isRest: boolean }[] {
  return parametersOf(signature).map(node => {
    const isRest = node.type === 'RestElement'
    const isOptional = node.type === 'AssignmentPattern' || ('optional' in node && node.optional)
    return { annotation: annotationOf(node), isRequired: !isRest && !isOptional, isRest }
  })
}
