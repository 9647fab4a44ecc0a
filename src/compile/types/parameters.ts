import type { Class, Decorator, MethodDefinition, Node } from 'oxc-parser'
import type { DecoratorUse, Parameter, Type } from '../../metadata/model.js'
import { argumentsOf, substitute } from '../../metadata/substitute.js'
import type { Linker } from '../link/linker.js'
import { isInPackage, packageName } from '../source/paths.js'
import type { Scope } from '../source/scope.js'
import { keyName, pathOf, stringOf, unwrap } from '../source/syntax.js'
import type { Declared } from './declared.js'
import type { Reader } from './reader.js'

const FIELD_MARKERS = ['Injected', 'Config', 'ConfigGroup']

/** Reads injection points: parameters, fields and their decorators. */
export class ParameterReader {
  constructor(
    private readonly reader: Reader,
    private readonly valueLinker: Linker,
  ) {}

  list(nodes: readonly Node[], scope: Scope): Parameter[] {
    return nodes.filter(node => keyName(node) !== 'this').map(node => this.#parameter(node, scope))
  }

  /**
   * The constructor parameters of a class that injig has only the types of, such as a class in a `.d.ts` file.
   * Undefined if the constructor is private, or has overloads, which leave open which parameters are meant.
   */
  ofDeclaredClass({ classNode, scope: outer }: Declared): Parameter[] | undefined {
    if (!classNode || !outer) return undefined
    const scope = outer.generic(classNode)
    const [only, ...overloads] = constructorsOf(classNode)
    if (only)
      return overloads.length > 0 || only.accessibility === 'private' ? undefined : this.list(only.value.params, scope)
    const base = this.reader.baseOf(classNode, scope)
    if (base?.kind !== 'declared') return undefined
    const inherited = this.reader.nested(() => this.ofDeclaredClass(base.declaration as Declared))
    return inherited?.map(each => ({ ...each, type: each.type && substitute(each.type, argumentsOf(base)) }))
  }

  fields(node: Class, scope: Scope): Parameter[] {
    return node.body.body.flatMap(field => {
      if ((field.type !== 'PropertyDefinition' && field.type !== 'AccessorProperty') || field.static) return []
      const name = keyName(field.key, field.computed)
      const type = field.typeAnnotation ? this.reader.readWhole(field.typeAnnotation.typeAnnotation, scope) : undefined
      if (name === undefined || (field.decorators.length === 0 && !(type && isMarked(type)))) return []
      const decorators = this.decorators(field.decorators, scope)
      const at = scope.file.placeOf(field.key)
      return [{ name, type, optional: !!field.optional, hasDefault: !!field.value, rest: false, decorators, at }]
    })
  }

  decorators(nodes: readonly Decorator[] | undefined, scope: Scope): DecoratorUse[] {
    return (nodes ?? []).map(decorator => {
      const node = unwrap(decorator.expression)
      const [callee, written] = node.type === 'CallExpression' ? [unwrap(node.callee), node.arguments] : [node, []]
      const args = written.map(argument => stringOf(argument) ?? scope.file.excerpt(argument))
      const path = pathOf(callee)
      const target = path && this.valueLinker.resolve(path, scope, 'value')
      const route = target && 'route' in target ? target.route : undefined
      if (route && (target?.kind === 'external' || isInPackage(route.code ?? ''))) {
        return { name: route.path.at(-1) ?? 'default', from: packageName(route.specifier), args }
      }
      const declared = target?.kind === 'binding' ? (target.rest.at(-1) ?? target.binding.name) : undefined
      return { name: declared ?? path?.at(-1) ?? scope.file.excerpt(callee), args }
    })
  }

  #parameter(node: Node, scope: Scope): Parameter {
    const written = node.type === 'TSParameterProperty' ? node.parameter : node
    const pattern = written.type === 'AssignmentPattern' ? written.left : written
    const annotation = 'typeAnnotation' in pattern ? pattern.typeAnnotation : undefined
    return {
      name: keyName(pattern.type === 'RestElement' ? pattern.argument : pattern),
      type:
        annotation?.type === 'TSTypeAnnotation' ? this.reader.readWhole(annotation.typeAnnotation, scope) : undefined,
      optional: 'optional' in pattern && !!pattern.optional,
      hasDefault: written.type === 'AssignmentPattern',
      rest: written.type === 'RestElement',
      decorators: this.decorators('decorators' in node ? node.decorators : undefined, scope),
      at: scope.file.placeOf(pattern),
    }
  }
}

export function constructorsOf(node: Class): MethodDefinition[] {
  return node.body.body.filter(
    (member): member is MethodDefinition => member.type === 'MethodDefinition' && member.kind === 'constructor',
  )
}

function isMarked(type: Type): boolean {
  return type.kind === 'union' ? type.of.some(isMarked) : type.kind === 'marker' && FIELD_MARKERS.includes(type.marker)
}
