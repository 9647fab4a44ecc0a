import type { AnyClass, ClassMetadata } from '../metadata/model.js'

/** What `reflect-metadata` adds to `Reflect`, if a framework has loaded it. */
const reflect = Reflect as {
  getOwnMetadata?(key: string, target: object, property?: string | symbol): unknown
}

export const NO_HOOKS: readonly never[] = Object.freeze([])

/** What `emitDecoratorMetadata` records for an interface, a primitive or another type that is not a class to build. */
const PLACEHOLDERS = new Set<unknown>([
  Object,
  Function,
  Array,
  Map,
  Set,
  Promise,
  String,
  Number,
  Boolean,
  Symbol,
  BigInt,
])

export function ownMetadata<T>(key: string, target: object, property?: string | symbol): T | undefined {
  return reflect.getOwnMetadata?.(key, target, property) as T | undefined
}

/** The class's own entry, or else that of its nearest ancestor. */
export function nearestMetadata<T>(key: string, value: object): T | undefined {
  for (let each = value; typeof each === 'function'; each = Object.getPrototypeOf(each)) {
    const found = ownMetadata<T>(key, each)
    if (found !== undefined) return found
  }
  return undefined
}

export function isPlaceholder(emitted: unknown): emitted is AnyClass {
  return PLACEHOLDERS.has(emitted)
}

/** The class in an entry of emitted decorator metadata, if it holds one. */
export function emittedClass(emitted: unknown): AnyClass | undefined {
  return typeof emitted === 'function' && !isPlaceholder(emitted) ? (emitted as AnyClass) : undefined
}

export function emittedParameters(owner: AnyClass): readonly unknown[] | undefined {
  return ownMetadata('design:paramtypes', owner)
}

/**
 * The number of parameters of a class's own constructor. Undefined if the class inherits its constructor, or has no
 * metadata.
 */
export function ownParameterCount(owner: AnyClass, metadata: ClassMetadata | undefined): number | undefined {
  return (metadata ? metadata.parameters : emittedParameters(owner))?.length
}

export function hasMethods<Name extends string>(
  value: unknown,
  ...names: Name[]
): value is Record<Name, () => unknown> {
  return (
    typeof value === 'object' && value !== null && names.every(name => typeof Reflect.get(value, name) === 'function')
  )
}

/**
 * Makes a function of an object that calls `read` only once for each class. Hooks are looked up for every object that
 * is built, so that must be quick.
 */
export function perClass<T>(read: (value: AnyClass) => T, otherwise: T): (object: object) => T {
  const known = new WeakMap<object, T>()
  return object => {
    const prototype = Object.getPrototypeOf(object)
    if (prototype === null) return otherwise
    let answer = known.get(prototype)
    if (answer === undefined) {
      answer = typeof prototype.constructor === 'function' ? read(prototype.constructor) : otherwise
      known.set(prototype, answer)
    }
    return answer
  }
}
