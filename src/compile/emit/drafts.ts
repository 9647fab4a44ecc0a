/** Types in the wire format, before the nodes that they refer to have their numbers. */
import type { Route } from '../link/linker.js'
import type { Place, Question } from '../types/questions.js'

/** A `WireType`, or any other part of the wire format, with a `Slot` wherever a node's number will be. */
export type Draft =
  Slot | string | number | boolean | null | undefined | readonly Draft[] | { readonly [key: string]: Draft }

/**
 * How much is needed of a type. That depends on where the type stands, and never on which file asks.
 * - `injectable`: its members, and the way to load it. An injector may have to build it.
 * - `whole`: its members.
 * - `result`: its members if it has methods. A mock makes nothing of a result that is plain data.
 * - `data`: its members unless it has methods. A package's optional member is only ever filled in by `sample`.
 * - `loadable`: its name, and the way to load it.
 * - `name`: only what tells it from other keys.
 */
export type Need = 'injectable' | 'whole' | 'result' | 'data' | 'loadable' | 'name'

/** The way from a declaration to a type inside it. */
export interface Trail {
  /** How many types without a name lie on the way, and how many the declaration has in all so far. */
  readonly level: number
  readonly unnamed: { count: number }
  /** The declaration's member that the way starts with. */
  readonly member?: string
  /** For a generic declaration: collects `Notes.dependent`. */
  readonly dependent?: string[]
  /** Whether these are the members of one use of a generic. The uses that they name in turn stay generic. */
  readonly isInUse?: boolean
}

export function newTrail(dependent?: string[]): Trail {
  return { level: 0, unnamed: { count: 0 }, dependent }
}

/** What the compile step keeps beside a node for its own use. */
export interface Notes {
  /** Of the nodes that this node refers to, those from which a class or factory to load may be reached. */
  leads?: readonly number[]
  access?: Access
  /**
   * For a generic declaration, the members that filling in its arguments cannot make exact, as they have a conditional
   * or mapped type. An empty name stands for the declaration as a whole.
   */
  dependent?: readonly string[]
}

/** How compiled code can get at a class or a factory. */
export interface Access {
  readonly id: string
  readonly name: string
  /** The file that declares it, and the names that lead to it from the top of that file. */
  readonly file?: string
  readonly path?: readonly string[]
  readonly route?: Route
  /** For one that is declared in a function or block: its variable, and the node that gives that its value. */
  readonly variable?: { readonly name: string; readonly start: number; readonly end: number }
  /** For a factory: an expression that names it, and the way to it from the variable if it is a method. */
  readonly factory?: { readonly place: Place; readonly method: readonly string[] }
}

/** Where a description is: its chunk's digest, and its line there. */
export type Address = readonly [chunk: string, index: number]

/** A node that a draft refers to. Slots with one key are one node. */
export abstract class Slot {
  constructor(
    readonly key: string,
    readonly isLead: boolean,
  ) {}
}

/** A declaration's name and kind, which each table or chunk has its own copy of. */
export class Header extends Slot {
  constructor(
    key: string,
    isLead: boolean,
    /** The declaration's id. */
    readonly id: string,
    readonly draft: () => { wire: Draft; access: Access | undefined },
  ) {
    super(key, isLead)
  }
}

/** The checker's answer to a question of the syntax. */
export class Asked extends Slot {
  constructor(
    readonly question: Question,
    readonly need: Need,
    readonly trail: Trail | undefined,
    isLead = need === 'injectable',
  ) {
    super(`${need === 'injectable' ? 'whole' : need} ${question.key}`, isLead)
  }
}

/** A node of a chunk that is written already. */
export class Stored extends Slot {
  constructor(readonly address: Address) {
    super(address.join(), true)
  }
}
