/**
 * A _draft_ is a piece of the wire format (metadata/wire.ts) that is not yet placed in a table or chunk. The wire
 * format refers to a node by its index, which is not known until then, so a draft has a `Slot` there instead:
 * `['array', slot]` becomes `['array', 3]` when `NodeList` writes it.
 */
import type { Route } from '../link/linker.js'
import type { Place, Question } from '../types/questions.js'

/** A `WireType`, or any other part of the wire format, with a `Slot` wherever a node's number will be. */
export type Draft =
  Slot | string | number | boolean | null | undefined | readonly Draft[] | { readonly [key: string]: Draft }

/**
 * How much of a type has to be described. The need depends on where the type is used, and never on which file asks, so
 * that all files can share a description.
 * - `injectable`: its members, and how to load its class. An injector may have to build the type.
 * - `whole`: its members.
 * - `result`: its members only if it has methods. This is for a method's result, as a mock makes nothing of a result
 *   that is plain data.
 * - `data`: its members only if it has no methods. This is for what only `sample` ever fills in, such as an optional
 *   member of a package's type.
 * - `loadable`: its name, and how to load its class.
 * - `name`: only what tells it from other keys.
 */
export type Need = 'injectable' | 'whole' | 'result' | 'data' | 'loadable' | 'name'

/**
 * How the describer got from the declaration that it is describing to the current type. For `{ size: number }` in
 * `interface Pool { options: { limits: { size: number } } }`, the trail starts at the member `options`, and has passed
 * one type with no name. A trail serves to limit endless types, and to note which members of a generic depend on its
 * arguments.
 */
export interface Trail {
  /** How many types with no name lie between the declaration and the current type. */
  readonly level: number
  /** How many types with no name have been described for the declaration so far. All its trails share this counter. */
  readonly unnamed: { count: number }
  /** The member of the declaration that the current type is in. */
  readonly member?: string
  /** For a generic declaration: the list that will become its `Notes.dependent`. */
  readonly dependent?: string[]
  /**
   * Whether the members are being described for one use of a generic, such as `Repository<User>`. Other generics that
   * those members name are then not described for their own arguments in turn.
   */
  readonly isInUse?: boolean
}

export function newTrail(dependent?: string[]): Trail {
  return { level: 0, unnamed: { count: 0 }, dependent }
}

/** What the compile step stores beside a node for its own use. The run time ignores these notes. */
export interface Notes {
  /**
   * The node's _leads_: of the nodes that it refers to, those through which a class or factory may be reached. `Table`
   * follows only the leads when it looks for what a compiled file must be able to load.
   */
  leads?: readonly number[]
  access?: Access
  /**
   * For a generic declaration: its _dependent_ members, whose types are conditional or mapped, as in
   * `id: T extends Entity ? string : never`. The run time cannot work those out by filling in `T`, so the checker
   * describes them again for each use. An empty name stands for the declaration as a whole.
   */
  dependent?: readonly string[]
}

/** How compiled code can get at a class or a factory. */
export interface Access {
  readonly id: string
  readonly name: string
  /** The file that declares the class or factory. `path` names it from the top of that file: `['Shop', 'Till']`. */
  readonly file?: string
  readonly path?: readonly string[]
  readonly route?: Route
  /**
   * For a class or factory that is declared in a function or block: the name of its variable, and the position of the
   * syntax that gives the variable its value.
   */
  readonly variable?: { readonly name: string; readonly start: number; readonly end: number }
  /**
   * For a factory: the place of an expression that names it, and its path if it is a method: `['open']` for `Pen.open`.
   */
  readonly factory?: { readonly place: Place; readonly method: readonly string[] }
}

/** Where a description is stored: the digest of its chunk, and the index of its node in that chunk. */
export type Address = readonly [chunk: string, index: number]

/**
 * A placeholder in a draft for the index of a node. Slots with the same `key` get the same node. `isLead` says that a
 * class or factory may be reached through the node: see `Notes.leads`.
 */
export abstract class Slot {
  constructor(
    readonly key: string,
    readonly isLead: boolean,
  ) {}
}

/**
 * The slot for a `WireDeclaration`: a declaration's name, kind and so on, with only a reference to its members. Each
 * table or chunk has its own copy of the headers that it uses.
 */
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

/** The slot for the checker's answer to a `Question`, which the syntax alone could not answer. */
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

/** The slot for a node that is already stored in a chunk. */
export class Stored extends Slot {
  constructor(readonly address: Address) {
    super(address.join(), true)
  }
}
