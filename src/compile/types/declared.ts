import type { Class } from 'oxc-parser'
import type { Declaration, Parameter } from '../../inject/metadata/model.js'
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
  route?: Route
  /** The paths by which the compiled file names it. */
  readonly spellings: (readonly string[])[]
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

export function isClassKind({ kind }: Declaration): boolean {
  return kind === 'class' || kind === 'abstract-class'
}
