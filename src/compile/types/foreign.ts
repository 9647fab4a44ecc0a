/**
 * Makes the types whose declarations the linker does not read, so that only their names identify them: injig's types,
 * the runners', Node's, globals, and the exports of packages that have no types.
 */
import { isBuiltin } from 'node:module'
import type { Type } from '../../metadata/model.js'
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
import { idInModule } from './ids.js'

const PLATFORM = { origin: 'platform', typeParameters: [], homes: [] } as const

export function externalType(route: Route, args: readonly Type[]): Type {
  const { specifier, path } = route
  const name = path.at(-1) ?? 'default'
  if (isInjig(specifier)) {
    const marker = MARKERS.find(each => each === name)
    const builtin = BUILTINS.find(each => each === name)
    if (marker) return { kind: 'marker', marker, args }
    if (builtin) return { kind: 'builtin', name: builtin }
  }
  const known = isRunner(specifier) ? runnerType(name, args) : undefined
  return known ?? { kind: 'declared', declaration: externalDeclaration(route), args }
}

function externalDeclaration(route: Route): Declared {
  const { specifier, code } = route
  const path = route.path[0] === 'default' ? route.path.slice(1) : route.path
  if (isNodeModule(specifier)) return nodeDeclaration(specifier, path)
  return {
    id: idInModule(isInjig(specifier) ? 'injig' : specifier, path.join('.')),
    name: path.at(-1) ?? specifier,
    // A package with no types does not say what a name is. If the package has code, the name may be a class, and is
    // treated as one.
    kind: code ? 'class' : 'interface',
    origin: 'package',
    typeParameters: [],
    route,
  }
}

export function globalType(written: readonly string[], args: readonly Type[]): Type {
  const path = written[0] === 'globalThis' ? written.slice(1) : written
  const [first = UNKNOWN, second = UNKNOWN] = args
  const known = path.length === 2 && /^(jest|sinon|Mocha)$/.test(path[0] ?? '') && runnerType(path[1] ?? '', args)
  if (known) return known
  const kind = COLLECTIONS.get(path.join('.'))
  if (kind) return kind === 'map' ? { kind, key: first, of: second } : { kind, of: first }
  return { kind: 'declared', declaration: globalDeclaration(path), args }
}

/** The global types that have their own `kind` of `Type` in metadata/model.ts. */
export const COLLECTIONS: ReadonlyMap<string, 'array' | 'set' | 'map' | 'promise'> = new Map([
  ['Array', 'array'],
  ['ReadonlyArray', 'array'],
  ['Set', 'set'],
  ['ReadonlySet', 'set'],
  ['Map', 'map'],
  ['ReadonlyMap', 'map'],
  ['Promise', 'promise'],
])

export function globalDeclaration(path: readonly string[]): Declared {
  const name = path.join('.')
  // Node defines some globals by getters that have side effects. So a getter is never called: it counts as a class if
  // its name starts with a capital.
  const holder = valueAt(globalThis, path.slice(0, -1))
  const property = Object.getOwnPropertyDescriptor(Object(holder), path.at(-1) ?? '')
  const isClass = property?.get ? /^[A-Z]/.test(name) : typeof property?.value === 'function'
  return { ...PLATFORM, id: `global#${name}`, name, kind: isClass ? 'class' : 'interface' }
}

export function isNodeModule(specifier: string): boolean {
  return isBuiltin(specifier) || specifier.startsWith('node:')
}

export function nodeDeclaration(module: string, path: readonly string[]): Declared {
  const specifier = `node:${module.replace(/^node:/, '')}`
  const value = valueAt(process.getBuiltinModule(specifier), path)
  if (typeof value !== 'function') {
    return { ...PLATFORM, id: `${specifier}#${path.join('.')}`, name: path.at(-1) ?? module, kind: 'interface' }
  }
  // The id uses the class's own name, because one class can be reached in several ways: `events` is
  // `events.EventEmitter`, and `url.URL` is the global `URL`.
  const { name } = value
  if (Reflect.get(globalThis, name) === value) return globalDeclaration([name])
  return { ...PLATFORM, id: `${specifier}#${name}`, name, kind: 'class', route: { specifier, code: specifier, path } }
}

function runnerType(name: string, args: readonly Type[]): Type | undefined {
  if (RUNNER_MOCK_TYPES.includes(name)) return { kind: 'marker', marker: 'Mocked', args: args.slice(0, 1) }
  return RUNNER_ARGUMENT_TYPES.includes(name) ? { kind: 'runner-argument' } : undefined
}

function valueAt(start: unknown, path: readonly string[]): unknown {
  return path.reduce((holder, name) => Object(holder)[name], start)
}
