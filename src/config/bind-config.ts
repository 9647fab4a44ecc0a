import { InjigError } from '../inject/errors.js'
import { printValue } from '../inject/keys/print-value.js'
import type { Module } from '../inject/modules/declarations.js'
import { type Binding, declare } from '../inject/modules/declarations.js'
import { type Place, placeOfCall } from '../inject/place.js'
import type { Type } from '../metadata/model.js'
import { takeCallMetadata } from '../metadata/read.js'
import { propertyKey } from './keys.js'

export interface Property {
  readonly name: string
  readonly value: unknown
  /** Where the property is set: the file, and the line if that is known. */
  readonly source: Place
}

/** What `configFile` gives. */
export interface ConfigSource {
  /** Gives the very same array for as long as the source is unchanged. */
  readonly '~injig.read': () => readonly Property[]
}

export type LiveSource = (name: string) => unknown

/** A live source is a function that was given to `bindConfig`. Each is stored as a contribution to this key. */
export const LIVE_SOURCES: Type = { kind: 'value', value: Symbol.for('a live configuration source') }

/**
 * A module that sets configuration properties, which classes ask for with `Config`. The source is an object, whose
 * nested names are joined by dots; a `configFile`; or a function, which is called each time that a property is
 * injected.
 *
 * @example
 * ```ts
 * import { bindConfig } from 'injig'
 *
 * bindConfig({ db: { url: 'postgres://localhost/shop' }, 'http.port': 8080 })
 *
 * bindConfig(name => process.env[name])
 * ```
 * @see docs/reference/configuration.md#sources
 */
export function bindConfig(source: ConfigSource | LiveSource | object): Module
export function bindConfig(...args: unknown[]): Module {
  const place = placeOfCall(bindConfig, takeCallMetadata(args))
  const [source] = args
  if (typeof source === 'function') return declare({ ...bindingOf(LIVE_SOURCES, source, place), into: {} })
  if (
    typeof source !== 'object' ||
    source === null ||
    Array.isArray(source) ||
    'then' in source ||
    source instanceof Map
  ) {
    throw new InjigError({
      code: 'invalid-argument',
      problem: `bindConfig() was given ${printValue(source)}`,
      at: place(),
      fix: "Pass a plain object, a function, or configFile(path) from 'injig/node'.",
    })
  }
  if (!('~injig.read' in source)) return moduleOf(flatten(source, place))

  const modules = new WeakMap<readonly Property[], Module>()
  const read = () => {
    const properties = (source as ConfigSource)['~injig.read']()
    const module = modules.get(properties) ?? moduleOf(properties)
    modules.set(properties, module)
    return module
  }
  return declare({ kind: 'deferred', read })
}

function moduleOf(properties: readonly Property[]): Module {
  return Object.freeze(
    properties.map(({ name, value, source }) => declare(bindingOf(propertyKey(name), value, source))),
  )
}

function bindingOf(key: Type, value: unknown, place: Place): Binding {
  return { kind: 'binding', key, target: { kind: 'value', value }, place }
}

/** Lists an object's properties, with nested names joined by dots. A value of null or undefined sets nothing. */
function flatten(object: object, source: Place, prefix = '', around: readonly object[] = []): Property[] {
  if (around.includes(object)) {
    throw new InjigError({
      code: 'invalid-argument',
      problem: `the object of "${prefix}" contains itself`,
      at: source(),
    })
  }
  return Object.entries(object).flatMap(([member, value]): Property[] => {
    const name = prefix + member
    if (value === undefined || value === null) return []
    const isGroup = Object.prototype.toString.call(value) === '[object Object]'
    if (isGroup) return flatten(value, source, `${name}.`, [...around, object])
    return [{ name, value: Array.isArray(value) ? [...value] : value, source }]
  })
}
