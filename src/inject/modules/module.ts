import { takeCallMetadata } from '../../metadata/read.js'
import { InjigError } from '../errors.js'
import { normalise } from '../keys/anatomy.js'
import { requireText, typeOf } from '../keys/keys.js'
import { printValue } from '../keys/print-value.js'
import type { KeyLike } from '../keys/types.js'
import { placeOfCall } from '../place.js'
import { declarationIn, declare, type Environment, type Module, type ModuleDeclaration } from './declarations.js'

/** A frozen copy of a module, so that changing the caller's array afterwards has no effect. */
export function frozen(module: Module): Module {
  return Array.isArray(module) ? Object.freeze(module.map(frozen)) : module
}

/** Gives a list of modules a name, for messages. */
export function defineModule(name: string, modules: Module): ModuleDeclaration {
  return declare({ kind: 'group', name: requireText(name, "a module's name"), modules: frozen(modules) })
}

/** Modules that are waiting for a layer above them. */
export interface Overridable {
  /** Puts a layer above. With `strict`, a binding that replaces nothing is an error. */
  with(...layer: Module[] | [...Module[], { readonly strict?: boolean }]): ModuleDeclaration & Overridable
}

/** `override(base).with(layer)`: the layer's bindings win, key by key. */
export function override(...modules: Module[]): Overridable {
  const base = frozen(modules)
  return {
    with(...args: unknown[]) {
      const options = isOptions(args.at(-1)) ? (args.pop() as { strict?: boolean }) : {}
      const layered = declare({ kind: 'override', base, layer: frozen(args as Module), strict: !!options.strict })
      return Object.freeze({ ...layered, ...override(layered) })
    },
  }
}

function isOptions(value: unknown): boolean {
  if (typeof value !== 'object' || value === null || Array.isArray(value) || declarationIn(value)) return false
  return Object.keys(value).every(name => name === 'strict')
}

/** Modules whose keys are hidden from the rest, but for those in `expose`. They see their parent's keys. */
export function privateModule(modules: Module, options: { readonly expose: readonly KeyLike[] }): ModuleDeclaration
export function privateModule(...args: unknown[]): ModuleDeclaration {
  const place = placeOfCall(privateModule, takeCallMetadata(args))
  const [modules, options] = args as [Module, { expose?: unknown } | undefined]
  if (!Array.isArray(options?.expose)) {
    throw new InjigError({
      code: 'invalid-argument',
      problem: 'privateModule() needs a list of keys to expose',
      at: place(),
      fix: 'Write: privateModule([ … ], { expose: [MyClass] })',
    })
  }
  const expose = options.expose.map(each => normalise(typeOf(each, 'expose')))
  return declare({ kind: 'private', modules: frozen(modules), expose, place })
}

/** Includes modules only if a condition holds. */
export function when(test: (environment: Environment) => boolean, ...modules: Module[]): ModuleDeclaration {
  const place = placeOfCall(when)
  if (typeof test !== 'function') {
    throw new InjigError({
      code: 'invalid-argument',
      problem: `when() needs a function, not ${printValue(test)}`,
      at: place(),
      fix: "Write: when(env => env.profiles.has('local'), MyModule)",
    })
  }
  return declare({ kind: 'conditional', test, modules: frozen(modules), place })
}
