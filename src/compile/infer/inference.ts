import type { Node } from 'oxc-parser'
import type { PrimitiveName, Shape, Type } from '../../inject/metadata/model.js'
import type { Target } from '../link/linker.js'
import { type Scope, staticPath } from '../source/scope.js'
import { isFunction, literalOf, type Signature, unwrap } from '../source/syntax.js'
import { primitive, UNKNOWN } from '../types/basics.js'
import { valueId } from '../types/declarations.js'
import type { Declared } from '../types/declared.js'
import type { Reader } from '../types/reader.js'

/** Works out the types that are not written, as far as the syntax shows them. */
export class Inference {
  readonly #results = new Map<string, Declared>()

  constructor(private readonly reader: Reader) {}

  /** What a function with no return annotation gives. */
  resultOf(signature: Signature, _scope: Scope): Type {
    if (signature.async && !signature.generator) return { kind: 'promise', of: UNKNOWN }
    const last =
      isFunction(signature) && signature.body?.type === 'BlockStatement' ? signature.body.body.at(-1) : undefined
    return last?.type === 'ReturnStatement' && last.argument?.type === 'ThisExpression' ? { kind: 'this' } : UNKNOWN
  }

  /** The type of a field with no annotation. */
  typeOfField(initial: Node, scope: Scope): Type {
    if (initial.type === 'TSAsExpression' && scope.file.excerpt(initial.typeAnnotation) !== 'const') {
      return this.reader.read(initial.typeAnnotation, scope)
    }
    const node = unwrap(initial)
    const literal = literalOf(node)
    if (literal !== undefined) return primitive(typeof literal as PrimitiveName)
    if (isFunction(node))
      return { kind: 'function', returns: this.reader.shapes.returnType(node, scope), text: 'Function' }
    if (node.type === 'TemplateLiteral') return primitive('string')
    if (node.type === 'ArrayExpression') return { kind: 'array', of: UNKNOWN }
    return (node.type === 'NewExpression' && this.reader.instanceOf(node.callee, node.typeArguments, scope)) || UNKNOWN
  }

  /** The members of `typeof` a value. */
  shapeOfValue(_target: Target): Shape | undefined {
    return undefined
  }

  /** `ReturnType<typeof f<Args>>` */
  returnTypeOf(target: Target, args: readonly Type[]): Type | undefined {
    if (target.kind !== 'binding' || target.binding.scope.file.isDeclaration) return undefined
    const { binding, rest } = target
    const { scope, value } = binding
    const node = rest.length === 0 && value?.path.length === 0 ? value.node : undefined
    if (!isFunction(node) || scope.file.isInPackage) return undefined
    const id = `ReturnType<typeof ${valueId(target)}>`
    const declaration = this.#results.get(id) ?? {
      id,
      name: `ReturnType<typeof ${binding.name}>`,
      kind: 'alias',
      origin: 'project',
      typeParameters: node.typeParameters?.params.map(each => each.name.name) ?? [],
      scoped: !staticPath(binding),
      spellings: [],
      isResult: true,
      source: {
        name: binding.name,
        at: scope.file.placeOf(node),
        awaited: false,
        binding,
        path: rest,
        parameters: () => this.reader.parameters.list(node.params, scope.generic(node)),
      },
    }
    this.#results.set(id, declaration)
    return { kind: 'declared', declaration, args }
  }

  /** `Awaited<T>`, if `T` is a function's result. */
  awaitedResult(subject: Type): Type | undefined {
    if (subject.kind !== 'declared') return undefined
    const result = subject.declaration as Declared
    if (!result.source) return undefined
    const id = `Awaited<${result.id}>`
    const source = { ...result.source, awaited: true }
    const declaration = this.#results.get(id) ?? { ...result, id, name: `Awaited<${result.name}>`, source }
    this.#results.set(id, declaration)
    return { ...subject, declaration }
  }
}
