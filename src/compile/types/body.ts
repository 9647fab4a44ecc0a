/** The public instance members of a class, interface or object type, as syntax. */
import type { Node } from 'oxc-parser'
import { remembered } from '../../metadata/remembered.js'
import { keyName, pathOf, type Signature } from '../source/syntax.js'

/** One written member. Overloads and a getter with its setter are several of one name. */
export type Written = { readonly key: Node; readonly name: string | undefined; readonly optional: boolean } & (
  | { readonly role: 'data' | 'setter'; readonly annotation: Node | null | undefined; readonly initial: Node | null }
  | { readonly role: 'getter' | 'overload' | 'implementation'; readonly signature: Signature }
)

interface Body {
  readonly members: ReadonlyMap<string | Node, readonly Written[]>
  readonly signatures: readonly Node[]
}

/** A generic type's body is read again for each use, and a library's may have thousands of overloads. */
const bodies = new WeakMap<readonly Node[], Body>()

export function bodyOf(nodes: readonly Node[]): Body {
  return remembered(bodies, nodes, readBody)
}

function readBody(nodes: readonly Node[]): Body {
  const members = new Map<string | Node, Written[]>()
  const computed = new Map<string, Node>()
  for (const written of nodes.flatMap(writtenIn)) {
    // The overloads of `[KEY]` are one member, whatever `KEY` turns out to be.
    const path = pathOf(written.key)?.join('.') ?? ''
    if (written.name === undefined && !computed.has(path)) computed.set(path, written.key)
    const key = written.name ?? (computed.get(path) as Node)
    members.set(key, [...(members.get(key) ?? []), written])
  }
  return { members, signatures: nodes.filter(node => !('key' in node)) }
}

function writtenIn(node: Node): Written[] {
  if (!('key' in node) || !('computed' in node)) return []
  if (node.type === 'MethodDefinition' && node.kind === 'constructor')
    return node.value.params.flatMap(parameterProperty)
  if (('static' in node && node.static) || node.key.type === 'PrivateIdentifier' || !isPublic(node)) return []
  const member = { key: node.key, name: memberName(node.key, node.computed), optional: !!node.optional }
  if (
    node.type === 'TSMethodSignature' ||
    node.type === 'MethodDefinition' ||
    node.type === 'TSAbstractMethodDefinition'
  ) {
    const signature = node.type === 'TSMethodSignature' ? node : node.value
    if (node.kind === 'set') {
      const [parameter] = signature.params
      const annotation = parameter && 'typeAnnotation' in parameter ? parameter.typeAnnotation : undefined
      return [{ ...member, role: 'setter', annotation, initial: null }]
    }
    const role = node.kind === 'get' ? 'getter' : 'body' in signature && signature.body ? 'implementation' : 'overload'
    return [{ ...member, role, signature }]
  }
  const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined
  return [{ ...member, role: 'data', annotation, initial: 'value' in node ? node.value : null }]
}

function parameterProperty(node: Node): Written[] {
  if (node.type !== 'TSParameterProperty' || !isPublic(node)) return []
  const { parameter } = node
  const [key, initial] = parameter.type === 'AssignmentPattern' ? [parameter.left, parameter.right] : [parameter, null]
  return [{ key, name: keyName(key), optional: !!key.optional, role: 'data', annotation: key.typeAnnotation, initial }]
}

function isPublic(node: Node): boolean {
  return !('accessibility' in node) || !node.accessibility || node.accessibility === 'public'
}

export function memberName(key: Node, computed: boolean): string | undefined {
  const path = computed ? pathOf(key) : undefined
  return path?.length === 2 && path[0] === 'Symbol' ? `@@${path[1]}` : keyName(key, computed)
}
