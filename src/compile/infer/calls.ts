/** Functions as values, and what calling them gives. */

import type { Node, TSTypeParameter } from 'oxc-parser'
import type { Type } from '../../metadata/model.js'
import { scopeInside } from '../source/inner-scope.js'
import { annotationOf, isFunction, mentions, parametersOf, pathOf, type Signature } from '../source/syntax.js'
import { lazy } from '../types/basics.js'
import { commonType } from '../types/common-type.js'
import { membersOf } from '../types/meaning.js'
import type { Reader } from '../types/reader.js'
import { type Evaluating, frameIn } from './context.js'
import { alwaysLeaves, returnsIn } from './returns.js'
import { typeOf } from './to-type.js'
import {
  alternativesOf,
  awaited,
  type Call,
  type Context,
  type FunctionValue,
  primitiveValue,
  typed,
  UNKNOWN_VALUE,
  union,
  type Value,
  widened,
} from './values.js'

export class Calls {
  constructor(
    private readonly reader: Reader,
    private readonly evaluator: Evaluating,
  ) {}

  functionOf(signatures: readonly Signature[], context: Context): FunctionValue {
    return {
      is: 'function',
      signatures,
      context,
      resultOf: (signature, call) => this.#run(signature, context, call),
      overloads: () => this.reader.shapes.overloadsOf(signatures, context.scope),
    }
  }

  call(callee: Value, call: Call): Value {
    if (callee.is === 'nullable') return { is: 'nullable', of: this.call(callee.of, call) }
    if (callee.is === 'type') return onObject(membersOf(callee.type)?.call, call.self)
    if (callee.is !== 'function') return UNKNOWN_VALUE
    const [first = UNKNOWN_VALUE, ...others] = callee.signatures.map(signature => callee.resultOf(signature, call))
    // Which overload is meant is not worked out, so only what holds for all of them is said.
    return others.length === 0 ? first : typed(commonType([first, ...others].map(each => typeOf(each))))
  }

  /** Inside a signature, for one call. */
  enter(signature: Signature, outer: Context, call: Call): Context {
    const scope = isFunction(signature) ? scopeInside(signature, outer.scope) : outer.scope.generic(signature)
    const typeArguments = (signature.typeParameters?.params ?? []).map((parameter, index) => {
      const value = () => call.typeArguments?.[index] ?? this.#typeArgument(parameter, signature, call, context)
      return [parameter.name.name, lazy(value, UNKNOWN_VALUE)] as const
    })
    const isOwnThis = signature.type !== 'ArrowFunctionExpression' && signature.type !== 'TSFunctionType'
    const frame = frameIn(outer.frame, typeArguments, isOwnThis ? () => call.self : undefined)
    const context: Context = { scope, frame: isFunction(signature) ? { ...frame, scope } : frame }
    return context
  }

  #run(signature: Signature, outer: Context, call: Call): Value {
    const context = this.enter(signature, outer, call)
    if (signature.returnType) return this.evaluator.annotated(signature.returnType.typeAnnotation, context)
    if (signature.generator) return typed(this.reader.global(signature.async ? 'AsyncGenerator' : 'Generator'))
    const body = isFunction(signature) ? signature.body : undefined
    const result = body ? this.#returned(body, context) : UNKNOWN_VALUE
    const value = signature.async ? awaited(result) : result
    // `() => 'a'` gives a string, but a choice of literals stays one.
    const stored = value.is === 'union' ? union(value.of.map(settled)) : widened(value)
    return signature.async ? { is: 'promise', of: stored } : stored
  }

  #returned(body: Node, context: Context): Value {
    if (body.type !== 'BlockStatement') return this.evaluator.evaluate(body, context)
    const returns = returnsIn(body, context.scope)
    if (returns.every(({ value }) => !value)) return primitiveValue('void')
    const values = alwaysLeaves(body) ? [] : [primitiveValue('undefined')]
    for (const { value, scope } of returns) {
      const returned = value ? this.evaluator.evaluate(value, { ...context, scope }) : primitiveValue('undefined')
      if (returned.is === 'unknown') return returned
      values.push(returned)
    }
    return union(values)
  }

  /** Known where one argument is of just that type, or where no argument has a say in it. */
  #typeArgument(parameter: TSTypeParameter, signature: Signature, call: Call, context: Context): Value {
    const { args, typeArguments } = call
    const { name } = parameter.name
    if (!args && !typeArguments) return UNKNOWN_VALUE
    const deciding = parametersOf(signature).flatMap((each, index) => {
      const [annotation, argument] = [annotationOf(each), typeArguments ? undefined : args?.[index]]
      return annotation && argument && mentions(annotation, name, context.scope.file.text)
        ? [{ annotation, argument }]
        : []
    })
    const [only, ...others] = deciding
    if (!only) {
      const fallback = parameter.default ?? parameter.constraint
      return fallback ? this.evaluator.annotated(fallback, context) : UNKNOWN_VALUE
    }
    const { annotation, argument } = only
    const isWhole = annotation.type === 'TSTypeReference' && pathOf(annotation.typeName)?.join('.') === name
    if (!isWhole || others.length > 0) return UNKNOWN_VALUE
    // Whether a literal is kept depends on more than the call.
    return alternativesOf(argument()).some(each => each.is === 'type' && each.isFresh) ? UNKNOWN_VALUE : argument()
  }
}

function settled(value: Value): Value {
  return value.is === 'type' ? { is: 'type', type: value.type } : value
}

/** A declared result, in which `this` is the object that was called. */
function onObject(result: Type | undefined, self: Value): Value {
  if (result?.kind === 'this') return self
  if (result?.kind === 'promise') return { is: 'promise', of: onObject(result.of, self) }
  return result?.kind === 'union' ? union(result.of.map(each => onObject(each, self))) : typed(result)
}
