import type { Node, TSTypeParameterInstantiation, TSTypeReference } from 'oxc-parser'
import { isClassKind, type PrimitiveName, type Type } from '../../metadata/model.js'
import { Inference } from '../infer/inference.js'
import { AmbientDeclarations } from '../link/ambient.js'
import type { Linker, Target } from '../link/linker.js'
import { type Scope, scopeOf } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import { literalOf, pathOf, unwrap } from '../source/syntax.js'
import { INFER } from './assignability.js'
import { bounded, primitive, unionOf, unreadable } from './basics.js'
import { ComputedTypes } from './computed-types.js'
import { Declarations } from './declarations.js'
import type { Declared, ThisType } from './declared.js'
import { ForeignTypes } from './foreign.js'
import { applyUtility, indexInto, intersect, keysOf, restOf } from './operators.js'
import { outlineOf } from './outline.js'
import { ParameterReader } from './parameters.js'
import type { Reader } from './reader.js'
import { ShapeReader } from './shapes.js'

const KEYWORD = /^TS(String|Number|Boolean|BigInt|Symbol|Undefined|Null|Void|Never|Any|Unknown|Object)Keyword$/
const DEEPEST_NESTING = 150
const COMPUTED = 'only the type checker can work it out; give it a name with a type alias'

/** Turns type syntax into the model's types, for one compilation. */
export class TypeReader implements Reader {
  readonly shapes: ShapeReader = new ShapeReader(this)
  readonly declarations: Declarations = new Declarations(this)
  readonly inference: Inference = new Inference(this)
  readonly parameters: ParameterReader
  readonly ambient: AmbientDeclarations
  readonly #foreign: ForeignTypes
  readonly #computed: ComputedTypes = new ComputedTypes(this)
  #nesting = 0

  constructor(
    private readonly main: SourceFile,
    readonly linker: Linker,
    valueLinker: Linker,
  ) {
    this.parameters = new ParameterReader(this, valueLinker)
    this.ambient = new AmbientDeclarations(linker)
    this.#foreign = new ForeignTypes(this.ambient, this.declarations)
  }

  /** A type that is to be written out: complete, and of bounded size. */
  readWhole(node: Node, scope: Scope): Type {
    const type = this.read(node, scope)
    return bounded(type) ?? bounded(outlineOf(type, 'key')) ?? unreadable(scope.file.excerpt(node), 'it is too large')
  }

  read(node: Node, scope: Scope): Type {
    return this.nested(() => this.#read(unwrap(node), scope)) ?? unreadable(scope.file.excerpt(node), COMPUTED)
  }

  global(name: string): Type {
    return this.#foreign.global([name], [])
  }

  /** Runs a step that may lead to further ones, unless too many are under way. */
  nested<T>(step: () => T): T | undefined {
    if (this.#nesting >= DEEPEST_NESTING) return undefined
    this.#nesting++
    const result = step()
    this.#nesting--
    return result
  }

  /** A reference to a named type: in an annotation, or after an interface's `extends` or `implements`. */
  reference(
    name: Node,
    typeArguments: TSTypeParameterInstantiation | null | undefined,
    scope: Scope,
    whole = name,
  ): Type {
    const path = pathOf(name)
    if (!path) return unreadable(scope.file.excerpt(whole), COMPUTED)
    const target = this.linker.resolve(path, scope, 'type')
    return this.#spelled(this.#named(target, typeArguments, scope, whole), target, path, scope)
  }

  /** The instances of the class that an expression names, if it names one. */
  instanceOf(
    expression: Node,
    typeArguments: TSTypeParameterInstantiation | null | undefined,
    scope: Scope,
  ): Type | undefined {
    const path = pathOf(unwrap(expression))
    if (!path) return undefined
    const target = this.linker.resolve(path, scope, 'value')
    const args = this.#arguments(typeArguments, scope)
    let type: Type | undefined
    if (target.kind === 'global') type = this.#foreign.global(target.path, args)
    else if (target.kind === 'external') type = this.#foreign.external(target.route, args)
    else if (target.kind === 'binding' && target.rest.length === 0) type = this.declarations.instanceOf(target, args)
    return type && this.#spelled(type, target, path, scope)
  }

  #read(node: Node, scope: Scope): Type | undefined {
    const read = (each: Node) => this.read(each, scope)
    switch (node.type) {
      case 'TSTypeReference':
        return this.reference(node.typeName, node.typeArguments, scope, node)
      case 'TSImportType': {
        const path = (node.qualifier && pathOf(node.qualifier)) ?? []
        return this.#named(
          this.linker.resolveImport(node.source.value, path, scope.file),
          node.typeArguments,
          scope,
          node,
        )
      }
      case 'TSTypeQuery':
        return this.#typeOfValue(node.exprName, scope, node)
      case 'TSLiteralType': {
        const value = literalOf(node.literal)
        if (value !== undefined) return { kind: 'literal', value }
        return primitive(node.literal.type === 'TemplateLiteral' ? 'string' : 'bigint')
      }
      case 'TSTemplateLiteralType':
        return primitive('string')
      case 'TSTypePredicate':
        return primitive(node.asserts ? 'void' : 'boolean')
      case 'TSThisType':
        return { kind: 'this', of: scope.lookup('this', 'type')?.argument } as ThisType
      case 'TSConditionalType':
      case 'TSMappedType':
        return this.#computed.read(node, scope)
      case 'TSInferType':
        return { kind: 'parameter', name: INFER + node.typeParameter.name.name }
      case 'TSUnionType':
        return unionOf(node.types.map(read))
      case 'TSIntersectionType':
        return this.#intersection(node.types.map(read), scope.file.excerpt(node))
      case 'TSArrayType':
        return { kind: 'array', of: read(node.elementType) }
      case 'TSTupleType':
        return { kind: 'tuple', of: node.elementTypes.map(read) }
      case 'TSNamedTupleMember':
        return read(node.elementType)
      case 'TSTypeAnnotation':
      case 'TSOptionalType':
        return read(node.typeAnnotation)
      case 'TSRestType':
        return restOf(read(node.typeAnnotation))
      case 'TSTypeOperator':
        if (node.operator === 'unique') return primitive('symbol')
        return node.operator === 'keyof' ? keysOf(read(node.typeAnnotation)) : read(node.typeAnnotation)
      case 'TSIndexedAccessType': {
        const [subject, index] = [read(node.objectType), read(node.indexType)]
        const isOpen = subject.kind === 'parameter' && scope.file.isInPackage
        return indexInto((isOpen && this.declarations.defaultOf(subject.name, scope)) || subject, index)
      }
      case 'TSFunctionType':
      case 'TSConstructorType':
        return this.shapes.functionType([node], scope, scope.file.excerpt(node))
      case 'TSTypeLiteral':
        return { kind: 'object', shape: this.shapes.ofMembers(node.members, scope), text: scope.file.excerpt(node) }
      default: {
        const keyword = KEYWORD.exec(node.type)?.[1]
        return keyword ? primitive(keyword.toLowerCase() as PrimitiveName) : undefined
      }
    }
  }

  #arguments(typeArguments: TSTypeParameterInstantiation | null | undefined, scope: Scope): Type[] {
    return typeArguments?.params.map(each => this.read(each, scope)) ?? []
  }

  #named(target: Target, typeArguments: TSTypeReference['typeArguments'] | undefined, scope: Scope, whole: Node): Type {
    const args = this.#arguments(typeArguments, scope)
    const text = () => scope.file.excerpt(whole)
    switch (target.kind) {
      case 'binding':
        return this.declarations.typeOf(target, args) ?? unreadable(text(), 'it does not name a type that can be read')
      case 'external':
        return this.#foreign.external(target.route, args)
      case 'global': {
        const name = target.path.join('.')
        const written = typeArguments?.params[0]
        const ofValue = written && args[0] && this.#utilityOfValue(name, unwrap(written), args[0], scope)
        return ofValue ?? applyUtility(name, args, text()) ?? this.#foreign.global(target.path, args, scope)
      }
      default:
        return unreadable(text(), target.kind === 'missing' ? target.reason : 'it names a module')
    }
  }

  /** The utility types that lead to a class or a function, rather than only to another type. */
  #utilityOfValue(name: string, written: Node, subject: Type, scope: Scope): Type | undefined {
    if (name === 'Awaited') return this.inference.awaitedResult(subject)
    if (written.type !== 'TSTypeQuery') return undefined
    if (name === 'InstanceType') return this.instanceOf(written.exprName, written.typeArguments, scope)
    const target = name === 'ReturnType' ? this.#valueNamed(written.exprName, scope) : undefined
    return target && this.inference.returnTypeOf(target, this.#arguments(written.typeArguments, scope))
  }

  #valueNamed(name: Node, scope: Scope): Target | undefined {
    const path = pathOf(name)
    return name.type === 'TSImportType'
      ? this.linker.resolveImport(name.source.value, (name.qualifier && pathOf(name.qualifier)) ?? [], scope.file)
      : path && this.linker.resolve(path, scope, 'value')
  }

  #intersection(parts: readonly Type[], text: string): Type {
    return intersect(parts, text) ?? this.#foreign.global(['Intersection'], parts)
  }

  /** `typeof x` is known by the value that it names. */
  #typeOfValue(name: Node, scope: Scope, whole: Node): Type {
    const target = this.#valueNamed(name, scope)
    const text = scope.file.excerpt(whole)
    if (!target || target.kind === 'missing') return unreadable(text, target?.reason ?? COMPUTED)
    return { kind: 'declared', declaration: this.declarations.ofValue(target, text), args: [] }
  }

  /** Notes how the compiled file names a class, as it may hold the class as a value under that name. */
  #spelled(type: Type, target: Target, path: readonly string[], scope: Scope): Type {
    if (scope.file !== this.main || type.kind !== 'declared' || !isClassKind(type.declaration)) return type
    const declared = type.declaration as Declared
    const isDirect = target.kind === 'external' || (target.kind === 'binding' && target.binding === declared.binding)
    if (isDirect && scope.lookup(path[0] ?? '', 'any')?.scope === scopeOf(this.main)) declared.spellings.push(path)
    return type
  }
}
