import type { Class, Node } from 'oxc-parser'
import type { Member, Shape, Type } from '../../metadata/model.js'
import { mergeShapes } from '../../metadata/shapes.js'
import { isPrimitiveNamed } from '../../metadata/substitute.js'
import type { Binding, Scope } from '../source/scope.js'
import { isClass, keyName, pathOf, stringOf, unwrap } from '../source/syntax.js'
import { lazyMember, UNKNOWN, unreadable } from './basics.js'
import { bodyOf, type Written } from './body.js'
import type { Declared, WrittenMember } from './declared.js'
import { meaningOf, membersOf } from './meaning.js'
import { SignatureReader } from './signatures.js'

/** An interface that extends `any` takes any key. */
function membersOfBase(base: Type, self: Type): Shape | undefined {
  const meant = meaningOf(base)
  return isPrimitiveNamed(meant, 'any') ? { members: [], index: meant, open: true } : membersOf(base, self)
}

/** Reads the public instance members of classes, interfaces and object types. */
export class ShapeReader extends SignatureReader {
  /** The members of the declarations that merge into one type, then those that they inherit. */
  ofDeclarations(parts: readonly Pick<Binding, 'types' | 'scope'>[], args: readonly Type[], self: Type): Shape {
    const own: Shape[] = []
    const inherited: (Type | undefined)[] = []
    for (const { types, scope: outer } of parts) {
      for (const node of types) {
        const scope = outer.generic(node, args).with(node, [['this', self]])
        if (isClass(node)) {
          own.push(this.ofMembers(node.body.body, scope, node.id?.name))
          if (node.superClass) inherited.push(this.#inheritedBy(node, scope))
        } else if (node.type === 'TSInterfaceDeclaration') {
          own.push(this.ofMembers(node.body.body, scope, node.id.name))
          inherited.push(
            ...node.extends.map(base => this.reader.reference(base.expression, base.typeArguments, scope, base)),
          )
        }
      }
    }
    return mergeShapes([...own, ...inherited.map(base => base && membersOfBase(base, self))])
  }

  /** The static members of a class, inherited ones included. */
  staticsOf({ classNode, scope }: Declared): Shape | undefined {
    if (!classNode || !scope) return undefined
    const statics = classNode.body.body.flatMap(node =>
      'static' in node && node.static ? [{ ...node, static: false }] : [],
    )
    const base = this.baseOf(classNode, scope.generic(classNode))
    const inherited =
      base?.kind === 'declared' ? this.reader.nested(() => this.staticsOf(base.declaration as Declared)) : undefined
    // Open, as a namespace or an assignment may add more.
    return mergeShapes([{ ...this.ofMembers(statics, scope), open: true }, inherited])
  }

  baseOf({ superClass, superTypeArguments }: Class, scope: Scope): Type | undefined {
    if (!superClass) return undefined
    const base = this.reader.instanceOf(superClass, superTypeArguments, scope)
    return base ?? unreadable(scope.file.excerpt(superClass), 'it is computed at run time')
  }

  /** A class that is made at run time usually has a type of the same name for its instances. */
  #inheritedBy(node: Class, scope: Scope): Type | undefined {
    const base = this.baseOf(node, scope)
    if (base?.kind !== 'unreadable' || !node.superClass) return base
    return this.reader.reference(node.superClass, node.superTypeArguments, scope)
  }

  ofMembers(all: readonly Node[], scope: Scope, owner?: string): Shape {
    const body = bodyOf(all)
    const nodes = body.signatures
    const index = this.#indexType(nodes, scope)
    let open = index !== undefined
    const members: Member[] = []
    for (const [key, group] of body.members) {
      const name = typeof key === 'string' ? key : this.#constantKey(key, scope)
      if (name === undefined) open = true
      else members.push(this.#member(name, group, scope, owner))
    }
    const [call, construct] = ['TSCallSignatureDeclaration', 'TSConstructSignatureDeclaration'].map(type => {
      const signatures = nodes.filter(node => node.type === type)
      return signatures.length > 0 ? this.functionType(signatures, scope, 'Function') : undefined
    })
    return {
      members,
      call: call?.returns,
      overloads: call?.overloads,
      construct: construct?.returns,
      index,
      open,
    }
  }

  #indexType(nodes: readonly Node[], scope: Scope): Type | undefined {
    for (const node of nodes) {
      if (node.type !== 'TSIndexSignature' || node.static) continue
      const key = node.parameters[0] && this.reader.read(node.parameters[0].typeAnnotation, scope)
      if (key && !isPrimitiveNamed(key, 'symbol')) return this.reader.read(node.typeAnnotation, scope)
    }
    return undefined
  }

  #member(name: string, group: readonly Written[], scope: Scope, owner: string | undefined): WrittenMember {
    const role = group[0]?.role
    const member = lazyMember(name, !!group[0]?.optional, () => {
      const data =
        group.find(each => each.role === 'data' || each.role === 'getter') ?? group.find(each => each.role === 'setter')
      if (data)
        return 'signature' in data
          ? this.returnType(data.signature, scope)
          : this.#dataType(data.annotation, data.initial, scope)
      const overloads = group.filter(each => each.role === 'overload')
      const signatures = (overloads.length > 0 ? overloads : group).flatMap(each =>
        'signature' in each ? [each.signature] : [],
      )
      return this.functionType(signatures, scope, owner ? `${owner}['${name}']` : 'Function', name === 'then')
    })
    return Object.assign(member, { isMethod: role === 'overload' || role === 'implementation' })
  }

  /** `[KEY]`. A symbol is known by its description, so that no file is loaded for it; a declared one's is taken to be its name. */
  #constantKey(key: Node, scope: Scope): string | undefined {
    const path = pathOf(key)
    const target = path && this.reader.linker.resolve(path, scope, 'value')
    if (target?.kind !== 'binding') return undefined
    const { binding, rest } = target
    if (rest.length > 0) {
      const member = this.reader.reference(key, undefined, scope)
      return member.kind === 'literal'
        ? String(member.value)
        : binding.scope.file.isDeclaration
          ? `@@(${rest.at(-1)})`
          : undefined
    }
    const value = binding.value?.node
    if (!value) return binding.scope.file.isDeclaration ? `@@(${binding.name})` : undefined
    if (value.type !== 'CallExpression') return keyName(value, true)
    const [written] = value.arguments
    const description = written ? stringOf(unwrap(written)) : ''
    return pathOf(value.callee)?.[0] === 'Symbol' && description !== undefined ? `@@(${description})` : undefined
  }

  #dataType(annotation: Node | null | undefined, initial: Node | null, scope: Scope): Type {
    if (annotation) return this.reader.read(annotation, scope)
    return initial ? this.reader.inference.typeOfField(initial, scope) : UNKNOWN
  }
}
