import type { Class, Node } from 'oxc-parser'
import type { Parameter, Shape, Type } from '../../metadata/model.js'
import { unaliased } from '../../metadata/substitute.js'
import type { Target } from '../link/linker.js'
import { childrenOf } from '../source/children.js'
import type { Scope } from '../source/scope.js'
import { isClass, pathOf, type Signature, unwrap } from '../source/syntax.js'
import { lazy, UNKNOWN } from '../types/basics.js'
import type { Reader } from '../types/reader.js'
import { frameIn, topFrame } from './context.js'
import { Evaluator } from './evaluator.js'
import { FunctionResults } from './function-results.js'
import { functionType, NOT_INFERRED, resultOf, shapeOf, typeOf } from './to-type.js'
import { type Context, typed, UNKNOWN_VALUE, type Value, widened } from './values.js'

const COLLECTIONS: readonly Type['kind'][] = ['array', 'tuple', 'set', 'map', 'primitive']

/** Works out the types that are not written, as far as the syntax shows them. */
export class Inference {
  readonly #evaluator: Evaluator
  readonly #results: FunctionResults

  constructor(private readonly reader: Reader) {
    this.#evaluator = new Evaluator(reader)
    this.#results = new FunctionResults(reader, this.#evaluator)
  }

  /** What a function with no return annotation gives. */
  resultOf(signature: Signature, scope: Scope): Type {
    return resultOf(this.#evaluator.calls.functionOf([signature], { scope, frame: topFrame() }))
  }

  /** The type of a field with no annotation. */
  typeOfField(initial: Node, scope: Scope): Type {
    const named = this.#typeNamedBy(initial, scope)
    if (named) return named
    const outer = { scope, frame: topFrame() }
    const self = lazy((): Value => {
      const node = classAround(initial, scope.file.program)
      return node ? { is: 'class', side: 'instance', node, context: outer } : UNKNOWN_VALUE
    }, UNKNOWN_VALUE)
    const context = { scope, frame: frameIn(outer.frame, [], self) }
    const value = widened(this.#evaluator.evaluate(initial, context))
    const type = value.is === 'function' ? functionType(value, 0, self) : typeOf(value)
    return type === UNKNOWN && this.#wrapsFunction(unwrap(initial), context) ? NOT_INFERRED : type
  }

  /** A type that is written in the initialiser counts as an annotation would, whether or not it can be read. */
  #typeNamedBy(initial: Node, scope: Scope): Type | undefined {
    if (initial.type === 'TSAsExpression' && scope.file.excerpt(initial.typeAnnotation) !== 'const') {
      return this.reader.read(initial.typeAnnotation, scope)
    }
    const node = unwrap(initial)
    if (node.type === 'ArrayExpression') return { kind: 'array', of: UNKNOWN }
    return node.type === 'NewExpression' ? this.reader.instanceOf(node.callee, node.typeArguments, scope) : undefined
  }

  /** `debounce(() => …)` or `handler.bind(this)` most likely gives a function, even where its types do not say so. */
  #wrapsFunction(node: Node, context: Context): boolean {
    if (node.type !== 'CallExpression') return false
    const evaluate = (each: Node) => this.#evaluator.evaluate(each, context)
    const { callee } = node
    if (callee.type === 'MemberExpression') {
      if (pathOf(callee.property)?.[0] === 'bind') return true
      // Not `items.find(…)`, nor the end of a chain such as `load().filter(…).some(…)`.
      const holder = evaluate(callee.object)
      const isCollection = holder.is === 'type' && COLLECTIONS.includes(unaliased(holder.type).kind)
      if (isCollection || holder.is === 'promise' || callee.object.type === 'CallExpression') return false
    }
    const isGlobal = !context.scope.lookup(pathOf(callee)?.[0] ?? '', 'value') && !!pathOf(callee)
    const isCallable = (value: Value) =>
      value.is === 'function' || (value.is === 'type' && value.type.kind === 'function')
    return !isGlobal && node.arguments.some(each => isCallable(evaluate(each)) || this.#wrapsFunction(each, context))
  }

  /** The members of `typeof` a value, if it has behaviour or is a table of constants. Other data stays open. */
  shapeOfValue(target: Target): Shape | undefined {
    const shape = shapeOf(this.#evaluator.variables.read(target))
    const kinds = shape?.members.map(each => each.type.kind) ?? []
    const isConstants = kinds.length > 0 && kinds.every(kind => kind === 'literal')
    return shape?.call || kinds.includes('function') || isConstants ? shape : undefined
  }

  /** `ReturnType<typeof f<Args>>` */
  returnTypeOf(target: Target, args: readonly Type[]): Type | undefined {
    return target.kind === 'binding' ? this.#results.of(target, args) : undefined
  }

  /** `Awaited<T>`, if `T` is a function's result. */
  awaitedResult(subject: Type): Type | undefined {
    return this.#results.awaitedOf(subject)
  }

  /** The project's function that an expression such as `Pen.open` gives, unless it has overloads to choose from. */
  functionOf(expression: Node, scope: Scope): { at: string; parameters: Parameter[] } | undefined {
    const isInstantiated = expression.type === 'TSInstantiationExpression'
    const context = { scope, frame: topFrame() }
    const fn = this.#evaluator.evaluate(isInstantiated ? expression.expression : expression, context)
    const [signature, ...overloads] = fn.is === 'function' ? fn.signatures : []
    if (fn.is !== 'function' || !signature || overloads.length > 0 || fn.context.scope.file.isInPackage)
      return undefined
    const given = isInstantiated ? expression.typeArguments.params : []
    const typeArguments = (signature.typeParameters?.params ?? []).map(({ name: { name } }, index) => {
      const written = given[index]
      return written ? this.#evaluator.annotated(written, context) : typed({ kind: 'parameter', name })
    })
    const parameters = this.#results.parametersOf(fn, signature, typeArguments)
    return { at: fn.context.scope.file.placeOf(signature), parameters }
  }
}

function classAround(inner: Node, outer: Node): Class | undefined {
  let found: Class | undefined
  for (let node: Node | undefined = outer; node && node !== inner; ) {
    if (isClass(node)) found = node
    node = childrenOf(node).find(child => child.start <= inner.start && inner.end <= child.end)
  }
  return found
}
