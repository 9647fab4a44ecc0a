/**
 * The private format in which the compile step hands its results to the run time. Each compiled file has a _table_, with
 * its sites and the keys that they name. What those types hold is in _chunks_, which all files share.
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
 * The registered symbol of a global function, set by `harness()`. In a file that uses `inject()`, the function of each of
 * the runner's own tests passes through it, with `[CALL_TAG, ...Carrier]`, so that the guards can watch the body.
 */
export const PLAIN_TEST_KEY = 'injig.plain-test.1'

export type Thunk = () => unknown

/** One hoisted function for each file. It gives a `WireTable` as JSON, and the thunks and chunks that the table points to. */
export type TableSource = () => readonly [json: string, thunks: readonly Thunk[], links: readonly ChunkSource[]]

/**
 * A chunk's path, or its text and the chunks that it links to. The text's first line lists the file names of those
 * chunks as JSON. Each further line is a JSON array that starts with a `WireNode`.
 */
export type ChunkSource = string | readonly [text: string, links: readonly ChunkSource[]]

export type Carrier = readonly [table: TableSource, site: number, captured?: ArrayLike<Thunk>]

export interface WireTable {
  readonly sites: readonly WireSite[]
  readonly nodes: readonly WireNode[]
  /** By the id of a class, or of a factory's result. */
  readonly access: Readonly<Record<string, WireAccess>>
}

/** `null` is the checker's answer where it knows no more than the syntax. */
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
  /** A type in which type parameters stand for other types. */
  | readonly ['with', WireType, names: readonly string[], ...WireType[]]
  /** A member under the key that `holder` has for it, and the checker's answer about that member. */
  | readonly ['member', holder: WireType, name: string, answer: WireType]
  /** `Awaited<R>`, which is the key `R` unless that is a promise. */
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
  /** The thunk that gives the value. */
  readonly value?: number
  /** The thunk that loads a module, and the path to the value in its exports. */
  readonly load?: readonly [thunk: number, ...path: string[]]
  /** For a factory: its parameters and, if it is a method, the way to it from the value. */
  readonly parameters?: readonly WireParameter[]
  readonly method?: readonly string[]
}

export interface WireDeclaration extends Pick<Declaration, 'id' | 'name' | 'kind' | 'decorated' | 'local'> {
  /** Absent for the project's own. */
  readonly origin?: Declaration['origin']
  readonly typeParameters?: readonly string[]
  /** Declared in a function or block, so it may name a class or factory that a site captures. */
  readonly scoped?: true
  /** What it holds, in terms of its own type parameters. Absent where only its name is needed. */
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

/** The id of the global `Record`. Its second argument is written whole, as that is the key of each member. */
export const RECORD = 'global#Record'
