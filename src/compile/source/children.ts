import { type Node, visitorKeys } from 'oxc-parser'
import { isFunction } from './syntax.js'

/** The nodes directly inside a node. The names of properties and labels are left out, as they are not variables. */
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
  // In `method(@Inject(PORT) port)`, the decorator is a child of the name `port`. The survey does not look inside a
  // name, but the decorator runs, so it is listed as a child of the function too.
  return isFunction(node)
    ? [...children, ...node.params.flatMap(each => (each.type === 'Identifier' && each.decorators) || [])]
    : children
}
