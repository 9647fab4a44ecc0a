import type { Class, Node, TSEnumDeclaration, TSTypeAliasDeclaration, TSTypeParameter } from 'oxc-parser'
import type { Declaration, Shape, Type } from '../../metadata/model.js'
import { mergeShapes } from '../../metadata/shapes.js'
import type { Target } from '../link/linker.js'
import { type Binding, type Scope, staticPath } from '../source/scope.js'
import { isClass, keyName, literalOf, pathOf, unwrap } from '../source/syntax.js'
import { bounded, lazy, partsOf, primitive, UNKNOWN, unionOf } from './basics.js'
import type { Declared } from './declared.js'
import { membersOf } from './meaning.js'
import { COMPUTING_GLOBALS } from './operators.js'
import type { Reader } from './reader.js'

type BindingTarget = Extract<Target, { kind: 'binding' }>

const MOST_PRINTED_DEFAULTS = 2
const FRAMEWORK = /^(@nestjs\/|@inversifyjs\/|inversify($|-)|tsyringe$)/

/** Makes one declaration of each named type, and sees through aliases of named types. */
export class Declarations {
  readonly #byNode = new Map<Node, Declared>()
  readonly #ofValues = new Map<string, Declared>()
  readonly #defaulting = new Set<Node>()

  constructor(private readonly reader: Reader) {}

  typeOf(target: BindingTarget, args: readonly Type[]): Type | undefined {
    const { binding, rest } = target
    const node = binding.types.find(isClass) ?? binding.types[0]
    if (node?.type === 'TSEnumDeclaration' && rest.length === 1) return enumValues(node).get(rest[0])
    if (!node || rest.length > 0) return undefined
    if (binding.argument) return binding.argument
    if (node.type === 'TSTypeParameter') return { kind: 'parameter', name: binding.name }

    const declaration = this.#declare(node, binding.scope, binding)
    declaration.route ??= target.route
    const filled = this.#withDefaults(node, binding.scope, args)
    const meant = node.type === 'TSTypeAliasDeclaration' ? namedBy(node, declaration) : undefined
    if (!meant) return declaredType(declaration, filled, args.length)
    const complete = declaration.typeParameters.map((_, index) => filled[index] ?? UNKNOWN)
    return complete.length > 0 ? this.#aliased(node, binding.scope, complete) : meant
  }

  /** The instances of the class that a value is, if it is one. */
  instanceOf(target: BindingTarget, args: readonly Type[]): Type | undefined {
    const { binding, route } = target
    const node = binding.value?.path.length === 0 && !binding.value.isReassignable ? binding.value.node : undefined
    const other =
      node && pathOf(node) ? this.reader.nested(() => this.reader.instanceOf(node, null, binding.scope)) : undefined
    if (other?.kind === 'declared') return args.length > 0 ? { ...other, args } : other
    if (!isClass(node)) return undefined
    const declaration = this.#declare(node, binding.scope, binding)
    declaration.route ??= route
    return declaredType(declaration, this.#withDefaults(node, binding.scope, args), args.length)
  }

  /** The declaration of a class met in the source, whether or not a name leads to it. */
  ofClass(node: Class, scope: Scope): Declared {
    const isOwn = ({ value }: Binding) => value?.node === node && value.path.length === 0 && !value.isReassignable
    const named = node.id && scope.bindings.get(node.id.name)
    return this.#declare(node, scope, named && isOwn(named) ? named : [...scope.bindings.values()].find(isOwn))
  }

  /** A type parameter's default. A package's `Raw['headers']` is written once for all uses, and most take the default. */
  defaultOf(name: string, scope: Scope): Type | undefined {
    const { owner, parent } = scope.lookup(name, 'type')?.scope ?? {}
    if (!owner?.node || !parent) return undefined
    const position = typeParametersOf(owner.node).findIndex(each => each.name.name === name)
    return this.#withDefaults(owner.node, parent, [])[position]
  }

  /** The declaration that stands for `typeof` a value. */
  ofValue(target: Exclude<Target, { kind: 'missing' }>, name: string): Declared {
    const id = `typeof ${valueId(target)}`
    const shape = lazy(() => this.#shapeOfValue(target), undefined)
    const scope = target.kind === 'binding' ? target.binding.scope : target.kind === 'module' ? target.scope : undefined
    const origin = scope ? originOf(scope) : target.kind === 'global' ? 'platform' : 'package'
    const declaration: Declared = this.#ofValues.get(id) ?? {
      id,
      name,
      kind: 'alias',
      origin,
      typeParameters: [],
      spellings: [],
      get shape() {
        return shape()
      },
    }
    this.#ofValues.set(id, declaration)
    return declaration
  }

  #shapeOfValue(target: Target): Shape | undefined {
    const construct = target.kind === 'binding' && target.rest.length === 0 ? this.instanceOf(target, []) : undefined
    if (construct?.kind !== 'declared') return this.reader.inference.shapeOfValue(target)
    return mergeShapes([
      { members: [], construct, open: false },
      this.reader.shapes.staticsOf(construct.declaration as Declared),
    ])
  }

  #declare(node: Node, scope: Scope, binding: Binding | undefined): Declared {
    const known = this.#byNode.get(node)
    if (known) return known
    const { reader } = this
    const classNode = isClass(node) ? node : undefined
    const scoped = !binding || !staticPath(binding)
    const aliased = lazy(() => this.#aliased(node, scope), undefined)
    const isAlias = node.type === 'TSTypeAliasDeclaration'
    const hasBody = classNode || node.type === 'TSInterfaceDeclaration'
    const parts = lazy(
      () => (binding?.types.includes(node) ? reader.ambient.mergedWith(binding) : [{ types: [node], scope }]),
      [],
    )
    const shapeWith = (args: readonly Type[], self?: Type): Shape | undefined =>
      reader.nested(() => reader.shapes.ofDeclarations(parts(), args, self ?? { kind: 'declared', declaration, args }))
    const shape = lazy((): Shape | undefined => {
      if (hasBody) return shapeWith(declaration.typeParameters.map(name => ({ kind: 'parameter', name })))
      const target = isAlias ? aliased() : undefined
      return target && target.kind !== 'promise' ? membersOf(target) : undefined
    }, undefined)
    const name = binding && binding.name !== 'default' ? binding.name : (classNode?.id?.name ?? 'default')
    const declaration: Declared = {
      id: binding ? idOf(binding) : `${scope.file.name}#${name}@${node.start}`,
      name,
      kind: kindOf(node),
      origin: originOf(scope),
      typeParameters: typeParametersOf(node).map(each => each.name.name),
      local: classNode && scoped,
      scoped,
      scope,
      binding,
      classNode,
      spellings: [],
      aliasedWith: isAlias ? args => this.#aliased(node, scope, args) : undefined,
      // What is inferred from a class's code is inferred once, and its arguments are filled in afterwards.
      shapeWith: hasBody && (!classNode || scope.file.isDeclaration) ? shapeWith : undefined,
      get aliased() {
        return aliased()
      },
      get shape() {
        return shape()
      },
      get decorated() {
        return reader.parameters.decorators(classNode?.decorators, scope).some(use => FRAMEWORK.test(use.from ?? ''))
      },
    }
    this.#byNode.set(node, declaration)
    return declaration
  }

  #aliased(node: Node, scope: Scope, args?: readonly Type[]): Type | undefined {
    if (node.type === 'TSTypeAliasDeclaration') return this.reader.read(node.typeAnnotation, scope.generic(node, args))
    if (node.type !== 'TSEnumDeclaration') return undefined
    return node.body.members.length > 0 ? unionOf([...enumValues(node).values()]) : primitive('number')
  }

  #withDefaults(node: Node, scope: Scope, given: readonly Type[]): readonly Type[] {
    const parameters = typeParametersOf(node)
    if (given.length >= parameters.length || this.#defaulting.has(node)) return given
    this.#defaulting.add(node)
    const args = [...given]
    for (const { default: fallback } of parameters.slice(given.length)) {
      if (!fallback) break
      args.push(this.reader.read(fallback, scope.generic(node, args)))
    }
    this.#defaulting.delete(node)
    return args.length === parameters.length ? args : given
  }
}

/** A library's type may have more defaults than anyone wants to read in a message. */
function declaredType(declaration: Declaration, args: readonly Type[], written: number): Type {
  return {
    kind: 'declared',
    declaration,
    args,
    written: args.length - written > MOST_PRINTED_DEFAULTS ? written : undefined,
  }
}

/** The named type or marker that an alias is another name for. Any other alias is a key of its own. */
function namedBy(node: TSTypeAliasDeclaration, declaration: Declaration): Type | undefined {
  const written = unwrap(node.typeAnnotation).type
  const target = written === 'TSTypeReference' || written === 'TSImportType' ? declaration.aliased : undefined
  if (target?.kind !== 'declared') {
    return target && ['marker', 'builtin', 'runner-argument', 'parameter'].includes(target.kind)
      ? bounded(target)
      : undefined
  }
  const isComputed = COMPUTING_GLOBALS.test(target.declaration.id) || (target.declaration as Declared).isResult
  const whole = isComputed ? undefined : bounded(target)
  return whole && !hasUnreadableArgument(whole) ? whole : undefined
}

/** Such an argument is known by its text alone, which two different types may share. */
function hasUnreadableArgument(type: Type): boolean {
  return type.kind === 'unreadable' || (type.kind !== 'object' && partsOf(type).some(hasUnreadableArgument))
}

function typeParametersOf(node: Node): readonly TSTypeParameter[] {
  return ('typeParameters' in node && node.typeParameters?.params) || []
}

function kindOf(node: Node): Declaration['kind'] {
  if (isClass(node)) return node.abstract ? 'abstract-class' : 'class'
  return node.type === 'TSEnumDeclaration' ? 'enum' : node.type === 'TSTypeAliasDeclaration' ? 'alias' : 'interface'
}

function originOf(scope: Scope): Declaration['origin'] {
  return scope.file.isInPackage ? 'package' : 'project'
}

function idOf({ name, scope }: Binding): string {
  const { namespace, node } = scope.owner
  if (namespace) return `${idOf(namespace)}.${name}`
  return `${scope.file.name}#${name}${node ? `@${node.start}` : ''}`
}

export function valueId(target: Exclude<Target, { kind: 'missing' }>): string {
  if (target.kind === 'binding') return [idOf(target.binding), ...target.rest].join('.')
  if (target.kind === 'module') return target.scope.file.name
  if (target.kind === 'global') return `global#${target.path.filter(name => name !== 'globalThis').join('.')}`
  const { specifier, path } = target.route
  return `${specifier.replace(/^node:/, '')}#${path.filter(name => name !== 'default').join('.')}`
}

function enumValues(node: TSEnumDeclaration): Map<string | undefined, Type> {
  const values = new Map<string | undefined, Type>()
  let next: number | undefined = 0
  for (const { id, initializer } of node.body.members) {
    const value: ReturnType<typeof literalOf> = initializer ? literalOf(unwrap(initializer)) : next
    values.set(keyName(id), value === undefined ? primitive('number') : { kind: 'literal', value })
    next = typeof value === 'number' ? value + 1 : undefined
  }
  return values
}
