import '../inject/dispose-symbols.js'
import type { ClassReader } from '../inject/class-reader.js'

export type HookName = string | symbol

const NONE: readonly HookName[] = []

const DISPOSERS = [Symbol.asyncDispose, Symbol.dispose]

function has(object: object, name: HookName): boolean {
  return typeof Reflect.get(object, name) === 'function'
}

function withFirst(object: object, own: string, others: readonly HookName[]): readonly HookName[] {
  return has(object, own) ? [...new Set([own, ...others])] : others
}

export function startHooksOf(object: object, frameworks: ClassReader): readonly HookName[] {
  return withFirst(object, 'postConstruct', frameworks.startHooks(object))
}

export function stopHooksOf(object: object, frameworks: ClassReader): readonly HookName[] {
  const hooks = withFirst(object, 'preDestroy', frameworks.stopHooks(object))
  if (hooks.length > 0) return hooks
  for (const disposer of DISPOSERS) if (has(object, disposer)) return [disposer]
  return NONE
}

const PROBE = Symbol('injig.probe')

/** Whether a decorator's result has only the hooks of what it wraps: it is a proxy, an heir or a copy of that. */
export function borrowsHooks(wrapper: object, wrapped: unknown, hooks: readonly HookName[]): boolean {
  if (Object(wrapped) !== wrapped) return false
  const inner = wrapped as object
  if (hooks.every(name => Object.hasOwn(inner, name) && Reflect.get(inner, name) === Reflect.get(wrapper, name)))
    return true
  if (!Reflect.defineProperty(inner, PROBE, { value: PROBE, configurable: true })) return false
  try {
    return Reflect.get(wrapper, PROBE) === PROBE
  } finally {
    Reflect.deleteProperty(inner, PROBE)
  }
}
