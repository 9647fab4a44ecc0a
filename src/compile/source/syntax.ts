/** Small questions about syntax nodes. */
import type {
  ArrowFunctionExpression,
  Class,
  Function as FunctionNode,
  Node,
  TSTypeAnnotation,
  TSTypeParameterDeclaration,
} from 'oxc-parser'

export type AnyFunction = ArrowFunctionExpression | FunctionNode

export type Signature = Node & {
  readonly returnType?: TSTypeAnnotation | null
  readonly typeParameters?: TSTypeParameterDeclaration | null
}

export function isFunction(node: Node | null | undefined): node is AnyFunction {
  const type = node?.type
  return type === 'ArrowFunctionExpression' || type === 'FunctionExpression' || type === 'FunctionDeclaration'
}

export function isClass(node: Node | null | undefined): node is Class {
  return node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression'
}

/**
 * The node inside any parentheses, type assertions and other wrappers that change nothing: `till` for
 * `(till as Till)!`.
 */
export function unwrap(node: Node): Node {
  switch (node.type) {
    case 'ParenthesizedExpression':
    case 'ChainExpression':
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
    case 'TSInstantiationExpression':
      return unwrap(node.expression)
    case 'TSParenthesizedType':
      return unwrap(node.typeAnnotation)
    default:
      return node
  }
}

export function stringOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined
  return node.quasis[0]?.value.cooked ?? undefined
}

export function literalOf(node: Node): string | number | boolean | undefined {
  if (node.type === 'UnaryExpression' && node.operator === '-') {
    const value = literalOf(node.argument)
    return typeof value === 'number' ? -value : undefined
  }
  const value = node.type === 'Literal' ? node.value : undefined
  return typeof value === 'boolean' || Number.isFinite(value) ? (value as number | boolean) : stringOf(node)
}

/** The name of a property, import or export, unless it is private or only known at run time. */
export function keyName(key: Node, computed = false): string | undefined {
  if (key.type === 'Identifier') return computed ? undefined : key.name
  return literalOf(key)?.toString()
}

/** `a.b.C` as its parts, in a type or an expression. */
export function pathOf(node: Node): string[] | undefined {
  if (node.type === 'Identifier') return [node.name]
  if (node.type !== 'TSQualifiedName' && node.type !== 'MemberExpression') return undefined
  const isType = node.type === 'TSQualifiedName'
  const start = pathOf(isType ? node.left : node.object)
  const last = isType ? node.right.name : keyName(node.property, node.computed)
  return start && last !== undefined ? [...start, last] : undefined
}

/** A signature's parameters, without a `this` parameter. */
export function parametersOf(signature: Signature): Node[] {
  const parameters: readonly Node[] = 'params' in signature ? signature.params : []
  return parameters.filter(each => keyName(each) !== 'this')
}

/** The type written on a parameter, a variable or a field. */
export function annotationOf(node: Node): Node | undefined {
  if (node.type === 'TSParameterProperty') return annotationOf(node.parameter)
  if (node.type === 'AssignmentPattern') return annotationOf(node.left)
  if (node.type === 'VariableDeclarator') return annotationOf(node.id)
  const written = 'typeAnnotation' in node ? node.typeAnnotation : undefined
  return written?.type === 'TSTypeAnnotation' ? written.typeAnnotation : undefined
}

/** Whether a name stands as a whole word in a node's text. `source` is the text of its file. */
export function mentions({ start, end }: Node, name: string, source: string): boolean {
  return source
    .slice(start, end)
    .split(/[^\p{ID_Continue}$]+/u)
    .includes(name)
}
