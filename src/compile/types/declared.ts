import type { Class } from 'oxc-parser'
import type { Declaration, DeclaredType, Type } from '../../metadata/model.js'
import type { Route } from '../link/linker.js'
import type { Binding, Scope } from '../source/scope.js'
import type { OpenType, Place, Question } from './questions.js'

/** A declaration as the syntax shows it. It has no `shape`: the answer to its question gives that. */
export interface Declared extends Omit<Declaration, 'factory' | 'shape' | 'parameters'> {
  readonly scope?: Scope
  readonly binding?: Binding
  readonly classNode?: Class
  /** Declared in a function or block. */
  readonly scoped?: boolean
  /** `ReturnType<typeof f>` as such, not an alias of it. */
  readonly isResult?: boolean
  /** For the result of one of the project's functions, that function. */
  readonly source?: FactorySource
  /** The files that decide what it is. Absent where that also depends on the file that names it. */
  readonly homes?: readonly string[]
  /** Absent for a type that is only known by name, such as a global. Each use of that asks about itself. */
  question?: Question
  route?: Route
}

export interface FactorySource {
  readonly name: string
  readonly at: string
  readonly awaited: boolean
  /** The variable that is the function, or has it at `path`. */
  readonly binding: Binding
  readonly path: readonly string[]
  /** An expression that names the function. */
  readonly place: Place
  /** The named type that the function is declared to return. */
  returns(): Type | undefined
}

/** One use of a declaration. */
export type Use = DeclaredType &
  OpenType & {
    readonly declaration: Declared
    /** How many arguments are written. The others are defaults. */
    readonly given?: number
    /** For `Awaited<ReturnType<typeof f>>`: the result itself, which is the key unless it is a promise. */
    readonly unawaited?: Type
  }
