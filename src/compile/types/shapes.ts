import type { Class, Node } from 'oxc-parser'
import type { Member, Shape, Type } from '../../inject/metadata/model.js'
import { substitute } from '../../inject/metadata/substitute.js'
import type { Scope } from '../source/scope.js'
import { isClass, keyName, pathOf, type Signature } from '../source/syntax.js'
import { lazyMember, UNKNOWN, unreadable } from './basics.js'
import { membersOf, mergeShapes } from './operators.js'
import type { Reader } from './reader.js'

/** One written member. Overloads and a getter with its setter are several of one name. */
interface Written {
  readonly name: string | undefined
  readonly optional: boolean
  readonly role: 'data' | 'setter' | 'method' | 'implementation'
  /** A method's return type, or the type of anything else. */
  readonly read: () => Type
}

/** Reads the public instance members of classes, interfaces and object types. */
export class ShapeReader {
  constructor(private readonly reader: Reader) {}

  /** The members of the declarations that merge into one type, then those that they inherit. */
  ofDeclarations(nodes: readonly Node[], outer: Scope): Shape {
    const own: Shape[] = []
    const inherited: (Type | undefined)[] = []
    for (const node of nodes) {
      const scope = outer.generic(node)
      if (isClass(node)) {
        own.push(this.ofMembers(node.body.body, scope, node.id?.name))
        if (node.superClass) inherited.push(this.baseOf(node, scope))
      } else if (node.type === 'TSInterfaceDeclaration') {
        own.push(this.ofMembers(node.body.body, scope, node.id.name))
        inherited.push(
          ...node.extends.map(base => this.reader.reference(base.expression, base.typeArguments, scope, base)),
        )
      }
    }
    return mergeShapes([...own, ...inherited.map(base => base && membersOf(base))])
  }

  baseOf({ superClass, superTypeArguments }: Class, scope: Scope): Type | undefined {
    if (!superClass) return undefined
    const base = this.reader.instanceOf(superClass, superTypeArguments, scope)
    return base ?? unreadable(scope.file.excerpt(superClass), 'it is computed at run time')
  }

  ofMembers(nodes: readonly Node[], scope: Scope, owner?: string): Shape {
    const groups = new Map<string, Written[]>()
    const self = (): Shape => shape
    let open = nodes.some(node => node.type === 'TSIndexSignature')
    for (const written of nodes.flatMap(node => this.#written(node, scope, self))) {
      if (written.name === undefined) open = true
      else groups.set(written.name, [...(groups.get(written.name) ?? []), written])
    }
    const calls = nodes.filter(node => node.type === 'TSCallSignatureDeclaration')
    const shape: Shape = {
      members: [...groups].map(([name, group]) => memberOf(name, group, owner ? `${owner}['${name}']` : 'Function')),
      call: calls.length > 0 ? commonType(calls.map(call => this.returnType(call, scope))) : undefined,
      open,
    }
    return shape
  }

  returnType(signature: Signature, scope: Scope): Type {
    const type = signature.returnType
      ? this.reader.readWhole(signature.returnType.typeAnnotation, scope.generic(signature))
      : this.reader.inference.resultOf(signature, scope)
    // Its own type parameters are chosen at each call, so nothing is known of them.
    return substitute(type, new Map(signature.typeParameters?.params.map(({ name }) => [name.name, UNKNOWN])))
  }

  #written(node: Node, scope: Scope, self: () => Shape): Written[] {
    if (!('key' in node) || !('computed' in node)) return []
    if (node.type === 'MethodDefinition' && node.kind === 'constructor') {
      return node.value.params.flatMap(parameter => this.#parameterProperty(parameter, scope))
    }
    if (('static' in node && node.static) || node.key.type === 'PrivateIdentifier' || !isPublic(node)) return []
    const member = { name: memberName(node.key, node.computed), optional: !!node.optional }
    if (
      node.type === 'TSMethodSignature' ||
      node.type === 'MethodDefinition' ||
      node.type === 'TSAbstractMethodDefinition'
    ) {
      const signature = node.type === 'TSMethodSignature' ? node : node.value
      if (node.kind === 'set') {
        const [parameter] = signature.params
        const annotation = parameter && 'typeAnnotation' in parameter ? parameter.typeAnnotation : undefined
        return [{ ...member, role: 'setter', read: () => this.#dataType(annotation, null, scope) }]
      }
      const role = node.kind === 'get' ? 'data' : 'body' in signature && signature.body ? 'implementation' : 'method'
      return [{ ...member, role, read: () => this.returnType(signature, scope) }]
    }
    const annotation = 'typeAnnotation' in node ? node.typeAnnotation : undefined
    const initial = 'value' in node ? node.value : null
    return [{ ...member, role: 'data', read: () => this.#dataType(annotation, initial, scope, self()) }]
  }

  #parameterProperty(node: Node, scope: Scope): Written[] {
    if (node.type !== 'TSParameterProperty' || !isPublic(node)) return []
    const { parameter } = node
    const [target, initial] =
      parameter.type === 'AssignmentPattern' ? [parameter.left, parameter.right] : [parameter, null]
    const read = () => this.#dataType(target.typeAnnotation, initial, scope)
    return [{ name: keyName(target), optional: !!target.optional, role: 'data', read }]
  }

  #dataType(annotation: Node | null | undefined, initial: Node | null, scope: Scope, self?: Shape): Type {
    if (annotation) return this.reader.read(annotation, scope)
    return initial ? this.reader.inference.typeOfField(initial, scope, self) : UNKNOWN
  }
}

function memberOf(name: string, group: readonly Written[], text: string): Member {
  return lazyMember(name, !!group[0]?.optional, () => {
    const withRole = (role: Written['role']) => group.filter(each => each.role === role)
    const [data] = [...withRole('data'), ...withRole('setter')]
    if (data) return data.read()
    const overloads = withRole('method')
    return {
      kind: 'function',
      returns: commonType((overloads.length > 0 ? overloads : group).map(each => each.read())),
      text,
    }
  })
}

/** What to make up for overloads: it must not be wrong for the one that was called. */
export function commonType(types: readonly Type[]): Type {
  const [first = UNKNOWN] = types
  if (types.every(type => isAlike(type, first))) return first
  const awaited = types.flatMap(type => (type.kind === 'promise' ? [type.of] : []))
  return awaited.length === types.length ? { kind: 'promise', of: commonType(awaited) } : UNKNOWN
}

function isAlike(one: Type, other: Type): boolean {
  const byId = (name: string, value: unknown) => (name === 'declaration' ? (value as { id: string }).id : value)
  return one === other || JSON.stringify(one, byId) === JSON.stringify(other, byId)
}

function isPublic(node: Node): boolean {
  return !('accessibility' in node) || !node.accessibility || node.accessibility === 'public'
}

export function memberName(key: Node, computed: boolean): string | undefined {
  const path = computed ? pathOf(key) : undefined
  return path?.length === 2 && path[0] === 'Symbol' ? `@@${path[1]}` : keyName(key, computed)
}
