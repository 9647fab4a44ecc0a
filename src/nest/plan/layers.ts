/** A planned object may be wrapped in layers: a spy innermost, then decorators and interceptors. */
import { chainOf, isLink, type Node } from '../../inject/plan/node.js'

/** A node, the layers inside it, and last the node that makes the object. */
export function layersOf(node: Node): Node[] {
  return chainOf(node, each => each.isWrapper || isLink(each))
}

export function spyIn(node: Node): Node | undefined {
  return layersOf(node).find(each => each.provider.kind === 'spy')
}

/** Whether a constructor or factory of the user's makes the object, as opposed to its being a mock or a given value. */
export function isMadeByCode(node: Node): boolean {
  return layersOf(node).some(({ provider }) => provider.kind === 'constructor' || provider.kind === 'factory')
}

export function isDecorated(node: Node): boolean {
  return layersOf(node).some(each => each.isWrapper && each.provider.kind !== 'spy')
}
