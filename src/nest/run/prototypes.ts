/**
 * GraphQL's and the gateways' explorers do not call `resolver.find()`. They take `find` from the resolver's prototype,
 * which would skip a spy on the object, and run the real method of a mock. So a spied or mocked object gets a prototype
 * of its own, whose methods pass each call on to the object.
 */
import type { AnyClass } from '../../metadata/model.js'
import { isLibrarySpy, isMock, isObject } from '../../mocks/identity.js'
import { hasMetadata, isMarked } from '../graph/marks.js'
import { handlersOf } from '../graph/routes.js'
import { classOfInstance } from '../graph/wrappers.js'

const forwarded = new WeakSet<object>()

/** Some objects whose prototypes have been changed, and can be changed back. */
export class Prototypes {
  readonly #originals = new Map<object, object>()

  /** `hasExplorers` is true if the application has an explorer, which may look at any class with a decorator. */
  constructor(private readonly hasExplorers: boolean) {}

  /** Makes the methods of an object's prototype call the object's own, unless nothing would look at that prototype. */
  forward(object: unknown): void {
    const built = classOfInstance(object)
    if (!isObject(object) || !built?.prototype || forwarded.has(object)) return
    if (!(this.hasExplorers ? hasMetadata(built) : isMarked(built))) return
    const prototype = Object.getPrototypeOf(object)
    if (!Reflect.setPrototypeOf(object, Object.create(prototype, forwardersOf(object, built)))) return
    forwarded.add(object)
    this.#originals.set(object, prototype)
  }

  /** Gives each object its own prototype back. One that a module provides with `useValue` outlives the application. */
  restore(): void {
    for (const [object, prototype] of this.#originals) {
      Reflect.setPrototypeOf(object, prototype)
      forwarded.delete(object)
    }
    this.#originals.clear()
  }
}

function forwardersOf(object: object, built: AnyClass): PropertyDescriptorMap {
  const isMocked = isMock(object)
  const descriptors: PropertyDescriptorMap = {
    constructor: { value: built, writable: true, configurable: true } as PropertyDescriptor,
  }
  for (const { name, method } of handlersOf(built)) {
    // A mock's prototype has its own `toString` and `toJSON`, for printers.
    if (isMocked && Object.hasOwn(Object.getPrototypeOf(object), name)) continue
    const forwarder = function (this: unknown, ...args: unknown[]) {
      // An explorer may call the function on another instance, such as that of one request.
      const self = isMocked || !isObject(this) ? object : this
      const own = Reflect.get(self, name)
      return own && Reflect.apply(own === forwarder ? method : own, self, args)
    }
    Object.defineProperties(forwarder, { name: { value: name }, length: { value: method.length } })
    descriptors[name] = { value: forwarder, writable: true, configurable: true }

    // Nest finds a route's guards, and a package finds its listeners, in the metadata of the function itself.
    const keys = Reflect.getOwnMetadataKeys(method)
    const spy = keys.length > 0 ? Reflect.get(object, name) : undefined
    for (const target of isObject(spy) && isLibrarySpy(spy) ? [forwarder, spy] : [forwarder]) {
      for (const key of keys) Reflect.defineMetadata(key, Reflect.getOwnMetadata(key, method), target)
    }
  }
  return descriptors
}
