/**
 * The _describer_ turns the checker's types into drafts (emit/drafts.ts). Its parts are spread over this folder, and
 * call one another because types are recursive. They do so through this file's interface, so that no imports form a
 * cycle.
 */
import type { Checker } from 'typescript-7/sync'
import { type Draft, type Need, Slot, type Trail } from '../emit/drafts.js'
import type { TypeWriter } from '../emit/type-writer.js'
import type { Annotations } from './annotations.js'
import type { Symbols } from './symbols.js'
import type { Job, TsNode, TsType } from './typescript.js'

/** The context in which a type is described: how much of it is needed, and how the describer got there. */
export interface Position {
  readonly need: Need
  readonly trail: Trail
  /** How deep the type is nested within one member's type: 2 for `User` in `users: Promise<User[]>`. */
  readonly depth: number
  /** How many more deferred types may be looked into, as the branches of conditional types may nest without end. */
  readonly conditionals: { left: number }
  /** Whether the type may depend on the arguments of each call, as in a generic method. */
  readonly isPerCall?: boolean
}

const MOST_CONDITIONALS = 24

export function positionOf(need: Need, trail: Trail): Position {
  return { need, trail, depth: 0, conditionals: { left: MOST_CONDITIONALS } }
}

export function inside(position: Position, need = position.need): Position {
  return { ...position, need, depth: position.depth + 1 }
}

export interface Describer {
  readonly checker: Checker
  readonly symbols: Symbols
  readonly annotations: Annotations
  readonly writer: TypeWriter
  /**
   * Describes a type. `hint` is the type's annotation, if it has one. The annotation shows what the checker forgets:
   * aliases, and the order of a union.
   */
  type(type: TsType, position: Position, hint?: TsNode): Job<Draft>
  /** Like `type`, but describes what the type holds even if an alias names it. */
  structure(type: TsType, position: Position, hint?: TsNode): Job<Draft>
  /**
   * A generic declaration's `Notes.dependent`. The list is complete only once the declaration has been described, so
   * call this only from the job of a `PutOff`.
   */
  dependentOf(declarationKey: string): readonly string[]
  warn(problem: string): void
}

/**
 * What a job returns to have the rest of its work run later, once all the jobs that were not put off are done. A use of
 * a generic waits like this for the description of the generic itself.
 */
export class PutOff {
  constructor(readonly job: () => Job<Draft>) {}
}

/**
 * The slot for a type that the describer came upon, and that no `Question` names, such as an inferred object type.
 * `job` describes the type. The key may hold the checker's id for the type, and so is valid only for the open program.
 */
export class Found extends Slot {
  constructor(
    key: string,
    isLead: boolean,
    readonly job: () => Job<Draft | PutOff>,
  ) {
    super(key, isLead)
  }
}

/** Marks the member that is being described as dependent (see `Notes.dependent`), if its declaration is generic. */
export function noteDependent({ dependent, member = '' }: Trail): void {
  if (dependent && !dependent.includes(member)) dependent.push(member)
}

/** The draft for plain data whose members are left undescribed, because a mock makes nothing of such a result. */
export const DATA = 'object'

/**
 * The draft of a type that cannot be read. A mock's member of this type is open, a result is unknown, and `sample`
 * refuses it.
 */
export function unread({ need }: Pick<Position, 'need'>, reason: string): Draft {
  return need === 'result' || need === 'name' ? 'unknown' : ['unreadable', 'unknown', reason]
}

export function kindOf(draft: Draft): Draft {
  return Array.isArray(draft) ? draft[0] : undefined
}

export function partsOf(draft: Draft): Draft[] {
  return (draft as Draft[]).slice(1)
}

export function isVague(draft: Draft): boolean {
  return draft === 'unknown' || draft === 'any' || kindOf(draft) === 'unreadable'
}
