/**
 * The syntax of a type gives its key, but only TypeScript's checker knows what the type holds: its members, results and
 * overloads. So the type reader attaches a question to the type, and checker/ answers it later.
 */
import type { Node } from 'oxc-parser'
import type { Type } from '../../metadata/model.js'
import type { Scope } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'

/** Where a syntax node is. The checker parses files for itself, so it finds the same node by these offsets. */
export interface Place {
  readonly file: string
  readonly start: number
  readonly end: number
}

/** A request for the checker to describe the code at one place. */
export interface Question {
  /**
   * What the checker is to describe:
   * - `declaration`: the class, interface, alias or enum that is declared at `place`.
   * - `type`: the type that is written at `place`.
   * - `use`: a generic with the arguments that are written at `place`, such as `Repository<User>`. The answer has only
   *   what cannot be had by putting those arguments into the generic's own description.
   * - `instances`: the instances of the class that is named at `place`.
   * - `parameters`: the parameters of the function that is named at `place`.
   */
  readonly about: 'declaration' | 'type' | 'use' | 'instances' | 'parameters'
  readonly place: Place
  /** Identifies the question. Questions with the same `key` share one answer, whichever file asks. */
  readonly key: string
  /** The files that the answer comes from. A cached answer is stale when these, or files that they import, change. */
  readonly homes: readonly string[]
  /** For a `use`: the question about the generic itself, and how many arguments are written. */
  readonly generic?: { readonly question: Question; readonly given: number }
}

/** A type as far as its syntax shows it. The answer to its `question` supplies the rest. */
export type OpenType = Type & {
  readonly question?: Question
  /**
   * For a type inside a generic alias: what each type parameter stands for in this use of the alias, since the answer
   * mentions those parameters. With `type Store<T> = Repository<{ row: T }>`, the `{ row: T }` of `Store<User>` has `T`
   * mapped to `User`.
   */
  readonly bound?: ReadonlyMap<string, Type>
}

export function placeOf({ start, end }: Pick<Node, 'start' | 'end'>, file: SourceFile): Place {
  // The checker reads a package's file from the disk and drops its byte-order mark, so its offsets are one lower.
  const shift = file.isInPackage && file.text.startsWith('\uFEFF') ? 1 : 0
  return { file: file.path, start: start - shift, end: end - shift }
}

/** A question whose `key` is its place, so that the same type written elsewhere does not share the answer. */
export function questionAt(about: Question['about'], place: Place): Question {
  return { about, place, key: `${about} at ${place.file} ${place.start} ${place.end}`, homes: [place.file] }
}

/** Attaches a question about the type that is written at `node`. `type` is as much of it as the syntax shows. */
export function completedByChecker(type: Type, node: Node, scope: Scope): OpenType {
  return { ...type, question: questionAt('type', placeOf(node, scope.file)), bound: scope.boundArguments() }
}
