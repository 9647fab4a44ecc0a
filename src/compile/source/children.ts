import { type Node, visitorKeys } from 'oxc-parser'
import { isFunction } from './syntax.js'

/** The nodes directly inside a node, but for the names of properties and labels. */
export function childrenOf(node: Node): Node[] {
  const children: Node[] = []
  const fields = node as unknown as Record<string, Node | (Node | null)[] | null | undefined>
  for (const key of visitorKeys[node.type] ?? []) {
    const isName = key === 'label' || ((key === 'key' || key === 'property') && !fields.computed)
    const child = isName ? undefined : fields[key]
    if (Array.isArray(child)) {
      for (const each of child) if (each) children.push(each)
    } else if (child) children.push(child)
  }
  // A parameter's own name is passed over as a path, but its decorators run.
  return isFunction(node)
    ? [...children, ...node.params.flatMap(each => (each.type === 'Identifier' && each.decorators) || [])]
    : children
}
