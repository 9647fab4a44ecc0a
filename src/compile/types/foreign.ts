/** Types whose declarations are not read: injig's, the runners', Node's, globals and those of untyped packages. */
import { isBuiltin } from 'node:module'
import type { Type } from '../../inject/metadata/model.js'
import {
  BUILTINS,
  isInjig,
  isRunner,
  MARKERS,
  RUNNER_ARGUMENT_TYPES,
  RUNNER_MOCK_TYPES,
} from '../link/known-modules.js'
import type { Route } from '../link/linker.js'
import { UNKNOWN } from './basics.js'
import type { Declared } from './declared.js'

export class ForeignTypes {
  readonly #declarations = new Map<string, Declared>()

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

  global(written: readonly string[], args: readonly Type[]): Type {
    const path = written[0] === 'globalThis' ? written.slice(1) : written
    const [first = UNKNOWN, second = UNKNOWN] = args
    const known = path.length === 2 && /^(jest|sinon)$/.test(path[0] ?? '') && runnerType(path[1] ?? '', args)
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
        return { kind: 'declared', declaration: this.globalDeclaration(path), args }
    }
  }

  globalDeclaration(path: readonly string[]): Declared {
    const name = path.join('.')
    // Looking at some of Node's lazy globals has effects, so a getter is judged by its name.
    const holder = valueAt(globalThis, path.slice(0, -1))
    const property = Object.getOwnPropertyDescriptor(Object(holder), path.at(-1) ?? '')
    const isClass = property?.get ? /^[A-Z]/.test(name) : typeof property?.value === 'function'
    const kind = isClass ? 'class' : 'interface'
    return this.#intern({
      id: `global#${name}`,
      name,
      kind,
      origin: 'platform',
      globalPath: isClass ? path : undefined,
    })
  }

  #ofNode(module: string, path: readonly string[]): Declared {
    const specifier = `node:${module}`
    const value = valueAt(process.getBuiltinModule(specifier), path)
    if (typeof value !== 'function') {
      const id = `${specifier}#${path.join('.')}`
      return this.#intern({ id, name: path.at(-1) ?? module, kind: 'interface', origin: 'platform' })
    }
    // One class has several spellings: `events` is `events.EventEmitter`, and `url.URL` is the global `URL`.
    const { name } = value
    if (Reflect.get(globalThis, name) === value) return this.globalDeclaration([name])
    const route = { specifier, code: specifier, path }
    return this.#intern({ id: `${specifier}#${name}`, name, kind: 'class', origin: 'platform', route })
  }

  #intern(fields: Omit<Declared, 'typeParameters' | 'spellings'>): Declared {
    const declaration = this.#declarations.get(fields.id) ?? { ...fields, typeParameters: [], spellings: [] }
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
