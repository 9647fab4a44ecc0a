type Method = (...args: unknown[]) => unknown

/**
 * An object that passes everything on to another. Methods run with the real object as `this`, which `#private` fields
 * need. `around` may put something in a method's place.
 */
export function forwarding(
  real: () => object,
  around: (name: string | symbol, method: Method) => Method | undefined = () => undefined,
  isCallable = false,
): object {
  const methods = new Map<string | symbol, { original: unknown; given: Method }>()
  const forward = (name: string | symbol, original: Method): Method => {
    const run = around(name, original)
    // A proxy, not a closure, so that a spy or a class keeps its own properties.
    return new Proxy(original, {
      apply: (_, __, args) => {
        const result = run ? run(...args) : Reflect.apply(original, real(), args)
        return result === real() ? proxy : result
      },
    })
  }

  // The target is a blank, so that a frozen object's invariants do not bind the proxy.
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
