import type { AnyClass, Declaration, Type } from '../../metadata/model.js'
import { classAtHand } from '../keys/anatomy.js'
import { isThenable, type Task } from '../task.js'

const loaded = new WeakMap<Declaration, AnyClass>()

/** The class that a type names, if its file is loaded already. */
export function loadedClass(type: Type): AnyClass | undefined {
  return classAtHand(type) ?? (type.kind === 'declared' ? loaded.get(type.declaration) : undefined)
}

/** The class that a type names, loading its file if need be. Undefined if the file does not export the class. */
export function* loadClass(type: Type): Task<AnyClass | undefined> {
  const known = loadedClass(type)
  if (known || type.kind !== 'declared') return known
  const value = yield* load(type.declaration.load)
  if (value) loaded.set(type.declaration, value)
  return value
}

/** Calls one of the compile step's loaders of a class or function. */
export function* load(loader: (() => unknown) | undefined): Task<AnyClass | undefined> {
  const loading = loader?.()
  const value = typeof loading !== 'function' && isThenable(loading) ? yield loading : loading
  return typeof value === 'function' ? (value as AnyClass) : undefined
}
