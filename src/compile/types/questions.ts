/** Syntax says which key a type is. What the type holds is left as a question for the checker. */
import type { Node } from 'oxc-parser'
import type { Type } from '../../metadata/model.js'
import type { Scope } from '../source/scope.js'
import type { SourceFile } from '../source/source-file.js'

/** A node, in a form that outlasts the parser's tree and means the same to the checker. */
export interface Place {
  readonly file: string
  readonly start: number
  readonly end: number
}

export interface Question {
  /**
   * - `declaration`: what the class, interface, alias or enum that is declared at the place holds.
   * - `type`: what the type that is written there holds.
   * - `use`: what the arguments that are written there make of a generic, beyond being filled in.
   * - `instances`: what the instances of the class that is named there hold.
   * - `parameters`: what the function that is named there takes.
   */
  readonly about: 'declaration' | 'type' | 'use' | 'instances' | 'parameters'
  readonly place: Place
  /** Questions with one key have one answer, whichever file asks. */
  readonly key: string
  /** The files that the answer comes from, with all that they import. */
  readonly homes: readonly string[]
  /** For a `use`: the question about the generic itself, and how many arguments are written. */
  readonly generic?: { readonly question: Question; readonly given: number }
}

/** A type as the syntax shows it, which the answer to a question completes. */
export type OpenType = Type & {
  readonly question?: Question
  /** The answer is in terms of an alias's type parameters, which stand for these types here. */
  readonly bound?: ReadonlyMap<string, Type>
}

export function placeOf({ start, end }: Pick<Node, 'start' | 'end'>, file: SourceFile): Place {
  // The checker reads a package's file for itself, and drops its byte-order mark.
  const shift = file.isInPackage && file.text.startsWith('\uFEFF') ? 1 : 0
  return { file: file.path, start: start - shift, end: end - shift }
}

/** A question that is known by its place alone. */
export function questionAt(about: Question['about'], place: Place): Question {
  return { about, place, key: `${about} at ${place.file} ${place.start} ${place.end}`, homes: [place.file] }
}

/** `type` is as much as the syntax shows of what is written at `node`. */
export function completedByChecker(type: Type, node: Node, scope: Scope): OpenType {
  return { ...type, question: questionAt('type', placeOf(node, scope.file)), bound: scope.boundArguments() }
}
