/** What the parts of the describer may ask of one another. Types are recursive, so each part needs the others. */
import type { Checker } from 'typescript-7/sync'
import { type Draft, type Need, Slot, type Trail } from '../emit/drafts.js'
import type { TypeWriter } from '../emit/type-writer.js'
import type { Annotations } from './annotations.js'
import type { Symbols } from './symbols.js'
import type { Job, TsNode, TsType } from './typescript.js'

/** Where a type stands. */
export interface Position {
  readonly need: Need
  readonly trail: Trail
  /** How many types it is written inside of, within one member. */
  readonly depth: number
  /** How many more undecided conditional types may be looked into. Their branches may lead on without end. */
  readonly conditionals: { left: number }
  /** Whether a type there may depend on the arguments of each call, as in a generic method. */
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
  /** `hint` is where the type is written, if it is. The checker forgets aliases and the order of a union. */
  type(type: TsType, position: Position, hint?: TsNode): Job<Draft>
  /** The same, without the name of the type's alias. */
  structure(type: TsType, position: Position, hint?: TsNode): Job<Draft>
  /** The members that a generic declaration has as `Notes.dependent`. Known only to a job that was put off. */
  dependentOf(declarationKey: string): readonly string[]
  warn(problem: string): void
}

/** What a job gives when it has to wait until all that is under way has been described. */
export class PutOff {
  constructor(readonly job: () => Job<Draft>) {}
}

/** A node for a type that only the checker knows. Its key holds only while the same program is open. */
export class Found extends Slot {
  constructor(
    key: string,
    isLead: boolean,
    readonly job: () => Job<Draft | PutOff>,
  ) {
    super(key, isLead)
  }
}

/** Notes that the member which a trail starts with has a type that filling in arguments cannot decide. */
export function noteDependent({ dependent, member = '' }: Trail): void {
  if (dependent && !dependent.includes(member)) dependent.push(member)
}

/** Plain data, of which a mock makes nothing. */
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
