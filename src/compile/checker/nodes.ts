/** Small questions about the checker's own syntax tree. */
import type { SignatureDeclaration, TypeReferenceNode } from 'typescript-7/ast'
import { remembered } from '../../metadata/remembered.js'
import { SyntaxKind, type TsNode, type TsSymbol } from './typescript.js'

/** The parts that many kinds of node have. */
export type AnyNode = TsNode & {
  readonly name?: AnyNode
  readonly text?: string
  readonly type?: AnyNode
  readonly types?: readonly AnyNode[]
  readonly typeArguments?: readonly AnyNode[]
  readonly typeParameters?: readonly AnyNode[]
  readonly expression?: AnyNode
  readonly initializer?: AnyNode
  readonly modifierFlags?: number
}

export type SignatureNode = SignatureDeclaration

/**
 * A symbol's first declaration. Fetching it fetches its whole file, so this is not a job: jobs that run side by side
 * would each fetch that file.
 */
export function declarationOf(symbol: TsSymbol | undefined): AnyNode | undefined {
  return symbol?.declarations[0]?.resolve()
}

/** What is written after `type Name =`. A constant of the same name may be the symbol's first declaration. */
export function aliasedNodeOf(symbol: TsSymbol | undefined): AnyNode | undefined {
  const alias = symbol?.declarations.find(({ kind }) => kind === SyntaxKind.TypeAliasDeclaration)?.resolve()
  return withoutParentheses((alias as AnyNode | undefined)?.type)
}

export function withoutParentheses(node: AnyNode | undefined): AnyNode | undefined {
  return node?.kind === SyntaxKind.ParenthesizedType ? withoutParentheses(node.type) : node
}

/** `Till`, for the type reference `Shop.Till<Euro>`. */
export function nameReferredTo(node: TsNode | undefined): string | undefined {
  if (node?.kind !== SyntaxKind.TypeReference) return undefined
  const { typeName } = node as TypeReferenceNode
  return typeName.kind === SyntaxKind.QualifiedName ? typeName.right.text : typeName.text
}

const words = new WeakMap<TsNode, string[]>()

/** The names and keywords in a node's text. */
export function wordsOf(node: TsNode | undefined): readonly string[] {
  return node ? remembered(words, node, () => node.getText().split(/[^\p{ID_Continue}$]+/u)) : []
}

/** A signature's parameters, less any `this` parameter. */
export function parametersOf(signature: SignatureNode | undefined) {
  return [...(signature?.parameters ?? [])].filter(each => (each.name as AnyNode).text !== 'this')
}

export function isRequired(parameter: SignatureNode['parameters'][number]): boolean {
  return !parameter.dotDotDotToken && !parameter.questionToken && !parameter.initializer
}

/** The last node that starts at or before `position`. `nodes` must be in the order of the source. */
export function nodeFrom<T>(nodes: readonly T[], position: number, startOf: (node: T) => number): T | undefined {
  let low = 0
  for (let high = nodes.length; low < high; ) {
    const middle = (low + high) >>> 1
    if (startOf(nodes[middle] as T) <= position) low = middle + 1
    else high = middle
  }
  return nodes[low - 1]
}

const children = new WeakMap<TsNode, TsNode[]>()

/**
 * The checker's node for the node that oxc has from `start` to `end`. The checker's node may start earlier, at `export`
 * or a decorator.
 */
export function nodeAt(file: TsNode, start: number, end: number): AnyNode {
  for (let node = file; ; ) {
    const inner = remembered(children, node, () => {
      const all: TsNode[] = []
      node.forEachChild(child => void all.push(child))
      return all
    })
    const child = nodeFrom(inner, start, each => each.pos)
    if (!child || child.end < end) return node
    if (child.end === end && child.getStart() >= start) return child
    node = child
  }
}
