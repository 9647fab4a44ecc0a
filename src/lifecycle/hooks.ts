import '../inject/dispose-symbols.js'
import type { ClassReader } from '../inject/class-reader.js'
import type { Node } from '../inject/plan/node.js'

export type HookName = string | symbol

const NONE: readonly HookName[] = []

const DISPOSERS = [Symbol.asyncDispose, Symbol.dispose]

/** This is quicker than `Object.hasOwn`, and the check that uses it is the hottest line of a build. */
const hasOwn = Object.prototype.hasOwnProperty

function has(object: object, name: HookName): boolean {
  return typeof Reflect.get(object, name) === 'function'
}

function withFirst(object: object, own: string, others: readonly HookName[]): readonly HookName[] {
  return has(object, own) ? [...new Set([own, ...others])] : others
}

/** Finds the methods that start or stop an object. */
export class HookFinder {
  private constructor(
    private readonly bit: number,
    private readonly ownNames: readonly HookName[],
    private readonly search: (object: object) => readonly HookName[],
  ) {}

  static forStart(frameworks: ClassReader): HookFinder {
    const names = ['postConstruct', ...(frameworks.ownHookNames?.start ?? [])]
    return new HookFinder(1, names, object => withFirst(object, 'postConstruct', frameworks.startHooks(object)))
  }

  static forStop(frameworks: ClassReader): HookFinder {
    return new HookFinder(2, ['preDestroy', ...(frameworks.ownHookNames?.stop ?? []), ...DISPOSERS], object => {
      const hooks = withFirst(object, 'preDestroy', frameworks.stopHooks(object))
      return hooks.length > 0 ? hooks : DISPOSERS.filter(name => has(object, name)).slice(0, 1)
    })
  }

  hooksOf(object: object, node: Node): readonly HookName[] {
    // Most classes have no hook, and searching their prototypes costs more than constructing them. So a node remembers
    // that its class has none, and only the object's own properties are checked after that.
    if (node.statistics.missingHooks & this.bit && !this.#hasOwnName(object)) return NONE
    const hooks = this.search(object)
    if (hooks.length === 0 && node.provider.kind === 'constructor' && !this.#hasOwnName(object))
      node.statistics.missingHooks |= this.bit
    return hooks
  }

  #hasOwnName(object: object): boolean {
    for (const name of this.ownNames) if (hasOwn.call(object, name)) return true
    return false
  }
}

const PROBE = Symbol('injig.probe')

/**
 * Whether a decorator's result merely passes on the hooks of the object that it wraps, which must then not run twice.
 * That is so for a copy (`{ ...inner }`), a proxy, or `Object.create(inner)`. The last two are found by putting a
 * temporary property on the wrapped object, and reading it through the wrapper.
 */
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
