import type { Class, Node, TSTypeParameter } from 'oxc-parser'
import type { Declaration, Type } from '../../metadata/model.js'
import { once, remembered } from '../../metadata/remembered.js'
import type { Target } from '../link/linker.js'
import { type Binding, type Scope, staticPath } from '../source/scope.js'
import { isClass, pathOf, unwrap } from '../source/syntax.js'
import { bounded, partsOf, UNKNOWN, UNRESOLVED } from './basics.js'
import type { Declared, Use } from './declared.js'
import { bindingId, valueId } from './ids.js'
import { placeOf } from './questions.js'
import type { Reader } from './reader.js'

type BindingTarget = Extract<Target, { kind: 'binding' }>

const MOST_PRINTED_DEFAULTS = 2
const FRAMEWORK = /^(@nestjs\/|@inversifyjs\/|inversify($|-)|tsyringe$)/

/**
 * The utility types that compute a new type. An alias of such a type is a key of its own, as `Ringer` is in
 * `type Ringer = Pick<Bell, 'ring'>`.
 */
const COMPUTING_GLOBALS =
  /^global#(Pick|Omit|Partial|Required|Record|Exclude|Extract|ReturnType|Parameters|ConstructorParameters|InstanceType|Awaited)$/

/**
 * Makes one `Declared` for each named type, however often it is named. An alias of a named type is replaced by that
 * type: after `type Db = Pool`, `Db` is the key `Pool`.
 */
export class Declarations {
  readonly #byNode = new Map<Node, Declared>()
  /** The declarations whose default type arguments are being read. A default may name its own declaration. */
  readonly #defaulting = new Set<Node>()

  constructor(private readonly reader: Reader) {}

  typeOf(target: BindingTarget, args: readonly Type[]): Type | undefined {
    const { binding, rest } = target
    const node = binding.types.find(isClass) ?? binding.types[0]
    if (!node || rest.length > 0) return undefined
    if (binding.argument) return binding.argument
    if (node.type === 'TSTypeParameter') return { kind: 'parameter', name: binding.name }

    const declaration = this.#declare(node, binding.scope, binding)
    declaration.route ??= target.route
    const filled = this.#withDefaults(node, binding.scope, args)
    const meant = namedBy(declaration)
    if (!meant) return useOf(declaration, filled, args.length)
    const complete = declaration.typeParameters.map((_, index) => filled[index] ?? UNKNOWN)
    return complete.length > 0 ? this.#aliased(node, binding.scope, complete) : meant
  }

  /**
   * The instance type of the class that `target` names, also through `const Db = Pool`. Undefined if it names no class.
   */
  instanceOf(target: BindingTarget, args: readonly Type[]): Type | undefined {
    const { binding, route } = target
    const node = binding.value?.path.length === 0 && !binding.value.isReassignable ? binding.value.node : undefined
    const other =
      node && pathOf(node) ? this.reader.nested(() => this.reader.instanceOf(node, null, binding.scope)) : undefined
    if (other?.kind === 'declared') return args.length > 0 ? { ...other, args } : other
    if (!isClass(node)) return undefined
    const declaration = this.#declare(node, binding.scope, binding)
    declaration.route ??= route
    return useOf(declaration, this.#withDefaults(node, binding.scope, args), args.length)
  }

  /** The declaration for a class's syntax node. The class may have no name, as in `register(class {})`. */
  ofClass(node: Class, scope: Scope): Declared {
    const isOwn = ({ value }: Binding) => value?.node === node && value.path.length === 0 && !value.isReassignable
    const named = node.id && scope.bindings.get(node.id.name)
    return this.#declare(node, scope, named && isOwn(named) ? named : [...scope.bindings.values()].find(isOwn))
  }

  /** The declaration of the interface, alias or enum that has this binding's name. */
  ofBinding(binding: Binding): Declared {
    return this.#declare(binding.types[0] as Node, binding.scope, binding)
  }

  /** The declaration for a key such as `typeof config`, where `target` is the value `config`. */
  ofValue(target: Exclude<Target, { kind: 'missing' }>, name: string): Declared {
    const scope = target.kind === 'binding' ? target.binding.scope : target.kind === 'module' ? target.scope : undefined
    const origin = scope ? originOf(scope) : target.kind === 'global' ? 'platform' : 'package'
    const homes = scope ? [scope.file.path] : target.kind === 'global' ? [] : undefined
    return { id: `typeof ${valueId(target)}`, name, kind: 'alias', origin, typeParameters: [], homes }
  }

  #declare(node: Node, scope: Scope, binding: Binding | undefined): Declared {
    return remembered(this.#byNode, node, () => {
      const { reader } = this
      const classNode = isClass(node) ? node : undefined
      const scoped = !binding || !staticPath(binding)
      const aliased = once(() => this.#aliased(node, scope))
      const name = binding && binding.name !== 'default' ? binding.name : (classNode?.id?.name ?? 'default')
      const id = binding ? bindingId(binding) : `${scope.file.name}#${name}@${node.start}`
      const homes = [scope.file.path]
      return {
        id,
        name,
        kind: kindOf(node),
        origin: originOf(scope),
        typeParameters: typeParametersOf(node).map(each => each.name.name),
        generated: originOf(scope) === 'project' && scope.file.isGenerated,
        local: classNode && scoped,
        scoped,
        scope,
        binding,
        classNode,
        homes,
        question: { about: 'declaration', place: placeOf(node, scope.file), key: id, homes },
        get aliased() {
          return aliased()
        },
        get decorated() {
          const uses = reader.parameters.decorators(classNode?.decorators, scope)
          return uses.some(use => FRAMEWORK.test(use.from ?? ''))
        },
      }
    })
  }

  #aliased(node: Node, scope: Scope, args?: readonly Type[]): Type | undefined {
    if (node.type !== 'TSTypeAliasDeclaration') return undefined
    return this.reader.read(node.typeAnnotation, scope.generic(node, args))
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

function useOf(declaration: Declared, args: readonly Type[], given: number): Use {
  // A library's generic may have many default arguments. Messages then print only the arguments that were written.
  const written = args.length - given > MOST_PRINTED_DEFAULTS ? given : undefined
  return { kind: 'declared', declaration, args, given, written }
}

/**
 * The type that an alias merely renames: `Pool` for `type Db = Pool`, or a marker such as `Mocked<Pool>`. Undefined for
 * any other alias, such as `type Port = number`, which is a key of its own.
 */
export function namedBy(declaration: Declared): Type | undefined {
  const node = declaration.kind === 'alias' ? declaration.binding?.types[0] : undefined
  const written = node?.type === 'TSTypeAliasDeclaration' ? unwrap(node.typeAnnotation).type : undefined
  const target = written === 'TSTypeReference' || written === 'TSImportType' ? declaration.aliased : undefined
  if (target?.kind !== 'declared') {
    return target && ['marker', 'builtin', 'runner-argument', 'parameter'].includes(target.kind)
      ? bounded(target)
      : undefined
  }
  const isComputed = COMPUTING_GLOBALS.test(target.declaration.id) || (target.declaration as Declared).isResult
  const whole = isComputed ? undefined : bounded(target)
  return whole && !hasMissingArgument(whole) ? whole : undefined
}

/**
 * Whether a type argument could not be found, as when its import is broken. Only its text identifies such an argument,
 * and two different types may have the same text. So an alias that has such an argument stays a key of its own.
 */
function hasMissingArgument(type: Type): boolean {
  if (type.kind === 'unreadable') return type.reason !== UNRESOLVED
  return type.kind !== 'object' && partsOf(type).some(hasMissingArgument)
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
