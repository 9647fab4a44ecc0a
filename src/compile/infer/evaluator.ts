import type { CallExpression, Node, ObjectExpression, ObjectPropertyKind, SpreadElement } from 'oxc-parser'
import type { Type } from '../../metadata/model.js'
import { isClass, isFunction, literalOf, pathOf, unwrap } from '../source/syntax.js'
import { lazy, UNKNOWN } from '../types/basics.js'
import { memberName } from '../types/body.js'
import type { Reader } from '../types/reader.js'
import { Calls } from './calls.js'
import { type Evaluating, filled, frameIn, topFrame } from './context.js'
import { Members, propertyName } from './members.js'
import { ANY_OBJECT, property, spread } from './objects.js'
import { binaryResult, logicalResult, unaryResult } from './operators.js'
import { functionType } from './to-type.js'
import {
  awaited,
  type Context,
  narrowable,
  present,
  primitiveValue,
  typed,
  UNKNOWN_VALUE,
  union,
  type Value,
  widened,
} from './values.js'
import { Variables } from './variables.js'

/** Calls may branch without end, so one question looks at no more expressions than this. */
const MOST_STEPS = 2000
/** An expression may be met inside itself without being recursive, as in `cached(cached(store))`. */
const MOST_VISITS = 3

/** Works out what an expression gives, as far as the syntax shows it. Whatever is in doubt is unknown. */
export class Evaluator implements Evaluating {
  readonly calls: Calls
  readonly variables: Variables
  readonly #members: Members
  readonly #underWay: Node[] = []
  #steps = 0

  constructor(private readonly reader: Reader) {
    this.calls = new Calls(reader, this)
    this.#members = new Members(reader, this, this.calls)
    this.variables = new Variables(this, this.calls, this.#members)
  }

  /** `isConstant` is for what stands before `as const`. */
  evaluate(node: Node, context: Context, isConstant = false): Value {
    return this.#step(node, () => this.#evaluate(node, context, isConstant))
  }

  annotated(written: Node, context: Context): Value {
    return this.#step(written, () => this.#annotated(unwrap(written), context))
  }

  #step(node: Node, work: () => Value): Value {
    if (this.#underWay.length === 0) this.#steps = 0
    const visits = this.#underWay.filter(each => each === node).length
    if (visits >= MOST_VISITS || ++this.#steps > MOST_STEPS) return UNKNOWN_VALUE
    this.#underWay.push(node)
    const value = this.reader.nested(work)
    this.#underWay.pop()
    return value ?? UNKNOWN_VALUE
  }

  #annotated(node: Node, context: Context): Value {
    const { scope, frame } = context
    if (node.type === 'TSFunctionType') return this.calls.functionOf([node], context)
    if (node.type === 'TSThisType') return frame.self()
    const isReference = node.type === 'TSTypeReference'
    const path = isReference ? pathOf(node.typeName) : undefined
    const argument = path && frame.typeArguments.get(path.join('.'))
    if (argument) return argument()

    const target = path && this.reader.linker.resolve(path, scope, 'type')
    const alias = target?.kind === 'binding' && target.rest.length === 0 ? target.binding.types[0] : undefined
    const isFunctionAlias = alias?.type === 'TSTypeAliasDeclaration' && alias.typeAnnotation.type === 'TSFunctionType'
    const type = filled(this.reader.readWhole(node, scope), frame)
    if (!isFunctionAlias || target?.kind !== 'binding' || type.kind !== 'declared') return typed(type)
    // Read as a function, it keeps its parameters: `const makeDesk: DeskFactory = deps => …`
    const args = type.declaration.typeParameters.map((name, index) => [name, () => typed(type.args[index])] as const)
    return this.annotated(alias.typeAnnotation, {
      scope: target.binding.scope.generic(alias),
      frame: frameIn(topFrame(), args),
    })
  }

  #evaluate(node: Node, context: Context, isConstant: boolean): Value {
    const evaluate = (each: Node) => this.evaluate(each, context, isConstant)
    const literal = literalOf(node)
    if (literal !== undefined) return { is: 'type', type: { kind: 'literal', value: literal }, isFresh: !isConstant }
    if (isFunction(node)) return this.calls.functionOf([node], context)
    if (isClass(node)) return { is: 'class', side: 'static', node, context }
    switch (node.type) {
      case 'ParenthesizedExpression':
      case 'ChainExpression':
      case 'TSSatisfiesExpression':
        return evaluate(node.expression)
      case 'TSNonNullExpression':
        return present(evaluate(node.expression))
      case 'TSAsExpression':
      case 'TSTypeAssertion':
        return context.scope.file.excerpt(node.typeAnnotation) === 'const'
          ? this.evaluate(node.expression, context, true)
          : this.annotated(node.typeAnnotation, context)
      case 'Literal':
        return 'bigint' in node
          ? primitiveValue('bigint')
          : node.raw === 'null'
            ? primitiveValue('null')
            : UNKNOWN_VALUE
      case 'TemplateLiteral':
        return primitiveValue('string')
      case 'ArrayExpression':
        return isConstant ? UNKNOWN_VALUE : typed({ kind: 'array', of: UNKNOWN })
      case 'ObjectExpression':
        return this.#object(node, context, isConstant)
      case 'ThisExpression':
        return context.frame.self()
      case 'Identifier':
      case 'MemberExpression':
        return this.#reference(node, context)
      case 'CallExpression':
        return this.#call(node, context)
      case 'NewExpression': {
        const self = node.callee.type === 'ThisExpression' ? context.frame.self() : undefined
        const callee = (self?.is === 'class' && self.node.id) || node.callee
        const scope = self?.is === 'class' ? self.context.scope : context.scope
        return this.#typed(this.reader.instanceOf(callee, node.typeArguments, scope), context)
      }
      case 'AwaitExpression':
        return awaited(evaluate(node.argument))
      case 'ConditionalExpression':
        return union([evaluate(node.consequent), evaluate(node.alternate)])
      case 'LogicalExpression':
        return logicalResult(node.operator, evaluate(node.left), evaluate(node.right))
      case 'BinaryExpression':
        return binaryResult(node.operator, () => [evaluate(node.left), evaluate(node.right)])
      case 'UnaryExpression':
      case 'UpdateExpression':
        return unaryResult(node.operator, () => evaluate(node.argument))
      default:
        return UNKNOWN_VALUE
    }
  }

  #typed(type: Type | undefined, { frame }: Context): Value {
    return typed(type && filled(type, frame))
  }

  #reference(node: Node, context: Context): Value {
    const path = pathOf(node)
    if (path) {
      const target = this.reader.linker.resolve(path, context.scope, 'value')
      const isUndefined = target.kind === 'global' && path.join('.') === 'undefined'
      return isUndefined ? primitiveValue('undefined') : this.variables.read(target, context.frame)
    }
    const name = node.type === 'MemberExpression' ? propertyName(node.property, node.computed) : undefined
    if (node.type !== 'MemberExpression' || name === undefined) return UNKNOWN_VALUE
    return narrowable(this.#members.of(this.evaluate(node.object, context), name))
  }

  #object({ properties }: ObjectExpression, context: Context, isConstant: boolean): Value {
    const parts = properties.flatMap((each): Value[] => {
      if (each.type === 'SpreadElement') return [this.#spreadPart(each.argument, context)]
      const name = memberName(each.key, each.computed)
      if (name === undefined) return [ANY_OBJECT]
      const isGetter = (other: Node) =>
        other.type === 'Property' && other.kind === 'get' && memberName(other.key, other.computed) === name
      if (each.kind === 'set' && properties.some(isGetter)) return []
      const value = property(() => this.#property(each, context, isConstant))
      return [{ is: 'object', properties: new Map([[name, value]]), open: false }]
    })
    return spread(parts)
  }

  /** Whatever the condition of `...(isOn && { extra })` is, it adds nothing when it is falsy. */
  #spreadPart(node: Node, context: Context): Value {
    const inner = node.type === 'ParenthesizedExpression' ? node.expression : node
    const isGuarded = inner.type === 'LogicalExpression' && inner.operator === '&&'
    return isGuarded ? { is: 'nullable', of: this.evaluate(inner.right, context) } : this.evaluate(node, context)
  }

  #property({ kind, value }: Exclude<ObjectPropertyKind, SpreadElement>, context: Context, isConstant: boolean): Value {
    const held = this.evaluate(value, context, isConstant)
    if (kind === 'init') return widened(held)
    return kind === 'get' ? this.calls.call(held, { self: UNKNOWN_VALUE }) : UNKNOWN_VALUE
  }

  #call(node: CallExpression, context: Context): Value {
    const { callee } = node
    const isSpread = node.arguments.some(each => each.type === 'SpreadElement')
    const args = node.arguments.map(each => lazy(() => this.evaluate(each, context), UNKNOWN_VALUE))
    const builtIn = this.#builtInResult(callee, args, context)
    if (builtIn) return builtIn

    const isMethod = callee.type === 'MemberExpression'
    const self = isMethod ? this.evaluate(callee.object, context) : UNKNOWN_VALUE
    if (isMethod && propertyName(callee.property, callee.computed) === 'bind') {
      const bound = boundFunction(self, args)
      if (bound) return bound
    }
    const typeArguments = node.typeArguments?.params.map(each => this.annotated(each, context))
    return this.calls.call(this.evaluate(callee, context), { self, args: isSpread ? undefined : args, typeArguments })
  }

  /** The standard library's types are not read, so the few functions that pass an object on are known by name. */
  #builtInResult(callee: Node, args: readonly (() => Value)[], { scope }: Context): Value | undefined {
    const path = pathOf(callee)
    if (!path || scope.lookup(path[0] ?? '', 'value')) return undefined
    const [first] = args
    switch (path.join('.')) {
      case 'Object.freeze':
      case 'Object.seal':
        return first?.()
      case 'Object.assign': {
        const parts = args.map(each => each())
        return parts.every(each => each.is === 'object' && !each.open) ? spread(parts) : UNKNOWN_VALUE
      }
      case 'Promise.resolve':
        return { is: 'promise', of: first ? widened(awaited(first())) : primitiveValue('void') }
      default:
        return undefined
    }
  }
}

/** `f.bind(self, …)`, unless `f` is an object with a method of that name. */
function boundFunction(target: Value, args: readonly (() => Value)[]): Value | undefined {
  if (target.is === 'type') return target.type.kind === 'function' ? target : undefined
  if (target.is !== 'function') return undefined
  const self = args[0]?.() ?? UNKNOWN_VALUE
  if (args.length <= 1)
    return { ...target, hasProperties: false, resultOf: (each, call) => target.resultOf(each, { ...call, self }) }
  return typed(functionType(target, 1))
}
