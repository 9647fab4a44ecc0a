/**
 * The wire format: the private JSON in which the compile step hands its results to the run time.
 *
 * - A _site_ is a class, callback or call in the user's code that the compile step attaches metadata to.
 * - Each compiled file has a _table_, with its sites and the keys that they name.
 * - A _chunk_ is a file that describes what some types hold. All compiled files share the chunks.
 * - A _node_ is one entry of a table or chunk, usually a type or a declaration. Nodes refer to each other by index.
 */
import type { BodyFacts, InjectedVariable } from './body-facts.js'
import type { BuiltinName, ClassMetadata, Declaration, DecoratorUse, MarkerName, PrimitiveName } from './model.js'

/** The registered symbol of a class's static method that gives its `Carrier`. */
export const CLASS_KEY = 'injig.class.1'
/** The registered symbol of a callback's property that holds its `Carrier`. */
export const FUNCTION_KEY = 'injig.function.1'
/** The argument appended to a call is `[CALL_TAG, ...Carrier]`. */
export const CALL_TAG = 'injig.call.1'
/**
 * The registered symbol of a global function that `harness()` sets. In a file that uses `inject()`, the callback of
 * each of the runner's own tests is passed through that function, with `[CALL_TAG, ...Carrier]`, so that the guards can
 * watch the test's body.
 */
export const PLAIN_TEST_KEY = 'injig.plain-test.1'

/** A function that the compile step writes to give a class or load a module: `() => Pool`, `() => import('pg')`. */
export type Thunk = () => unknown

/**
 * The hoisted function that the compile step appends to each file. It gives the file's `WireTable` as JSON, and the
 * thunks and chunks that the table refers to by index.
 */
export type TableSource = () => readonly [json: string, thunks: readonly Thunk[], links: readonly ChunkSource[]]

/**
 * A chunk's path, or its text and the chunks that it links to. The text's first line lists the file names of those
 * chunks as JSON. Each further line is a JSON array that starts with a `WireNode`.
 */
export type ChunkSource = string | readonly [text: string, links: readonly ChunkSource[]]

/**
 * What the compiled code holds at a site: the file's table, and the site's index in that table. `captured` gives the
 * classes and factories that the site names and that are declared inside a function, where the table cannot see them.
 */
export type Carrier = readonly [table: TableSource, site: number, captured?: ArrayLike<Thunk>]

export interface WireTable {
  readonly sites: readonly WireSite[]
  readonly nodes: readonly WireNode[]
  /** How to get at each class or factory, by the id of the class or of the factory's result type. */
  readonly access: Readonly<Record<string, WireAccess>>
}

/**
 * A `link` stands for a node of another chunk, and an `instance` is decoded to an `Instance`. `null` is the checker's
 * answer where it knows no more than the syntax.
 */
export type WireNode =
  | WireType
  | WireDeclaration
  | readonly ['link', chunk: number, node: number]
  | readonly ['instance', members: WireShape['members'], ...defaults: WireType[]]
  | null

/** A number is the index of a node in the same table or chunk. */
export type WireType =
  | number
  | PrimitiveName
  | readonly ['declared', declaration: number, ...WireType[]]
  /** A declared type that is printed as an alias, or with only this many of its arguments. */
  | readonly ['printed', WireType, string | number]
  /** A type as the syntax shows it, and the checker's answer about it. */
  | readonly ['checked', shown: WireType, answer: WireType]
  /** A type, the names of some type parameters in it, and the types to fill in for those parameters. */
  | readonly ['with', WireType, names: readonly string[], ...WireType[]]
  /** The member `name` of `holder`. Its key comes from `holder`, and the rest from the checker: see `withKeyIn`. */
  | readonly ['member', holder: WireType, name: string, answer: WireType]
  /** `Awaited<R>`. If `R` is no promise, awaiting changes nothing, so the key is that of `R` itself. */
  | readonly ['awaited', result: WireType, awaited: WireType]
  | readonly ['marker', MarkerName, ...WireType[]]
  | readonly ['builtin', BuiltinName]
  | readonly ['literal', string | number | boolean]
  | readonly ['union' | 'tuple', ...WireType[]]
  | readonly ['array' | 'set' | 'promise', WireType]
  | readonly ['map', WireType, WireType]
  | readonly ['object', WireShape, text: string, picked?: WireType]
  | readonly ['unnamed', WireShape]
  | readonly ['intersection', text: string, ...WireType[]]
  | readonly ['function', WireType, text?: string, overloads?: readonly WireOverload[]]
  | readonly ['parameter', string]
  | readonly ['this' | 'runner-argument']
  | readonly ['unreadable', text: string, reason: string]
  | readonly ['conditional', ...WireType[]]

export type WireOverload = readonly [
  accepts: readonly string[],
  required: number,
  hasRest: 0 | 1,
  returns: WireType,
  extras?: {
    readonly callback?: readonly [position: number, ...parameters: WireType[]]
    readonly returnsArgument?: number
    readonly narrowsThisTo?: WireType
  },
]

export interface WireShape {
  readonly members: readonly (readonly [name: string, type: WireType, optional?: 1])[]
  readonly call?: WireType
  readonly overloads?: readonly WireOverload[]
  readonly construct?: WireType
  readonly index?: WireType
  readonly open?: true
}

export interface WireAccess {
  /** The index of the thunk that gives the class, the factory, or the object that has the factory as a method. */
  readonly value?: number
  /** The index of the thunk that loads a module, and the path to the value in that module's exports. */
  readonly load?: readonly [thunk: number, ...path: string[]]
  /** For a factory: its parameters. If the factory is a method, `method` is its path: `['open']` for `Pen.open`. */
  readonly parameters?: readonly WireParameter[]
  readonly method?: readonly string[]
}

export interface WireDeclaration
  extends Pick<Declaration, 'id' | 'name' | 'kind' | 'decorated' | 'generated' | 'local'> {
  /** Absent for the project's own declarations. */
  readonly origin?: Declaration['origin']
  readonly typeParameters?: readonly string[]
  /** Declared in a function or block, so it may name a class or factory from a `Carrier`'s `captured`. */
  readonly scoped?: true
  /** What the type holds, in terms of its own type parameters. Absent where only the type's name is needed. */
  readonly described?: WireType
  readonly parameters?: readonly WireParameter[]
  readonly factory?: {
    readonly name: string
    readonly at: string
    readonly awaited?: true
    readonly returns?: WireType
  }
  /** An alias of `ReturnType<typeof f>`, which has that type's factory. */
  readonly isNamedResult?: true
}

export interface WireParameter {
  readonly name?: string
  readonly type?: WireType
  readonly optional?: true
  readonly hasDefault?: true
  readonly rest?: true
  readonly decorators?: readonly DecoratorUse[]
  readonly implementations?: readonly string[]
  readonly factories?: readonly { readonly name: string; readonly at: string }[]
  readonly listedAs?: string
  readonly at: string
}

/** A class, a callback or a call. */
export interface WireSite {
  readonly at: string
  /** The ids of the classes and factories that the carrier's thunks give. */
  captured?: readonly string[]
  /** A class's own, or that of a call's first argument. */
  readonly declaration?: number
  readonly parameters?: readonly WireParameter[]
  readonly typeArgument?: WireType
  readonly constructorAccess?: ClassMetadata['constructorAccess']
  readonly base?: WireType
  readonly interfaces?: readonly WireType[]
  readonly decorators?: readonly DecoratorUse[]
  readonly fields?: readonly WireParameter[]
  readonly facts?: BodyFacts
  /** For a call of `inject`. The variable's type and place are then the only item of `parameters`. */
  readonly variable?: InjectedVariable
}

/**
 * The id of the global `Record`. In `Record<'mail' | 'sms', Sender>`, `Sender` is the key of each member, so the second
 * argument is described with its members, where another global's arguments are only named.
 */
export const RECORD = 'global#Record'
