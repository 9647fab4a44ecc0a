import type { Node, TSModuleDeclaration } from 'oxc-parser'
import type { Type } from '../../metadata/model.js'
import { remembered } from '../../metadata/remembered.js'
import type { SourceFile } from './source-file.js'
import { isClass, isFunction, keyName, pathOf, unwrap } from './syntax.js'

/** How a name is used. TypeScript lets one name be a type, a value and a namespace at once. */
export type Meaning = 'type' | 'value' | 'namespace' | 'any'

/**
 * What an import, an export or `import A = B.C` points to. `path` is looked up in the exports of the module
 * `specifier`, or in the same scope if there is no specifier. `import { Till } from './shop'` has the path `['Till']`.
 */
export interface Reference {
  readonly specifier?: string
  readonly path: readonly string[]
  readonly typeOnly?: boolean
}

/** What the source shows of the value that a name holds. */
export interface Value {
  /** The function, class or enum, or a variable's initialiser. Absent where the source does not tell. */
  readonly node?: Node
  /** The properties that destructuring takes from the initialiser: `['it']` in `const { it } = harness()`. */
  readonly path: readonly string[]
  readonly isReassignable?: boolean
  /** The whole variable declarator or parameter that declares the name, with any pattern and annotation. */
  readonly written?: Node
  /** A function's overload signatures, which hide its implementation's. */
  readonly overloads?: readonly Node[]
}

/** Everything that is declared under one name in one scope. It has nothing to do with the injector's bindings. */
export interface Binding {
  readonly name: string
  readonly scope: Scope
  readonly types: Node[]
  value?: Value
  namespace?: Scope
  reference?: Reference
  /** For a type parameter: what it stands for in one use of its declaration. */
  argument?: Type
}

/** The names that a module, namespace, function or block declares and exports. */
export class Scope {
  readonly bindings = new Map<string, Binding>()
  readonly exports = new Map<string, Reference>()
  /** The specifiers of its `export * from` lines. */
  readonly stars: string[] = []
  /** The scopes of its `declare module 'name'` blocks, by name. */
  readonly ambientModules = new Map<string, Scope>()
  /** What its `declare global` blocks declare. */
  globals: Scope | undefined
  /** What `export =` names. */
  assigned: readonly string[] | undefined

  constructor(
    readonly file: SourceFile,
    readonly parent?: Scope,
    /** For a function or block, its node; for a namespace, its binding. */
    readonly owner: { readonly node?: Node; readonly namespace?: Binding } = {},
  ) {}

  child(node: Node): Scope {
    return new Scope(this.file, this, { node })
  }

  /**
   * The scope inside a declaration that may have type parameters. Each parameter stands for its entry in `args`, and a
   * parameter with no entry stays a type parameter.
   */
  generic(node: Node, args: readonly Type[] = []): Scope {
    const parameters = 'typeParameters' in node ? node.typeParameters?.params : undefined
    if (!parameters) return this
    const scope = this.child(node)
    for (const [index, parameter] of parameters.entries()) {
      const binding = scope.bind(parameter.name.name)
      binding.types.push(parameter)
      binding.argument = args[index]
    }
    return scope
  }

  /** A child scope in which each of the given names is a type parameter that stands for the given type. */
  with(node: Node, types: Iterable<readonly [string, Type]>): Scope {
    const scope = this.child(node)
    for (const [name, argument] of types) Object.assign(scope.bind(name), { argument }).types.push(node)
    return scope
  }

  /** The type arguments that are in force here, by the names of their parameters. Undefined if there are none. */
  boundArguments(): Map<string, Type> | undefined {
    const bound = new Map<string, Type>()
    // Only `generic` and `with` bind arguments, in scopes that hold nothing but type parameters. So the rest of a scope
    // can be skipped at its first name with no argument.
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      for (const { name, argument } of scope.bindings.values()) {
        if (!argument) break
        if (!bound.has(name)) bound.set(name, argument)
      }
    }
    return bound.size > 0 ? bound : undefined
  }

  lookup(name: string, meaning: Meaning): Binding | undefined {
    for (let scope: Scope | undefined = this; scope; scope = scope.parent) {
      const binding = scope.bindings.get(name)
      if (binding && means(binding, meaning)) return binding
    }
    return undefined
  }

  bind(name: string): Binding {
    const binding = this.bindings.get(name) ?? { name, scope: this, types: [] }
    this.bindings.set(name, binding)
    return binding
  }

  declareAll(statements: readonly Node[]): this {
    for (const statement of statements) this.declare(statement)
    return this
  }

  /** Declares the variables of a pattern, and gives their names. */
  declarePattern(pattern: Node | null, value: Value = { path: [] }): string[] {
    switch (pattern?.type) {
      case 'Identifier':
        this.bind(pattern.name).value = value
        return [pattern.name]
      case 'ObjectPattern':
        return pattern.properties.flatMap(property => {
          if (property.type === 'RestElement') return this.declarePattern(property)
          const name = keyName(property.key, property.computed)
          const part = name === undefined ? undefined : { ...value, path: [...value.path, name] }
          return this.declarePattern(property.value, part)
        })
      case 'ArrayPattern':
        return pattern.elements.flatMap(element => this.declarePattern(element))
      case 'AssignmentPattern':
        return this.declarePattern(pattern.left, { path: value.path, written: value.written })
      case 'RestElement':
        return this.declarePattern(pattern.argument)
      case 'TSParameterProperty':
        return this.declarePattern(pattern.parameter)
      default:
        return []
    }
  }

  /** The scope of a namespace's or ambient module's body. The blocks of one namespace share it. */
  bodyOf(node: TSModuleDeclaration): Scope | undefined {
    if (node.id.type === 'Literal') return this.ambientModules.get(node.id.value)
    const enter = (scope: Scope | undefined, name: string) => scope?.bindings.get(name)?.namespace
    return pathOf(node.id)?.reduce(enter, this)
  }

  private declare(node: Node): string[] {
    switch (node.type) {
      case 'VariableDeclaration':
        return node.declarations.flatMap(written =>
          this.declarePattern(written.id, {
            node: written.init ? unwrap(written.init) : undefined,
            written,
            path: [],
            isReassignable: node.kind !== 'const',
          }),
        )
      case 'FunctionDeclaration':
      case 'TSDeclareFunction':
      case 'ClassDeclaration':
      case 'TSEnumDeclaration':
      case 'TSInterfaceDeclaration':
      case 'TSTypeAliasDeclaration': {
        const binding = this.bind(node.id?.name ?? 'default')
        if (node.type !== 'TSDeclareFunction' && !isFunction(node)) binding.types.push(node)
        if (node.type !== 'TSInterfaceDeclaration' && node.type !== 'TSTypeAliasDeclaration') {
          const overloads = [...(binding.value?.overloads ?? []), ...(node.type === 'TSDeclareFunction' ? [node] : [])]
          binding.value = { node, path: [], overloads }
        }
        return [binding.name]
      }
      case 'TSModuleDeclaration':
        if (node.kind !== 'global') return this.declareNamespace(node)
        this.globals = (this.globals ?? this.child(node)).declareAll(node.body.body)
        return []
      case 'TSImportEqualsDeclaration': {
        const target = node.moduleReference
        this.bind(node.id.name).reference =
          target.type === 'TSExternalModuleReference'
            ? { specifier: target.expression.value, path: [], typeOnly: node.importKind === 'type' }
            : { path: pathOf(target) ?? [] }
        return [node.id.name]
      }
      default:
        this.declareModuleSyntax(node)
        return []
    }
  }

  private declareNamespace(node: TSModuleDeclaration): string[] {
    const statements = node.body?.body ?? []
    if (node.id.type === 'Literal') {
      const scope = this.ambientModules.get(node.id.value) ?? this.child(node)
      this.ambientModules.set(node.id.value, scope.declareAll(statements))
      return []
    }
    const path = pathOf(node.id) ?? []
    let scope: Scope = this
    for (const name of path) {
      if (scope !== this) scope.exports.set(name, { path: [name] })
      const binding = scope.bind(name)
      binding.namespace ??= new Scope(this.file, scope, { namespace: binding })
      scope = binding.namespace
    }
    scope.declareAll(statements)
    return path.slice(0, 1)
  }

  private declareModuleSyntax(node: Node): void {
    switch (node.type) {
      case 'ImportDeclaration':
        for (const each of node.specifiers) {
          const isNamed = each.type === 'ImportSpecifier'
          const path = isNamed
            ? [keyName(each.imported) ?? '']
            : each.type === 'ImportDefaultSpecifier'
              ? ['default']
              : []
          const typeOnly = node.importKind === 'type' || (isNamed && each.importKind === 'type')
          this.bind(each.local.name).reference = { specifier: node.source.value, path, typeOnly }
        }
        break
      case 'ExportNamedDeclaration':
        for (const name of node.declaration ? this.declare(node.declaration) : [])
          this.exports.set(name, { path: [name] })
        for (const each of node.specifiers) {
          this.exports.set(keyName(each.exported) ?? '', {
            specifier: node.source?.value,
            path: [keyName(each.local) ?? ''],
            typeOnly: node.exportKind === 'type' || each.exportKind === 'type',
          })
        }
        break
      case 'ExportAllDeclaration':
        if (node.exported) this.exports.set(keyName(node.exported) ?? '', { specifier: node.source.value, path: [] })
        else this.stars.push(node.source.value)
        break
      case 'ExportDefaultDeclaration':
        this.exports.set('default', { path: this.declareExported(node.declaration) })
        break
      case 'TSExportAssignment':
        this.assigned = this.declareExported(node.expression)
    }
  }

  private declareExported(exported: Node): string[] {
    const node = unwrap(exported)
    const path = pathOf(node) ?? this.declare(node)
    if (path.length > 0) return path
    const binding = this.bind('default')
    binding.value = { node, path: [] }
    if (isClass(node)) binding.types.push(node)
    return ['default']
  }
}

const fileScopes = new WeakMap<SourceFile, Scope>()

/** What a file declares at its top. */
export function scopeOf(file: SourceFile): Scope {
  return remembered(fileScopes, file, () => new Scope(file).declareAll(file.program.body))
}

function means(binding: Binding, meaning: Meaning): boolean {
  if (binding.reference || meaning === 'any') return true
  if (meaning === 'type') return binding.types.length > 0
  if (meaning === 'value') return !!(binding.value ?? binding.namespace)
  return !!binding.namespace || binding.value?.node?.type === 'TSEnumDeclaration'
}

/**
 * The names that lead to a binding from the top of its file, such as `['Shop', 'Till']`. Undefined if the binding is in
 * a function or block, or in a namespace that does not export it.
 */
export function staticPath(binding: Binding): string[] | undefined {
  const { scope, name } = binding
  if (!scope.parent || scope.owner.node?.type === 'TSModuleDeclaration') return [name]
  const { namespace } = scope.owner
  const outer = namespace && (scope.file.isDeclaration || scope.exports.has(name)) ? staticPath(namespace) : undefined
  return outer && [...outer, name]
}
