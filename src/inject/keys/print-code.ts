/**
 * The code that a message tells its reader to paste. It must compile once each `…` is filled in. A token is a value, so
 * it is spelled `bind(LIMIT)` or `mocked(LIMIT)` where a type is spelled `bind<Clock>()` or `Mocked<Clock>`.
 */
import { isClassKind, type Type } from '../../metadata/model.js'
import { printType, quote } from '../../metadata/print.js'
import { shapeOf } from '../../metadata/substitute.js'
import {
  argumentOf,
  declarationOf,
  isCollection,
  isConcreteClass,
  isMarker,
  isService,
  valueTypeOf,
  withoutName,
} from './anatomy.js'

type ValueType = Extract<Type, { kind: 'value' }>

/** The function that gives the same key as each marker type. */
const KEY_FUNCTIONS = { Mocked: 'mocked', Spied: 'spied', Provider: 'provider', AsyncProvider: 'asyncProvider' }

/** `LIMIT` or `TYPES.Limit`. */
export function isIdentifierPath(text: string): boolean {
  return text.split('.').every(part => /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u.test(part))
}

/** Whether a key is built on a string, a symbol or a `token()`, and so cannot be written as a type. */
function needsValue(type: Type): boolean {
  const bare = withoutName(isCollection(type) ? type.of : type)
  return bare.kind === 'value' && typeof bare.value !== 'function'
}

/** A key as an expression: `Pool`, `LIMIT`, `named('main', LIMIT)` or `key<Clock>()`. */
export function printKey(type: Type): string {
  if (type.kind === 'value') return printVariable(type)
  if (!needsValue(type)) return isPlainClass(type) ? printType(type) : `key<${printType(type)}>()`
  if (isMarker(type, 'Named')) return `named(${printType(argumentOf(type, 0))}, ${printKey(argumentOf(type, 1))})`
  return isCollection(type) ? `${type.kind === 'map' ? 'mapOf' : 'listOf'}(${printKey(type.of)})` : printType(type)
}

/** A symbol or token does not know its variable. Unless the compile step saw that, the description is the best guess. */
function printVariable({ value, source }: ValueType): string {
  if (typeof value === 'string') return quote(value)
  if (typeof value === 'function') return value.name || '/* the anonymous class */ …'
  if (source) return source
  const description = value.description ?? ''
  if (typeof value === 'symbol' && Symbol.keyFor(value) !== undefined) return `Symbol.for(${quote(description)})`
  if (isIdentifierPath(description) && !description.includes('.')) return description
  const kind = typeof value === 'symbol' ? 'symbol' : 'token'
  return `/* the ${kind} ${quote(description).replaceAll('*/', '*\\/')} */ …`
}

function isPlainClass(type: Type): boolean {
  return type.kind === 'declared' && type.args.length === 0 && isConcreteClass(type)
}

/** A long inline type is known only by an excerpt, which is no code. */
function printTypeArgument(type: Type): string {
  const text = printType(type)
  return text.includes('… (') ? 'unknown' : text
}

/** The start of the line that binds a key: `bind<Queue>().named('mail')`. */
export function printBind(type: Type): string {
  if (isMarker(type, 'Named')) return `${printBind(argumentOf(type, 1))}.named(${printType(argumentOf(type, 0))})`
  const isValue = type.kind === 'value' || needsValue(type) || isPlainClass(type)
  return isValue ? `bind(${printKey(type)})` : `bind<${printTypeArgument(type)}>()`
}

/**
 * The end of the line that binds a key. Only a class, or an interface with methods, is likely to have a class for
 * `to(…)`.
 */
export function printTarget(type: Type): 'to(…)' | 'toValue(…)' {
  const value = valueTypeOf(type)
  const declaration = declarationOf(value)
  const isInterface = value.kind === 'builtin' || (declaration?.kind === 'interface' && !shapeOf(value)?.call)
  return isClassKind(declaration) || (isInterface && isService(value)) ? 'to(…)' : 'toValue(…)'
}

/** `Mocked<Clock>`, or for a token `mocked(CLOCK)`. */
export function printMarked(marker: keyof typeof KEY_FUNCTIONS, type: Type): string {
  return needsValue(type) ? `${KEY_FUNCTIONS[marker]}(${printKey(type)})` : `${marker}<${printType(type)}>`
}

/** A call of a function that takes a key: `bindMock<Clock>(stubs)`, or for a token `bindMock(CLOCK, stubs)`. */
export function printKeyedCall(name: string, type: Type, ...args: string[]): string {
  return needsValue(type)
    ? `${name}(${[printKey(type), ...args].join(', ')})`
    : `${name}<${printTypeArgument(type)}>(${args.join(', ')})`
}
