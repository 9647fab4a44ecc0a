/** Which of an application's keys one step of a plan has a say in. */

import type { Level } from '../../inject/modules/level.js'
import { groupBy } from '../../inject/plan/graph.js'
import type { Planner } from '../../inject/plan/planner.js'
import type { Point } from '../../inject/points/point.js'
import type { Task } from '../../inject/task.js'
import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import type { NestToken } from '../graph/scan.js'
import type { KeyedGraph, KeysByName } from './keyed-graph.js'
import { typeOfToken } from './points.js'

export class NamedKeys {
  /** What the test asks for, and what the other modules bind or wrap. */
  readonly #types: Type[]
  /**
   * The generics among them, by the id of each token that they mean. To Nest a class is one token whatever its type
   * arguments, and its packages provide `Repository<User>` as 'UserRepository' even if nothing declares that.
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

  /** Those that the test and the modules name, at the first call; and those that something new in the plan receives. */
  *take(): Task<NestToken[]> {
    const { id, state, resolutions } = this.planner
    const isFirst = !this.#index
    const index = this.#index ?? (yield* this.keyed.keysByName(this.planner))
    const keysOf = (ids: Iterable<string>) => [...ids].flatMap(each => index.get(each) ?? [])
    const received = resolutions.slice(this.#resolutionsSeen).flatMap(({ site }) => [site.exact.id, site.key.id])
    this.#index = index
    this.#resolutionsSeen = resolutions.length
    if (!isFirst) return keysOf(received)
    // `Repository<User>` does not mean the tokens that are declared as other repositories.
    const ofGenerics = keysOf(this.#generics.keys()).filter(key => this.genericPoints(key).length > 0)
    return [...ofGenerics, ...keysOf([...received, ...this.#types.map(id), ...state.spellings.all().keys()])]
  }

  /** A point for each generic that means a key. */
  genericPoints(key: NestToken): Point[] {
    const types = this.#generics.size > 0 ? (this.#generics.get(this.planner.id(typeOfToken(key))) ?? []) : []
    return types.map(type => ({
      kind: 'parameter',
      type: typeof key === 'function' ? type : { ...typeOfToken(key), declared: type },
    }))
  }
}
