/** The ways out of a function's body. */
import type { Node } from 'oxc-parser'
import { scopeInside } from '../source/inner-scope.js'
import type { Scope } from '../source/scope.js'
import { literalOf } from '../source/syntax.js'

export interface Return {
  /** Null for a bare `return`. */
  readonly value: Node | null
  readonly scope: Scope
}

export function returnsIn(body: Node, outer: Scope): Return[] {
  const returns: Return[] = []
  const pending: [Node, Scope][] = [[body, outer]]
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, scope] = next
    if (node.type === 'ReturnStatement') returns.push({ value: node.argument, scope })
    for (const inner of statementsIn(node).toReversed()) if (inner) pending.push([inner, scopeInside(node, scope)])
  }
  return returns
}

function statementsIn(node: Node): readonly (Node | null)[] {
  switch (node.type) {
    case 'BlockStatement':
      return node.body
    case 'IfStatement':
      return [node.consequent, node.alternate]
    case 'TryStatement':
      return [node.block, node.handler, node.finalizer]
    case 'SwitchStatement':
      return node.cases.flatMap(each => each.consequent)
    case 'CatchClause':
    case 'LabeledStatement':
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
    case 'WhileStatement':
    case 'DoWhileStatement':
      return [node.body]
    default:
      return []
  }
}

/** Whether a statement plainly ends in `return` or `throw` on every path. */
export function alwaysLeaves(statement: Node | null | undefined): boolean {
  let node = statement
  while (node?.type === 'IfStatement') {
    if (!alwaysLeaves(node.consequent)) return false
    node = node.alternate
  }
  switch (node?.type) {
    case 'ReturnStatement':
    case 'ThrowStatement':
      return true
    case 'BlockStatement':
      return node.body.some(alwaysLeaves)
    case 'TryStatement':
      return (
        alwaysLeaves(node.finalizer) || (alwaysLeaves(node.block) && alwaysLeaves(node.handler?.body ?? node.block))
      )
    case 'SwitchStatement':
      return (
        node.cases.some(each => !each.test) && !mayBreak(node) && !!node.cases.at(-1)?.consequent.some(alwaysLeaves)
      )
    case 'WhileStatement':
      return literalOf(node.test) === true && !mayBreak(node)
    case 'ForStatement':
      return !node.test && !mayBreak(node)
    default:
      return false
  }
}

function mayBreak(statement: Node): boolean {
  const pending = [statement]
  for (let node = pending.pop(); node; node = pending.pop()) {
    if (node.type === 'BreakStatement') return true
    for (const inner of statementsIn(node)) if (inner) pending.push(inner)
  }
  return false
}
