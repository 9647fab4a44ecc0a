import type { Class } from 'oxc-parser'
import type { Declaration } from '../../inject/metadata/model.js'
import type { Route } from '../link/linker.js'
import type { Binding, Scope } from '../source/scope.js'

/** A declaration, with what only the compile step needs to know of it. */
export interface Declared extends Declaration {
  readonly scope?: Scope
  readonly binding?: Binding
  readonly classNode?: Class
  /** Declared in a function or block. */
  readonly scoped?: boolean
  /** For a global class, its path from `globalThis`. */
  readonly globalPath?: readonly string[]
  route?: Route
  /** The paths by which the compiled file names it. */
  readonly spellings: (readonly string[])[]
}

export function isClassKind({ kind }: Declaration): boolean {
  return kind === 'class' || kind === 'abstract-class'
}
