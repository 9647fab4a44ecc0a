import { classAtHand } from '../keys/anatomy.js'
import type { AnyClass, Declaration, Type } from '../metadata/model.js'
import { isThenable, type Task } from '../task.js'

const loaded = new WeakMap<Declaration, AnyClass>()

export function loadedClass(type: Type): AnyClass | undefined {
  return classAtHand(type) ?? (type.kind === 'declared' ? loaded.get(type.declaration) : undefined)
}

/** The class that a type names, loading its file if need be. Undefined if there is no way to it. */
export function* loadClass(type: Type): Task<AnyClass | undefined> {
  const known = loadedClass(type)
  if (known || type.kind !== 'declared') return known
  const loading = type.declaration.load?.()
  const value = typeof loading !== 'function' && isThenable(loading) ? yield loading : loading
  if (typeof value !== 'function') return undefined
  loaded.set(type.declaration, value as AnyClass)
  return value as AnyClass
}
