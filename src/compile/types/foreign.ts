/** Types that are known by name, wherever they are declared: injig's, the runners', Node's, globals and untyped packages'. */
import { isBuiltin } from 'node:module'
import type { Type } from '../../metadata/model.js'
import { isPrimitiveNamed } from '../../metadata/substitute.js'
import type { AmbientDeclarations } from '../link/ambient.js'
import {
  BUILTINS,
  isInjig,
  isRunner,
  MARKERS,
  RUNNER_ARGUMENT_TYPES,
  RUNNER_MOCK_TYPES,
} from '../link/known-modules.js'
import type { Route } from '../link/linker.js'
import type { Binding, Scope } from '../source/scope.js'
import { lazy, UNKNOWN } from './basics.js'
import type { Declarations } from './declarations.js'
import type { Declared } from './declared.js'
import { meaningOf, membersOf } from './meaning.js'
import { standardType } from './standard-types.js'

export class ForeignTypes {
  readonly #declarations = new Map<string, Declared>()

  constructor(
    private readonly ambient: AmbientDeclarations,
    private readonly declarations: Declarations,
  ) {}

  external(route: Route, args: readonly Type[]): Type {
    const { specifier, path } = route
    const name = path.at(-1) ?? 'default'
    if (isInjig(specifier)) {
      const marker = MARKERS.find(each => each === name)
      const builtin = BUILTINS.find(each => each === name)
      if (marker) return { kind: 'marker', marker, args }
      if (builtin) return { kind: 'builtin', name: builtin }
    }
    const known = isRunner(specifier) ? runnerType(name, args) : undefined
    return known ?? { kind: 'declared', declaration: this.externalDeclaration(route), args }
  }

  externalDeclaration(route: Route): Declared {
    const { specifier, code } = route
    const path = route.path[0] === 'default' ? route.path.slice(1) : route.path
    if (isBuiltin(specifier) || specifier.startsWith('node:'))
      return this.#ofNode(specifier.replace(/^node:/, ''), path)
    const id = `package:${isInjig(specifier) ? 'injig' : specifier}#${path.join('.')}`
    // With no types to tell, it counts as a class wherever there is code that might hold one.
    return this.#intern({
      id,
      name: path.at(-1) ?? specifier,
      kind: code ? 'class' : 'interface',
      origin: 'package',
      route,
    })
  }

  global(written: readonly string[], args: readonly Type[], from?: Scope): Type {
    const path = written[0] === 'globalThis' ? written.slice(1) : this.#qualified(written, from)
    const [first = UNKNOWN, second = UNKNOWN] = args
    const known = path.length === 2 && /^(jest|sinon|Mocha)$/.test(path[0] ?? '') && runnerType(path[1] ?? '', args)
    if (known) return known
    switch (path.join('.')) {
      case 'Array':
      case 'ReadonlyArray':
        return { kind: 'array', of: first }
      case 'Set':
      case 'ReadonlySet':
        return { kind: 'set', of: first }
      case 'Map':
      case 'ReadonlyMap':
        return { kind: 'map', key: first, of: second }
      case 'Promise':
        return { kind: 'promise', of: first }
      default:
        return { kind: 'declared', declaration: this.globalDeclaration(path, from), args }
    }
  }

  /** In a global namespace, a name that the file lacks may be declared in another file's block of that namespace. */
  #qualified(path: readonly string[], from: Scope | undefined): readonly string[] {
    const [first = ''] = path
    if (!from?.file.isDeclaration || first in globalThis || standardType(first)) return path
    for (let scope: Scope | undefined = from; scope; scope = scope.parent) {
      const { namespace } = scope.owner
      const qualified = namespace && [namespace.name, ...path]
      if (qualified) return this.ambient.global(qualified, from) ? qualified : path
    }
    return path
  }

  globalDeclaration(path: readonly string[], from?: Scope): Declared {
    const name = path.join('.')
    const known = this.#declarations.get(`global#${name}`)
    if (known) return known
    // Looking at some of Node's lazy globals has effects, so a getter is judged by its name.
    const holder = valueAt(globalThis, path.slice(0, -1))
    const property = Object.getOwnPropertyDescriptor(Object(holder), path.at(-1) ?? '')
    const isClass = property?.get ? /^[A-Z]/.test(name) : typeof property?.value === 'function'
    const kind = isClass ? 'class' : 'interface'
    const fields = {
      id: `global#${name}`,
      name,
      kind,
      origin: 'platform',
      globalPath: isClass ? path : undefined,
    } as const
    const standard = standardType(name)
    if (standard) return this.#intern(fields, () => standard)
    if ((path[0] ?? '') in globalThis) return this.#intern(fields)
    // One that is in no namespace may only add to an interface of TypeScript's libraries, which are not read.
    return this.#intern(fields, () => this.ambient.global(path, from), path.length === 1)
  }

  #ofNode(module: string, path: readonly string[]): Declared {
    const specifier = `node:${module}`
    const value = valueAt(process.getBuiltinModule(specifier), path)
    const find = () => this.ambient.ofNode(module, path)
    if (typeof value !== 'function') {
      const id = `${specifier}#${path.join('.')}`
      return this.#intern({ id, name: path.at(-1) ?? module, kind: 'interface', origin: 'platform' }, find)
    }
    // One class has several spellings: `events` is `events.EventEmitter`, and `url.URL` is the global `URL`.
    const { name } = value
    if (Reflect.get(globalThis, name) === value) return this.globalDeclaration([name])
    const route = { specifier, code: specifier, path }
    return this.#intern({ id: `${specifier}#${name}`, name, kind: 'class', origin: 'platform', route }, find)
  }

  /** `find` gives the declaration that says what the type is. It is looked for only when someone needs to know. */
  #intern(
    fields: Omit<Declared, 'typeParameters' | 'spellings'>,
    find?: () => Binding | undefined,
    isOpen = false,
  ): Declared {
    const known = this.#declarations.get(fields.id)
    if (known) return known
    const found = lazy(() => find?.(), undefined)
    const definition = (args: readonly Type[]) => {
      const binding = found()
      const type = binding && this.declarations.typeOf({ kind: 'binding', binding, rest: [] }, args)
      // The result of a function that was not read may be anything, so it stays a name, which can be mocked.
      const isOfNamedFunction = fields.id === 'global#ReturnType' && (!args[0] || args[0].kind === 'declared')
      return type && isOfNamedFunction && isPrimitiveNamed(meaningOf(type), 'unknown') ? undefined : type
    }
    const isAlias = () =>
      found()?.types[0]?.type === 'TSTypeAliasDeclaration' || found()?.types[0]?.type === 'TSEnumDeclaration'
    const shapeWith = (args: readonly Type[], self?: Type) => {
      const type = definition(args)
      const shape = type && membersOf(type, self)
      return shape && isOpen && !isAlias() ? { ...shape, open: true } : shape
    }
    const shape = lazy(() => shapeWith([]), undefined)
    const aliased = lazy(() => {
      const type = isAlias() ? definition([]) : undefined
      return type && meaningOf(type)
    }, undefined)
    const declaration: Declared = {
      ...fields,
      typeParameters: [],
      spellings: [],
      aliasedWith: args => (isOpen && !isAlias() ? undefined : definition(args)),
      shapeWith,
      get aliased() {
        return aliased()
      },
      get shape() {
        return shape()
      },
    }
    this.#declarations.set(fields.id, declaration)
    return declaration
  }
}

function runnerType(name: string, args: readonly Type[]): Type | undefined {
  if (RUNNER_MOCK_TYPES.includes(name)) return { kind: 'marker', marker: 'Mocked', args: args.slice(0, 1) }
  return RUNNER_ARGUMENT_TYPES.includes(name) ? { kind: 'runner-argument' } : undefined
}

function valueAt(start: unknown, path: readonly string[]): unknown {
  return path.reduce((holder, name) => Object(holder)[name], start)
}
