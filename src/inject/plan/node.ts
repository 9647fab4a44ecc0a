import type { Making } from '../build/frame.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import type { Hook } from '../modules/declarations.js'
import type { Level, Owner } from '../modules/level.js'
import type { Scope } from '../modules/module.js'
import type { Place } from '../place.js'
import type { Point } from '../points/point.js'

export interface Edge {
  readonly node: Node
  readonly point: Point
  /** A factory's null or undefined is an error here. */
  readonly isRequired: boolean
}

export interface FieldEdge extends Edge {
  readonly field: string | symbol
}

/** The way from what was asked for to a node. */
export interface Trail {
  readonly step: string | Node
  readonly before: Trail | undefined
}

/** What building a node has shown about its class. It saves work in later injectors, and holds none of their objects. */
interface Experience {
  /** The lifecycle's note of which kinds of hook the class lacks. */
  hookless: number
  /** How many builds in a row took next to no time, and the time of the last. */
  quickBuilds: number
  milliseconds: number
}

const NONE: readonly never[] = []

/** How to make one thing. The planner fills it in; once its plan is complete it never changes. */
export class Node {
  /** Built first, and passed to `make`. */
  needs: Edge[] = []
  /** Built after `make`, and assigned. */
  fields: readonly FieldEdge[] = NONE
  /** Built only if `make`, or what it made, asks. */
  later: readonly Edge[] = NONE
  make: (needs: unknown[], making: Making) => unknown = ([first]) => first

  /**
   * Where the value comes from. Those of a `constructor` or `factory` are started and stopped; `given` and `external`
   * ones never are; a `factory` or `external` one is awaited; a `link` passes on its first need; `wiring` is injig's own.
   */
  origin: 'constructor' | 'factory' | 'external' | 'given' | 'link' | 'wiring' = 'wiring'
  /** `inherited` becomes the lifetime of its first need. */
  lifetime: 'singleton' | 'transient' | 'inherited' | Scope = 'transient'
  onStart: readonly Hook[] = NONE
  onStop: readonly Hook[] = NONE

  role: 'real' | 'mock' | 'spy' | 'absent' | 'failed' = 'real'
  reason = ''
  place: Place | undefined
  /** It gives a new, outer object for its first need. */
  isWrapper = false
  isBridge = false

  /** The depth of the level that keeps its object. It rises with its dependencies unless `visibleAt` pins it. */
  depth = 0
  /** For a binding: the depth of the outermost level that sees it. */
  visibleAt: number | undefined
  /** Nodes with one owner and slot share one object. A transient one has no slot. */
  owner: Owner
  slot = -1
  /** Shared by the nodes of one cycle that fields or forward references break. */
  cycle: object | undefined
  /** The scoped node that it is, or reaches through transient ones. */
  scoped: Node | undefined

  readonly experience: Experience = { hookless: 0, quickBuilds: 0, milliseconds: 0 }

  constructor(
    readonly type: Type,
    readonly identity: string,
    readonly level: Level,
  ) {
    this.owner = level.owner
  }

  get label(): string {
    return printType(this.type)
  }

  get edges(): Edge[] {
    return [...this.needs, ...this.fields, ...this.later]
  }
}

/** The node that a chain of links ends in. */
export function sourceOf(node: Node): Node {
  const seen = new Set<Node>()
  let source = node
  while (source.origin === 'link' && source.needs[0] && !seen.has(source)) {
    seen.add(source)
    source = source.needs[0].node
  }
  return source
}

export function pathOf(trail: Trail | undefined): string[] {
  const path: string[] = []
  for (let at = trail; at; at = at.before) {
    const label = typeof at.step === 'string' ? at.step : at.step.label
    if (label !== path.at(-1)) path.push(label)
  }
  return path.reverse()
}
