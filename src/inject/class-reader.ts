import type { AnyClass, ClassMetadata } from '../metadata/model.js'

/** What a framework's decorators say about one constructor parameter or field. */
export interface PointHints {
  /**
   * A class, string, symbol or other object that keys the point in place of its type. It is read when the plan is
   * made, so a forward reference is already followed. Present but undefined if an import cycle left it so.
   */
  readonly token?: unknown
  /** A name or tag that picks one of several bindings, as `Named` does. */
  readonly name?: string
  readonly optional?: boolean
  /** Asks for every contribution to the token. */
  readonly many?: boolean
  /** A forward reference, which may close a cycle. */
  readonly forward?: boolean
  /** The framework leaves this parameter to the subclass or caller. */
  readonly unmanaged?: boolean
  /** The class from emitted decorator metadata, for code that the compile step has not seen. Never `Object`. */
  readonly emittedType?: AnyClass
}

/** The seam through which other frameworks' decorators are read. `metadata` is absent for uncompiled classes. */
export interface ClassReader {
  /** By position, for the constructor that this very class declares. Undefined if it has no such decorators. */
  parameters(owner: AnyClass, metadata: ClassMetadata | undefined): readonly (PointHints | undefined)[] | undefined
  /** The fields to inject that this very class declares. */
  fields(owner: AnyClass, metadata: ClassMetadata | undefined): ReadonlyMap<string | symbol, PointHints>
  /** Whether it has a framework's class decorator. */
  isService(value: AnyClass): boolean
  /** Names the kind of thing if a value is a framework's own module or container: "a NestJS module". */
  foreignModule(value: unknown): string | undefined
  /** The names that make a hook of a method that an object has of its own, whatever its class says. */
  readonly ownHookNames?: { readonly start: readonly string[]; readonly stop: readonly string[] }
  /** The names of the methods to call, in order, once an object's fields are filled. */
  startHooks(object: object): readonly (string | symbol)[]
  /** The names of the methods to call, in order, to stop it. */
  stopHooks(object: object): readonly (string | symbol)[]
}
