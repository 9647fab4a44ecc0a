import type { Type } from '../../metadata/model.js'
import { declarationsIn, isMockBinding, type Module } from '../modules/declarations.js'
import { Level, type Owner } from '../modules/level.js'
import { readModules } from '../modules/read-modules.js'
import type { Task } from '../task.js'
import type { Planner, Progress } from './planner.js'
import { noteSpelling } from './site.js'

export interface PlanSource {
  readonly modules: Module
  readonly owner: Owner
  /** Plans every binding, not only what is asked for. */
  readonly checksAll: boolean
  readonly parent?: Level | undefined
}

export interface Reading extends Progress {
  readonly level: Level
}

/** Loads the modules that need it, and notes the keys of all, before any is filed under its id. */
export function* readSource(planner: Planner, source: PlanSource): Task<Reading> {
  const keys: Type[] = []
  const mocks = new Set<Type>()
  try {
    for (const declaration of declarationsIn(source.modules, deferred => !!deferred.load)) {
      const loading = declaration.kind === 'deferred' && declaration.load?.()
      if (loading) yield loading
      if (declaration.kind === 'private') keys.push(...declaration.expose)
      if (declaration.kind === 'wrapper' || declaration.kind === 'binding') keys.push(declaration.key)
      if (declaration.kind !== 'binding') continue
      if (declaration.consumer) keys.push({ kind: 'value', value: declaration.consumer.value })
      if (isMockBinding(declaration)) mocks.add(declaration.key)
    }
  } catch {
    // A module that cannot be read is reported when the levels are.
  }
  yield* planner.classes.meet(keys)
  for (const key of keys) noteSpelling(planner, key, mocks.has(key))
  const { state, foreignGraphs, faults, observations } = planner
  return { level: readLevels(planner, source), state, foreignGraphs, faults, observations }
}

/** Faults go to the planner. */
export function readLevels(planner: Planner, { modules, owner, parent }: PlanSource): Level {
  return readModules(modules, () => new Level(parent ? `${parent.id}>` : '', owner, parent), planner)
}
