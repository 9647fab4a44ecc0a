/** Reads a member of a value. The project's own classes and interfaces are looked into, so that methods stay callable. */

import type { Node } from 'oxc-parser'
import type { DeclaredType } from '../../metadata/model.js'
import type { Scope } from '../source/scope.js'
import { annotationOf, isClass, keyName, type Signature } from '../source/syntax.js'
import type { Declared } from '../types/declared.js'
import { indexInto } from '../types/operators.js'
import type { Reader } from '../types/reader.js'
import type { Calls } from './calls.js'
import { type Evaluating, filled, frameIn, topFrame } from './context.js'
import { readProperty } from './objects.js'
import { type ClassValue, type Context, typed, UNKNOWN_VALUE, type Value, widened } from './values.js'

export class Members {
  constructor(
    private readonly reader: Reader,
    private readonly evaluator: Evaluating,
    private readonly calls: Calls,
  ) {}

  of(holder: Value, name: string): Value {
    return this.reader.nested(() => this.#of(holder, name)) ?? UNKNOWN_VALUE
  }

  #of(holder: Value, name: string): Value | undefined {
    switch (holder.is) {
      case 'nullable':
        return { is: 'nullable', of: this.of(holder.of, name) }
      case 'object': {
        const found = holder.properties.get(name)
        return found && readProperty(found)
      }
      case 'class':
        return this.#ofClass(holder, name)
      case 'type': {
        const { type } = holder
        const written = type.kind === 'declared' ? this.#ofDeclared(type, name, holder) : undefined
        return written ?? typed(indexInto(type, { kind: 'literal', value: name }))
      }
      default:
        return undefined
    }
  }

  #ofDeclared({ declaration, args }: DeclaredType, name: string, self: Value): Value | undefined {
    const { origin, scope, binding, classNode, typeParameters } = declaration as Declared
    if (origin !== 'project' || !scope) return undefined
    const typeArguments = typeParameters.map((each, index) => [each, () => typed(args[index])] as const)
    const frame = frameIn(topFrame(), typeArguments, () => self)
    if (classNode)
      return this.#ofClass({ is: 'class', side: 'instance', node: classNode, context: { scope, frame } }, name)
    const [only, ...merged] = binding?.types ?? []
    if (!only || merged.length > 0) return undefined
    return this.#among(membersWrittenIn(only), name, { scope: scope.generic(only), frame })
  }

  #ofClass(holder: ClassValue, name: string): Value | undefined {
    const { node, side } = holder
    const frame = frameIn(holder.context.frame, [], () => holder)
    const context = { scope: holder.context.scope.generic(node), frame }
    const members = node.body.body.filter(each => ('static' in each && each.static) === (side === 'static'))
    const own = this.#among(members.flatMap(withParameterProperties), name, context)
    if (own || !node.superClass) return own
    if (side === 'static') return this.of(this.evaluator.evaluate(node.superClass, holder.context), name)
    return this.of(this.#baseOf(holder, context.scope), name)
  }

  #baseOf({ node, context }: ClassValue, scope: Scope): Value {
    const base = this.reader.shapes.baseOf(node, scope)
    return base?.kind === 'declared' ? typed(filled(base, context.frame)) : UNKNOWN_VALUE
  }

  #among(members: readonly Node[], name: string, context: Context): Value | undefined {
    const named = members.filter(each => nameOf(each) === name && !('kind' in each && each.kind === 'set'))
    const [first] = named
    if (!first) return undefined
    const value = this.#written(first, named, context)
    return 'optional' in first && first.optional ? { is: 'nullable', of: value } : value
  }

  #written(first: Node, all: readonly Node[], context: Context): Value {
    const signatures = all.flatMap(each => signatureOf(each) ?? [])
    if (signatures.length > 0) {
      const overloads = signatures.filter(each => !('body' in each && each.body))
      const method = this.calls.functionOf(overloads.length > 0 ? overloads : signatures, context)
      const isGetter = 'kind' in first && first.kind === 'get'
      return isGetter ? this.calls.call(method, { self: context.frame.self() }) : method
    }
    const annotation = annotationOf(first)
    if (annotation) return this.evaluator.annotated(annotation, context)
    const initial = first.type === 'PropertyDefinition' ? first.value : null
    return initial ? widened(this.evaluator.evaluate(initial, context)) : UNKNOWN_VALUE
  }
}

function membersWrittenIn(node: Node): readonly Node[] {
  if (isClass(node) || node.type === 'TSInterfaceDeclaration') return node.body.body
  const aliased = node.type === 'TSTypeAliasDeclaration' ? node.typeAnnotation : undefined
  return aliased?.type === 'TSTypeLiteral' ? aliased.members : []
}

function withParameterProperties(member: Node): readonly Node[] {
  if (member.type !== 'MethodDefinition' || member.kind !== 'constructor') return [member]
  return member.value.params.flatMap(each => (each.type === 'TSParameterProperty' ? each.parameter : []))
}

function signatureOf(member: Node): Signature | undefined {
  if (member.type === 'TSMethodSignature') return member
  return member.type === 'MethodDefinition' || member.type === 'TSAbstractMethodDefinition' ? member.value : undefined
}

function nameOf(member: Node): string | undefined {
  if (member.type === 'AssignmentPattern') return keyName(member.left)
  return 'key' in member && 'computed' in member ? propertyName(member.key, member.computed) : keyName(member)
}

export function propertyName(key: Node, computed: boolean): string | undefined {
  return key.type === 'PrivateIdentifier' ? `#${key.name}` : keyName(key, computed)
}
