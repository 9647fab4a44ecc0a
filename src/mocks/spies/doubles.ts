export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown

/**
 * What a property of a spy is for. `narrow` gives a spy for some of the calls, as `withArgs` does. `extend` is how
 * another library, such as jest-when, begins to stub it.
 */
export type Purpose = 'stub' | 'assert' | 'narrow' | 'extend'

/** What injig needs of a spy library. */
export interface Doubles {
  /** A new spy that runs `fallback` whenever it is not stubbed, also after a reset. */
  create(name: string, fallback: AnyFunction): AnyFunction
  /** Whether a property belongs to the library's spies, as `mockReturnValue` does. */
  owns(property: string): boolean
  /** Without this, the guards see no stubs. */
  purposeOf?(property: string): Purpose | undefined
  /** Those of its properties that an open mock takes for members all the same, as in `cache.get`. */
  readonly yields?: ReadonlySet<string>
  /** Drops a spy's calls and stubs. Needed only where the library keeps its spies alive. */
  forget?(spy: AnyFunction): void
}
