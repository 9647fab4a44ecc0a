import type { Class } from 'oxc-parser'
import type { Declaration, DeclaredType, Type } from '../../metadata/model.js'
import type { Route } from '../link/linker.js'
import type { Binding, Scope } from '../source/scope.js'
import type { OpenType, Place, Question } from './questions.js'

/**
 * A class, interface, alias or enum, as far as its syntax shows it. It has no `shape`, the list of its members: the
 * checker gives that in answer to `question`.
 */
export interface Declared extends Omit<Declaration, 'factory' | 'shape' | 'parameters'> {
  readonly scope?: Scope
  readonly binding?: Binding
  readonly classNode?: Class
  /** Declared in a function or block. */
  readonly scoped?: boolean
  /** Set for `ReturnType<typeof f>` itself, and not for an alias such as `type Store = ReturnType<typeof f>`. */
  readonly isResult?: boolean
  /** For `ReturnType<typeof f>`: the function `f`, if it is in the project's own source. */
  readonly source?: FactorySource
  /**
   * The files that declare it, and so decide what it holds. Absent if that also depends on the file that names it, as
   * for an export of a package that the linker does not read.
   */
  readonly homes?: readonly string[]
  /**
   * Asks the checker what the declaration holds. Absent if injig has not read the declaration, as for a global. Each
   * use of such a type gets a question of its own.
   */
  question?: Question
  /** How to import the class at run time, if it was reached through a package or a declaration file. */
  route?: Route
}

/** The function `f` of a key `ReturnType<typeof f>`. */
export interface FactorySource {
  readonly name: string
  readonly at: string
  readonly awaited: boolean
  /** The variable that holds the function. For `typeof shop.open` it is `shop`, and `path` is `['open']`. */
  readonly binding: Binding
  readonly path: readonly string[]
  /** Where an expression names the function, so that the checker can be asked for its parameters. */
  readonly place: Place
  /** The return type that is written on the function, if there is any. */
  returns(): Type | undefined
}

/** A declaration with the type arguments of one reference to it: `Repository<User>` is a use of `Repository`. */
export type Use = DeclaredType &
  OpenType & {
    readonly declaration: Declared
    /** How many arguments are written. The others are defaults. */
    readonly given?: number
    /**
     * For `Awaited<ReturnType<typeof f>>`: the inner `ReturnType<typeof f>`. If `f` returns no promise, the inner type
     * is the key.
     */
    readonly unawaited?: Type
  }
