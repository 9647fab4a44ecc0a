import type { Class } from 'oxc-parser'
import type { Declaration, FunctionType, Member, Parameter, Shape, Type } from '../../metadata/model.js'
import type { Route } from '../link/linker.js'
import type { Binding, Scope } from '../source/scope.js'

/** A declaration, with what only the compile step needs to know of it. */
export interface Declared extends Omit<Declaration, 'factory'> {
  readonly scope?: Scope
  readonly binding?: Binding
  readonly classNode?: Class
  /** Declared in a function or block. */
  readonly scoped?: boolean
  /** For a global class, its path from `globalThis`. */
  readonly globalPath?: readonly string[]
  /** `ReturnType<typeof f>` as such, not an alias of it. */
  readonly isResult?: boolean
  /** For the result of one of the project's functions, that function. */
  readonly source?: FactorySource
  /** Reads a generic alias again with its arguments, as its conditional and mapped types need them. */
  aliasedWith?(args: readonly Type[]): Type | undefined
  /** The same for an interface or class. `self` is the type that inherits the members, if another does. */
  shapeWith?(args: readonly Type[], self: Type | undefined): Shape | undefined
  route?: Route
  /** The paths by which the compiled file names it. */
  readonly spellings: (readonly string[])[]
}

/** A function type as it was read from a signature. */
export interface WrittenFunction extends FunctionType {
  parameters?(): readonly Type[]
}

/** A member that may be known for a method before its type is read. */
export interface WrittenMember extends Member {
  readonly isMethod?: boolean
}

/** `Pick`, `Omit` and their like, with the very type that they were applied to. */
export type DerivedType = Extract<Type, { kind: 'object' }> & { readonly of?: Type }

/** `this`, with the type in which it is written. */
export interface ThisType {
  readonly kind: 'this'
  readonly of?: Type | undefined
}

export interface FactorySource {
  readonly name: string
  readonly at: string
  readonly awaited: boolean
  /** The variable that is the function, or has it at `path`. */
  readonly binding: Binding
  readonly path: readonly string[]
  parameters(): Parameter[] | undefined
}

/** A list that is spread into a tuple. */
export type RestType = Type & { readonly isRest: true }
