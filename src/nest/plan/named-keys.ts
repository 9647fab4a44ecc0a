/** Finds the keys of an application that one step of a plan names. Only those keys are planned. */

import type { Level } from '../../inject/modules/level.js'
import { groupBy } from '../../inject/plan/graph.js'
import type { Planner } from '../../inject/plan/planner.js'
import type { Point } from '../../inject/points/point.js'
import type { Task } from '../../inject/task.js'
import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import type { NestToken } from '../graph/wrappers.js'
import type { KeyedGraph, KeysByName } from './keyed-graph.js'
import { typeOfToken } from './points.js'

export class NamedKeys {
  /** What the test asks for, and what the other modules bind or wrap. */
  readonly #types: Type[]
  /**
   * The generic types among `#types`, by the id of each token that they can mean. `Repository<User>` can mean the class
   * `Repository`, as Nest ignores type arguments, or 'UserRepository', which is how TypeORM's module provides it.
   */
  readonly #generics: ReadonlyMap<string, Type[]>
  #index: KeysByName | undefined
  #resolutionsSeen = 0

  constructor(
    private readonly keyed: KeyedGraph,
    private readonly planner: Planner,
    level: Level,
  ) {
    const { id, state } = planner
    this.#types = Array.from(state.requested.all().values(), ({ type }) => type)
    for (const each of level.lineage()) {
      for (const { binding } of each.entries()) if (!binding.isImplicit) this.#types.push(binding.key)
      for (const [first] of each.wrappers.values()) if (first) this.#types.push(first.wrapper.key)
    }
    this.#generics = groupBy(this.#types, type =>
      type.kind === 'declared' && type.args[0]
        ? [id({ ...type, args: [] }), id(typeOfToken(printType(type.args[0]) + type.declaration.name))]
        : [],
    )
  }

  /** The keys that objects planned since the last call receive. The first call adds those that the test and modules name. */
  *take(): Task<NestToken[]> {
    const { id, state, resolutions } = this.planner
    const isFirst = !this.#index
    const index = this.#index ?? (yield* this.keyed.keysByName(this.planner))
    const keysOf = (ids: Iterable<string>) => [...ids].flatMap(each => index.get(each) ?? [])
    const received = resolutions.slice(this.#resolutionsSeen).flatMap(({ site }) => [site.exact.id, site.key.id])
    this.#index = index
    this.#resolutionsSeen = resolutions.length
    if (!isFirst) return keysOf(received)
    // The index lists every repository's token under `Repository`, but `Repository<User>` means only its own.
    const ofGenerics = keysOf(this.#generics.keys()).filter(key => this.genericPoints(key).length > 0)
    return [...ofGenerics, ...keysOf([...received, ...this.#types.map(id), ...state.spellings.all().keys()])]
  }

  /** A point for each generic type, such as `Repository<User>`, by which the test or a module names this key. */
  genericPoints(key: NestToken): Point[] {
    const types = this.#generics.size > 0 ? (this.#generics.get(this.planner.id(typeOfToken(key))) ?? []) : []
    return types.map(type => ({
      kind: 'parameter',
      type: typeof key === 'function' ? type : { ...typeOfToken(key), declared: type },
    }))
  }
}
