import type { Class, Node, TSIntersectionType } from 'oxc-parser'
import { isClassKind, type PrimitiveName, type Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import { addsNothing, isPrimitiveNamed, unaliased } from '../../metadata/substitute.js'
import type { Linker, Target } from '../link/linker.js'
import { type Binding, type Scope, scopeOf } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'
import { literalOf, pathOf, unwrap } from '../source/syntax.js'
import { bounded, openObject, partsOf, primitive, UNKNOWN, UNRESOLVED, unionOf, unreadable } from './basics.js'
import { Declarations } from './declarations.js'
import type { Declared, Use } from './declared.js'
import { externalType, globalType } from './foreign.js'
import { sharedIdOf } from './ids.js'
import { ParameterReader } from './parameters.js'
import { completedByChecker, placeOf, questionAt } from './questions.js'
import type { Reader, TypeArguments } from './reader.js'
import { awaitedResultOf, resultOf } from './results.js'

const KEYWORD = /^TS(String|Number|Boolean|BigInt|Symbol|Undefined|Null|Void|Never|Any|Unknown|Object)Keyword$/
const DEEPEST_NESTING = 150

/**
 * Turns a written type into its key, from the syntax alone. It never works out what a type holds, such as its members:
 * for that it attaches a `Question`, which the checker answers later.
 */
export class TypeReader implements Reader {
  readonly declarations: Declarations = new Declarations(this)
  readonly parameters: ParameterReader
  /**
   * For each class's id, the names by which the file being compiled refers to that class, such as `Till` or
   * `shop.Till`.
   */
  readonly spellings = new Map<string, string[]>()
  #nesting = 0

  constructor(
    readonly linker: Linker,
    valueLinker: Linker,
    private readonly main?: SourceFile,
  ) {
    this.parameters = new ParameterReader(this, valueLinker)
  }

  /**
   * Like `read`, for a type that goes into the compiled output. A type that is too large for that becomes unreadable.
   */
  readWhole(node: Node, scope: Scope): Type {
    return bounded(this.read(node, scope)) ?? unreadable(scope.file.excerpt(node), 'it is too large')
  }

  read(written: Node, scope: Scope): Type {
    const node = unwrap(written)
    const type = this.nested(() => this.#read(node, scope))
    if (type) return type.kind === 'declared' ? withQuestion(type as Use, node, scope) : type
    return completedByChecker(unreadable(scope.file.excerpt(node), UNRESOLVED), node, scope)
  }

  /**
   * Runs one step of a recursion. Past `DEEPEST_NESTING` it gives undefined, so aliases that form a cycle come to an
   * end.
   */
  nested<T>(step: () => T): T | undefined {
    if (this.#nesting >= DEEPEST_NESTING) return undefined
    this.#nesting++
    const result = step()
    this.#nesting--
    return result
  }

  /** A reference to a named type: in an annotation, or after `implements`. */
  reference(name: Node, typeArguments: TypeArguments, scope: Scope, whole: Node): Type | undefined {
    const path = pathOf(name)
    if (!path) return undefined
    const target = this.linker.resolve(path, scope, 'type')
    const type = this.#named(target, typeArguments, scope, whole)
    return type && this.#spelled(type, target, path, scope)
  }

  /** The instance type of the class that an expression names, as in `bind(Till)`. Undefined if it names no class. */
  instanceOf(expression: Node, typeArguments: TypeArguments, scope: Scope): Type | undefined {
    const path = pathOf(unwrap(expression))
    if (!path) return undefined
    const target = this.linker.resolve(path, scope, 'value')
    const args = this.#arguments(typeArguments, scope)
    let type: Type | undefined
    if (target.kind === 'global') type = globalType(target.path, args)
    else if (target.kind === 'external') type = externalType(target.route, args)
    else if (target.kind === 'binding' && target.rest.length === 0) type = this.declarations.instanceOf(target, args)
    if (type?.kind === 'declared') {
      const declaration = type.declaration as Declared
      const shared = declaration.homes && { key: `instances of ${declaration.id}`, homes: declaration.homes }
      declaration.question ??= { ...questionAt('instances', placeOf(expression, scope.file)), ...shared }
    }
    return type && this.#spelled(type, target, path, scope)
  }

  baseOf({ superClass, superTypeArguments }: Class, scope: Scope): Type | undefined {
    if (!superClass) return undefined
    const base = this.instanceOf(superClass, superTypeArguments, scope)
    return base ?? unreadable(scope.file.excerpt(superClass), 'it is computed at run time')
  }

  /** Undefined where the syntax does not show the key, as for a conditional type or `Deps['logger']`. */
  #read(node: Node, scope: Scope): Type | undefined {
    const read = (each: Node) => this.read(each, scope)
    switch (node.type) {
      case 'TSTypeReference':
        return this.reference(node.typeName, node.typeArguments, scope, node)
      case 'TSImportType':
        return this.#named(this.#targetOf(node, scope) as Target, node.typeArguments, scope, node)
      case 'TSTypeQuery':
        return this.#typeOfValue(node.exprName, scope, node)
      case 'TSLiteralType': {
        const value = literalOf(node.literal)
        return value === undefined ? undefined : { kind: 'literal', value }
      }
      case 'TSTypePredicate':
        return primitive(node.asserts ? 'void' : 'boolean')
      case 'TSThisType':
        return { kind: 'this' }
      case 'TSUnionType':
        return unionOf(node.types.map(read))
      case 'TSIntersectionType':
        return this.#intersection(node, scope)
      case 'TSArrayType':
        return { kind: 'array', of: read(node.elementType) }
      case 'TSTupleType':
        // Only the checker knows which elements a spread adds, as in `[string, ...Rest]`.
        return node.elementTypes.some(each => each.type === 'TSRestType')
          ? undefined
          : { kind: 'tuple', of: node.elementTypes.map(read) }
      case 'TSNamedTupleMember':
        return read(node.elementType)
      case 'TSTypeAnnotation':
      case 'TSOptionalType':
        return read(node.typeAnnotation)
      case 'TSTypeOperator':
        if (node.operator === 'unique') return primitive('symbol')
        return node.operator === 'keyof' ? undefined : read(node.typeAnnotation)
      case 'TSFunctionType':
      case 'TSConstructorType':
        return completedByChecker({ kind: 'function', returns: UNKNOWN, text: scope.file.excerpt(node) }, node, scope)
      case 'TSTypeLiteral':
        if (node.members.length === 0) return { kind: 'object', shape: { members: [], open: false }, text: '{}' }
        return completedByChecker(openObject(scope.file.excerpt(node)), node, scope)
      default: {
        const keyword = KEYWORD.exec(node.type)?.[1]
        return keyword ? primitive(keyword.toLowerCase() as PrimitiveName) : undefined
      }
    }
  }

  #arguments(typeArguments: TypeArguments, scope: Scope): Type[] {
    return typeArguments?.params.map(each => this.read(each, scope)) ?? []
  }

  #named(target: Target, typeArguments: TypeArguments, scope: Scope, whole: Node): Type | undefined {
    const args = this.#arguments(typeArguments, scope)
    switch (target.kind) {
      case 'binding':
        return asWritten(this.declarations.typeOf(target, args), target.binding, whole, scope)
      case 'external':
        return externalType(target.route, args)
      case 'global': {
        const [written, subject] = [typeArguments?.params[0], args[0]]
        const utility =
          written && subject && this.#utility(target.path.join('.'), unwrap(written), subject, scope, whole)
        return utility ?? globalType(target.path, args)
      }
      default: {
        // The linker found no type of this name. The checker still may, in a `declare module` block of another file.
        const reason = target.kind === 'missing' ? target.reason : 'it names a module'
        return completedByChecker(unreadable(scope.file.excerpt(whole), reason), whole, scope)
      }
    }
  }

  /**
   * Reads the utility types whose key comes from their first argument: `Readonly<Till>` is the key `Till`. `written` is
   * that argument's syntax, and `subject` is its type. Undefined for any other global.
   */
  #utility(name: string, written: Node, subject: Type, scope: Scope, whole: Node): Type | undefined {
    switch (name) {
      case 'Readonly':
      case 'NoInfer':
        return subject
      case 'NonNullable':
        return subject.kind === 'unreadable' ? completedByChecker(subject, whole, scope) : withoutAbsent(subject)
      case 'Awaited':
        return subject.kind === 'promise' ? subject.of : awaitedResultOf(subject)
      case 'Pick':
      case 'Omit':
      case 'Partial':
      case 'Required': {
        const picked = subject.kind === 'object' ? subject.picked : subject
        return completedByChecker({ ...openObject(scope.file.excerpt(whole)), picked }, whole, scope)
      }
      case 'InstanceType':
        return written.type === 'TSTypeQuery'
          ? this.instanceOf(written.exprName, written.typeArguments, scope)
          : undefined
      case 'ReturnType': {
        if (written.type !== 'TSTypeQuery') return undefined
        const target = this.#targetOf(written.exprName, scope)
        return target?.kind === 'binding' ? resultOf(target, written, scope, this) : undefined
      }
      default:
        return undefined
    }
  }

  /** What `import('./shop').Till` or the value `shop.open` leads to. */
  #targetOf(name: Node, scope: Scope): Target | undefined {
    const path = pathOf(name)
    return name.type === 'TSImportType'
      ? this.linker.resolveImport(name.source.value, (name.qualifier && pathOf(name.qualifier)) ?? [], scope.file)
      : path && this.linker.resolve(path, scope, 'value')
  }

  #intersection(node: TSIntersectionType, scope: Scope): Type {
    const written = node.types.map(each => this.read(each, scope))
    const marked = written.find(part => part.kind === 'marker' || part.kind === 'runner-argument')
    const parts = written
      .flatMap(part => (part.kind === 'object' && part.parts) || [part])
      .filter(part => !addsNothing(part))
    if (marked || parts.length <= 1) return marked ?? parts[0] ?? (written[0] as Type)
    return completedByChecker({ ...openObject(scope.file.excerpt(node)), parts }, node, scope)
  }

  /** `typeof config` is a key of its own, whose id comes from the declaration of the value `config`. */
  #typeOfValue(name: Node, scope: Scope, whole: Node): Type | undefined {
    const target = this.#targetOf(name, scope)
    const text = scope.file.excerpt(whole)
    if (target?.kind === 'missing') return completedByChecker(unreadable(text, target.reason), whole, scope)
    return target && { kind: 'declared', declaration: this.declarations.ofValue(target, text), args: [] }
  }

  /**
   * Records in `spellings` the name that the file being compiled uses for a class, and returns `type` unchanged. If the
   * file's running code uses that name too, the output can refer to the class by it, and need not load it.
   */
  #spelled(type: Type, target: Target, path: readonly string[], scope: Scope): Type {
    if (scope.file !== this.main || type.kind !== 'declared' || !isClassKind(type.declaration)) return type
    const { id, binding } = type.declaration as Declared
    const isDirect = target.kind === 'external' || (target.kind === 'binding' && target.binding === binding)
    if (isDirect && scope.lookup(path[0] ?? '', 'any')?.scope === scopeOf(this.main)) {
      remembered(this.spellings, id, (): string[] => []).push(path.join('.'))
    }
    return type
  }
}

/**
 * Attaches the question about one use of a declaration, such as `Repository<User>`. A use with no type arguments needs
 * no question if the declaration has a question about itself.
 */
function withQuestion(use: Use, node: Node, scope: Scope): Use {
  const { declaration, args, given = args.length } = use
  const isDeclared = declaration.question?.about === 'declaration'
  // While `Store<User>` is expanded through `type Store<T> = Repository<T>`, the inner `Repository<T>` gets no
  // question. The question is asked where `Store<User>` is written, since only there does the checker know `T`.
  if (use.question || (args.length === 0 ? isDeclared : scope.boundArguments())) return use
  const question = { ...questionAt(isDeclared ? 'use' : 'type', placeOf(node, scope.file)), ...sharedIdOf(use) }
  const generic = isDeclared && declaration.question ? { question: declaration.question, given } : undefined
  return { ...use, question: { ...question, generic } }
}

/**
 * Makes messages print a generic type by the name that the user wrote. After `type Settings = output<typeof schema>`, a
 * parameter of type `Settings` is printed as `Settings`.
 */
function asWritten(type: Type | undefined, binding: Binding, node: Node, scope: Scope): Type | undefined {
  if (type?.kind !== 'declared' || type.args.length === 0 || scope.boundArguments()) return type
  const isRenamed =
    (type.declaration as Declared).binding !== binding ||
    (node.type === 'TSTypeReference' && pathOf(node.typeName)?.at(-1) !== binding.name)
  const isOpen = (each: Type): boolean => each.kind === 'parameter' || partsOf(each).some(isOpen)
  return isRenamed && !isOpen(type) ? { ...type, alias: scope.file.excerpt(node) } : type
}

/** Drops `null` and `undefined` from a union, as `NonNullable` does. */
function withoutAbsent(type: Type): Type {
  const meant = unaliased(type)
  const present = meant.kind === 'union' ? meant.of.filter(arm => !isPrimitiveNamed(arm, 'undefined', 'null')) : []
  return meant.kind === 'union' && present.length < meant.of.length ? unionOf(present) : type
}
