type Method = (...args: unknown[]) => unknown

/**
 * A proxy that passes every operation on to the object that `real` gives. Methods run with the real object as `this`,
 * which `#private` fields need. `around` may give a function to run in place of a method.
 */
export function forwarding(
  real: () => object,
  around: (name: string | symbol, method: Method) => Method | undefined = () => undefined,
  isCallable = false,
): object {
  const methods = new Map<string | symbol, { original: unknown; given: Method }>()
  const forward = (name: string | symbol, original: Method): Method => {
    const run = around(name, original)
    // The method is wrapped in a proxy, not in a closure, so that a spy or a class keeps its own properties.
    return new Proxy(original, {
      apply: (_, __, args) => {
        const result = run ? run(...args) : Reflect.apply(original, real(), args)
        return result === real() ? proxy : result
      },
    })
  }

  // The proxy's target is an empty object. If it were the real object and that is frozen, JavaScript would forbid the
  // proxy to give wrapped methods.
  const proxy: object = new Proxy(isCallable ? () => {} : {}, {
    get(_, name) {
      const value: unknown = Reflect.get(real(), name)
      if (typeof value !== 'function' || name === 'constructor') return value
      let method = methods.get(name)
      if (method?.original !== value) {
        method = { original: value, given: forward(name, value as Method) }
        methods.set(name, method)
      }
      return method.given
    },
    getOwnPropertyDescriptor(_, name) {
      const descriptor = Reflect.getOwnPropertyDescriptor(real(), name)
      return descriptor && { ...descriptor, configurable: true }
    },
    apply: (_, self, args) => Reflect.apply(real() as Method, self, args),
    set: (_, name, value) => Reflect.set(real(), name, value),
    has: (_, name) => Reflect.has(real(), name),
    ownKeys: () => Reflect.ownKeys(real()),
    defineProperty: (_, name, descriptor) => Reflect.defineProperty(real(), name, descriptor),
    deleteProperty: (_, name) => Reflect.deleteProperty(real(), name),
    getPrototypeOf: () => Reflect.getPrototypeOf(real()),
  })
  return proxy
}
