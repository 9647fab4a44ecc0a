export type AnyFunction = (this: unknown, ...args: unknown[]) => unknown

/**
 * What a property of a spy is for. A `narrow` property gives a spy for only some of the calls, as sinon's `withArgs`
 * does. An `extend` property is what an add-on such as jest-when reads before it stubs the spy.
 */
export type Purpose = 'stub' | 'assert' | 'narrow' | 'extend'

/** What injig needs of a spy library. */
export interface Doubles {
  /** A new spy that runs `fallback` whenever it is not stubbed, also after a reset. */
  create(name: string, fallback: AnyFunction): AnyFunction
  /** Whether a property belongs to the library's spies, as `mockReturnValue` does. */
  owns(property: string): boolean
  /** What a spy's property is for. If a library lacks this method, the guards see none of its stubs. */
  purposeOf?(property: string): Purpose | undefined
  /**
   * The spy's properties that an open mock takes for its own members all the same, such as `get` in `client.cache.get`.
   */
  readonly yields?: ReadonlySet<string>
  /** Drops a spy's calls and stubs. Needed only where the library keeps its spies alive. */
  forget?(spy: AnyFunction): void
}
