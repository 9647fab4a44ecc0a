/** The private format in which the compile step writes metadata into a file. */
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

/** One hoisted function for each file. It gives a `WireTable` as JSON, and the thunks that the table points to. */
export type TableSource = () => readonly [json: string, thunks: readonly Thunk[]]

export type Carrier = readonly [table: TableSource, site: number, captured?: ArrayLike<Thunk>]

export interface WireTable {
  readonly declarations: readonly WireDeclaration[]
  readonly sites: readonly WireSite[]
  /** The types of members, each written once. */
  readonly types: readonly WireType[]
}

/** A number is an index into the table's declarations; a negative one is the complement of one into its types. */
export type WireType =
  | number
  | PrimitiveName
  | readonly ['declared', number, ...WireType[]]
  | readonly ['defaults', declared: WireType, written: number]
  | readonly ['resolved', alias: WireType, resolved: WireType]
  | readonly ['marker', MarkerName, ...WireType[]]
  | readonly ['builtin', BuiltinName]
  | readonly ['literal', string | number | boolean]
  | readonly ['union' | 'tuple', ...WireType[]]
  | readonly ['array' | 'set' | 'promise', WireType]
  | readonly ['map', WireType, WireType]
  | readonly ['object', WireShape, text: string, picked?: WireType]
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
  callbackPosition?: number,
  ...callbackParameters: WireType[],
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
  value?: number
  /** The thunk that loads a module, and the path to the value in its exports. */
  load?: readonly [thunk: number, ...path: string[]]
}

export interface WireFactory extends WireAccess {
  readonly name: string
  readonly at: string
  readonly awaited?: true
  parameters?: readonly WireParameter[]
  /** For a method, the way to it from the value. */
  path?: readonly string[]
}

export interface WireDeclaration extends WireAccess, Pick<Declaration, 'id' | 'name' | 'kind' | 'decorated' | 'local'> {
  /** Absent for the project's own. */
  readonly origin?: Declaration['origin']
  readonly typeParameters?: readonly string[]
  /** Declared in a function or block, so it may name a class or factory that a site captures. */
  readonly scoped?: true
  aliased?: WireType
  /** Absent too where `aliased` is an object type, which holds it. */
  shape?: WireShape
  hasMethods?: true
  parameters?: readonly WireParameter[]
  readonly factory?: WireFactory
  /** An alias of `ReturnType<typeof f>`, whose members and factory are those of `aliased`. */
  isNamedResult?: true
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
  /** The declarations whose classes and factories the carrier's thunks give. */
  captured?: readonly number[]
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
