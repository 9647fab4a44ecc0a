import type { AnyClass, Type } from './model.js'

/** A type as a user would write it. */
export function printType(type: Type): string {
  switch (type.kind) {
    case 'declared':
      if (type.alias && type.args.length > 0) return type.alias
      // The arguments of `ReturnType<typeof f>` are those of `f`.
      return type.declaration.name.replace(/>*$/, closing => generic('', type.args.slice(0, type.written)) + closing)
    case 'marker':
      return generic(type.marker, type.args)
    case 'builtin':
    case 'primitive':
    case 'parameter':
      return type.name
    case 'literal':
      return typeof type.value === 'string' ? quote(type.value) : String(type.value)
    case 'union':
      return type.of.map(printType).join(' | ')
    case 'array':
      return type.of.kind === 'union' || type.of.kind === 'function'
        ? generic('Array', [type.of])
        : `${printType(type.of)}[]`
    case 'set':
      return generic('ReadonlySet', [type.of])
    case 'promise':
      return generic('Promise', [type.of])
    case 'map':
      return generic('ReadonlyMap', [type.key, type.of])
    case 'tuple':
      return `[${type.of.map(printType).join(', ')}]`
    case 'object':
    case 'function':
    case 'unreadable':
      return type.text
    case 'this':
      return 'this'
    case 'runner-argument':
      return "the runner's argument"
    case 'value': {
      const { value } = type
      if (typeof value === 'string') return quote(value)
      if (typeof value === 'symbol') return value.toString()
      return typeof value === 'function' ? printClass(value) : value.description
    }
  }
}

/** Nest's `mixin()` renames a class to 21 random hexadecimal digits, which tell a reader nothing. */
const RANDOM_NAME = /^[\da-f]{21}$/

/** For a class that Nest's `mixin()` has renamed: the nearest class with a real name that it extends, if any. */
export function mixinBaseOf(value: AnyClass): AnyClass | undefined {
  if (!RANDOM_NAME.test(value.name)) return undefined
  let base = Object.getPrototypeOf(value)
  while (base?.prototype && (!base.name || RANDOM_NAME.test(base.name))) base = Object.getPrototypeOf(base)
  return base?.prototype ? base : undefined
}

function printClass(value: AnyClass): string {
  if (RANDOM_NAME.test(value.name)) return mixinBaseOf(value)?.name ?? 'a mixin() class'
  return value.name || 'an anonymous class'
}

function generic(name: string, args: readonly Type[]): string {
  return args.length === 0 ? name : `${name}<${args.map(printType).join(', ')}>`
}

/** A string literal that is safe to paste. */
export function quote(text: string): string {
  return `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`
}
