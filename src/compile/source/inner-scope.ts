import type { Node } from 'oxc-parser'
import type { Scope } from './scope.js'
import { isFunction } from './syntax.js'

const scopes = new WeakMap<Scope, Map<Node, Scope>>()

/**
 * The scope that a node's children are in. Every call gives the same object, so bindings can be compared with `===`.
 */
export function scopeInside(node: Node, outer: Scope): Scope {
  const known = scopes.get(outer)?.get(node)
  if (known) return known
  const inner = enter(node, outer)
  if (inner !== outer) scopes.set(outer, (scopes.get(outer) ?? new Map()).set(node, inner))
  return inner
}

function enter(node: Node, scope: Scope): Scope {
  if (isFunction(node)) {
    const inner = scope.generic(node).child(node)
    if (node.type === 'FunctionExpression' && node.id) inner.bind(node.id.name).value = { node, path: [] }
    for (const written of node.params) inner.declarePattern(written, { path: [], written })
    return inner
  }
  switch (node.type) {
    case 'ClassDeclaration':
      return scope.generic(node).child(node)
    case 'ClassExpression': {
      const inner = scope.generic(node).child(node)
      if (node.id) Object.assign(inner.bind(node.id.name), { types: [node], value: { node, path: [] } })
      return inner
    }
    case 'BlockStatement':
    case 'StaticBlock':
      return scope.child(node).declareAll(node.body)
    case 'SwitchStatement':
      return scope.child(node).declareAll(node.cases.flatMap(each => each.consequent))
    case 'ForStatement':
      return scope.child(node).declareAll(node.init ? [node.init] : [])
    case 'ForInStatement':
    case 'ForOfStatement':
      return scope.child(node).declareAll([node.left])
    case 'CatchClause': {
      const inner = scope.child(node)
      inner.declarePattern(node.param)
      return inner
    }
    case 'TSModuleDeclaration':
      return (node.kind !== 'global' && scope.bodyOf(node)) || scope
    default:
      return scope
  }
}
