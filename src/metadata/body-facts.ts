/**
 * What the compile step reads from the syntax of a test or hook, for the guards. At run time a test's own reads and
 * calls look like those of the code under test, so only the source can tell them apart.
 */

/** The facts about one test's or hook's function. */
export interface BodyFacts {
  /** The injected objects that the function mentions. A parameter that is never used is left out. */
  readonly variables: readonly VariableFacts[]
  /** A string or pattern in the function spells the `unstubbed` error, as in `toThrow(/unstubbed/)`. */
  readonly namesRefusal?: true | undefined
  /** The first assertion that accepts any error, such as `toThrow()`. */
  readonly bareThrow?: Written | undefined
  /** The test is declared with `.concurrent`. */
  readonly isConcurrent?: true | undefined
}

/** A piece of source, and its place: `src/lease.test.ts:12`. */
export interface Written {
  readonly text: string
  readonly at: string
}

/** What some code does with one variable that holds an injected object. */
export interface VariableFacts {
  readonly name: string
  /**
   * The parameter's position, then the members that destructuring takes: `log` in `(_, { log })` has `[1, 'log']`.
   * Absent for a variable that `inject()` fills.
   */
  readonly parameter?: readonly [position: number, ...members: string[]] | undefined
  /** The whole object goes somewhere other than into an assertion: into a call, an object or another variable. */
  readonly isPassed?: true | undefined
  /**
   * The variables at the start of the calls that get the object as an argument: `pages` for both `pages.show(reply)`
   * and `pages.home()(reply)`. `CONSTRUCTOR` stands for any `new`.
   */
  readonly givenTo?: readonly string[] | undefined
  /** The methods whose result a statement drops: `pay` for `checkout.pay('tea')` with no `await` or `void`. */
  readonly droppedCalls?: readonly string[] | undefined
  /**
   * The calls whose result is asserted on. `text` is what stands between the variable and the call's arguments:
   * `.allows` for `expect(offers.allows(5))`.
   */
  readonly assertedCalls?: readonly Written[] | undefined
}

/** The entry in `givenTo` for an object that is passed to a constructor. No variable can have this name. */
export const CONSTRUCTOR = 'new'

/** The variable in `const name = h.inject<T>()`. */
export interface InjectedVariable {
  readonly name: string
  /** What the file's hooks and helpers do with the variable. Absent if they do not mention it. */
  readonly outsideTests?: VariableFacts | undefined
  /** Some test mentions the variable, or it is exported and a test of another file may. */
  readonly isMentionedByTest?: true | undefined
}
