import type { AnyClass, ClassMetadata } from '../metadata/model.js'

/** What a framework's decorators say about one constructor parameter or field. */
export interface PointHints {
  /**
   * The class, string, symbol or other object that keys the point in place of its type. Any forward reference has been
   * followed already. If an import cycle left the token undefined, this field is present and undefined.
   */
  readonly token?: unknown
  /** A name or tag that picks one of several bindings, as `Named` does. */
  readonly name?: string
  readonly optional?: boolean
  /** The framework fills the point itself. A harness gives it a mock; any other injector leaves it, unless it is bound. */
  readonly hasDefault?: boolean
  /** Asks for every contribution to the token. */
  readonly many?: boolean
  /** A forward reference, which may close a cycle. */
  readonly forward?: boolean
  /** The framework leaves this parameter to the subclass or caller. */
  readonly unmanaged?: boolean
  /**
   * The parameter's class according to `emitDecoratorMetadata`, for code that the compile step has not seen. Never
   * `Object`.
   */
  readonly emittedType?: AnyClass
}

/** Reads another framework's decorators. `metadata` is undefined for a class that the compile step has not seen. */
export interface ClassReader {
  /** The hints for each parameter of the class's own constructor, not an inherited one. Undefined if there are none. */
  parameters(owner: AnyClass, metadata: ClassMetadata | undefined): readonly (PointHints | undefined)[] | undefined
  /** The injected fields that the class itself declares, without those that it inherits. */
  fields(owner: AnyClass, metadata: ClassMetadata | undefined): ReadonlyMap<string | symbol, PointHints>
  /** Whether a class has a framework's class decorator, such as `@Injectable()`. */
  isService(value: AnyClass): boolean
  /** If a value is a framework's own module or container, says so in words for an error message: "a NestJS module". */
  foreignModule(value: unknown): string | undefined
  /**
   * The hook names that may be set on the object itself, as by `onModuleInit = () => …`. Knowing that a class has no
   * hooks says nothing about those, so they are checked on every object.
   */
  readonly ownHookNames?: { readonly start: readonly string[]; readonly stop: readonly string[] }
  /** The names of the methods to call, in order, once an object's fields are filled. */
  startHooks(object: object): readonly (string | symbol)[]
  /** The names of the methods to call, in order, to stop an object. */
  stopHooks(object: object): readonly (string | symbol)[]
}
