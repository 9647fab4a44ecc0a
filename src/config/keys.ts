import { InjigError } from '../inject/errors.js'
import { literal, makeKey, marker, requireText } from '../inject/keys/keys.js'
import { printValue } from '../inject/keys/print-value.js'
import type { Key } from '../inject/keys/types.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'

/**
 * Asks for a configuration property, converted to `T`. That may be `string`, `number`, `boolean`, a union of strings,
 * or a list of those. To TypeScript it is just `T`.
 *
 * @example
 * ```ts
 * import type { Config } from 'injig'
 *
 * class Server {
 *   constructor(private port: Config<'http.port', number> = 80) {}
 * }
 * ```
 * @see docs/reference/configuration.md
 */
export type Config<_Name extends string, T = string> = T
/**
 * Asks for an object of type `T`, with each member filled from the configuration property of that name under a prefix.
 * To TypeScript it is just `T`.
 *
 * @example
 * ```ts
 * import type { ConfigGroup } from 'injig'
 *
 * class Database {
 *   // Reads db.url and db.poolSize.
 *   constructor(private settings: ConfigGroup<'db', { url: string; poolSize?: number }>) {}
 * }
 * ```
 * @see docs/reference/configuration.md
 */
export type ConfigGroup<_Prefix extends string, T> = T

type Scalar = StringConstructor | NumberConstructor | BooleanConstructor | readonly [string, ...string[]]
/**
 * How a property is converted: `String`, `Number`, `Boolean`, allowed strings such as `['on', 'off']`, or a list such
 * as `[Number]`.
 */
type Conversion = Scalar | readonly [Scalar]
type Conversions = { readonly [member: string]: Conversion | Conversions }

type Converted<C> = C extends StringConstructor
  ? string
  : C extends NumberConstructor
    ? number
    : C extends BooleanConstructor
      ? boolean
      : C extends readonly string[]
        ? C[number]
        : C extends readonly [infer Element]
          ? Converted<Element>[]
          : { -readonly [Member in keyof C]: Converted<C[Member]> }

/**
 * The key of a configuration property. It is `Config<'name', T>` as a value. The conversion is `String`, which is the
 * default, `Number`, `Boolean`, allowed strings such as `['on', 'off']`, or a list such as `[Number]`.
 *
 * @example
 * ```ts
 * import { config } from 'injig'
 *
 * class Server {
 *   static inject = [config('http.port', Number)] as const
 *   constructor(port: number) {}
 * }
 * ```
 * @see docs/reference/configuration.md#conversion
 */
export function config(name: string): Key<string>
export function config<const C extends Conversion>(name: string, conversion: C): Key<Converted<C>>
export function config(name: string, conversion?: Conversion): Key {
  return makeKey(
    marker('Config', literal(requireText(name, "a property's name")), typeOfConversion(conversion ?? String)),
  )
}

/**
 * The key of an object that is filled from the configuration properties under a prefix. It is
 * `ConfigGroup<'prefix', T>` as a value.
 *
 * @example
 * ```ts
 * import { configGroup } from 'injig'
 *
 * class Database {
 *   static inject = [configGroup('db', { url: String, poolSize: Number })] as const
 *   constructor(settings: { url: string; poolSize: number }) {}
 * }
 * ```
 * @see docs/reference/configuration.md
 */
export function configGroup<const C extends Conversions>(prefix: string, members: C): Key<Converted<C>> {
  return makeKey(marker('ConfigGroup', literal(requireText(prefix, "a group's prefix")), typeOfConversion(members)))
}

/** The key of a property, whatever it is converted to. */
export function propertyKey(name: string): Type {
  return marker('Config', literal(name))
}

function typeOfConversion(conversion: unknown): Type {
  const name = typeof conversion === 'function' ? conversion.name.toLowerCase() : undefined
  if (name === 'string' || name === 'number' || name === 'boolean') return { kind: 'primitive', name }
  if (Array.isArray(conversion)) {
    if (conversion.length > 0 && conversion.every(each => typeof each === 'string')) {
      return { kind: 'union', of: conversion.map(literal) }
    }
    if (conversion.length === 1) return { kind: 'array', of: typeOfConversion(conversion[0]) }
  } else if (typeof conversion === 'object' && conversion !== null) {
    const members = Object.entries(conversion).map(([name, each]) => ({
      name,
      type: typeOfConversion(each),
      optional: false,
    }))
    const text = `{ ${members.map(({ name, type }) => `${name}: ${printType(type)}`).join('; ')} }`
    return { kind: 'object', shape: { members, open: false }, text }
  }
  throw new InjigError({
    code: 'invalid-argument',
    problem: `a property cannot be converted with ${printValue(conversion)}`,
    fix: "Use String, Number, Boolean, the allowed strings such as ['on', 'off'], or a list such as [Number].",
  })
}
