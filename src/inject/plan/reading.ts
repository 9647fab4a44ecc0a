/** The part of planning that depends on the modules alone. */
import type { Fault } from '../errors.js'
import type { Type } from '../metadata/model.js'
import { declarationsIn, isMockBinding, type Module } from '../modules/declarations.js'
import { Level, type Owner } from '../modules/level.js'
import { readModules } from '../modules/read-modules.js'
import type { Task } from '../task.js'
import type { Planner } from './planner.js'
import { noteSpelling } from './site.js'
import type { PlanState } from './state.js'

export interface PlanSource {
  readonly modules: Module
  readonly owner: Owner
  /** Plans every binding, not only what is asked for. */
  readonly checksAll: boolean
  readonly parent?: Level | undefined
}

export interface Reading {
  readonly level: Level
  readonly state: PlanState
  readonly faults: readonly Fault[]
  readonly observations: readonly (() => boolean)[]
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
  const { state, faults, observations } = planner
  return { level: readLevels(planner, source), state, faults, observations }
}

/** Faults go to the planner. */
export function readLevels(planner: Planner, { modules, owner, parent }: PlanSource): Level {
  const {
    id,
    faults,
    observations,
    state,
    surroundings: { profiles, extensions },
  } = planner
  const createRoot = () => new Level(parent ? `${parent.id}>` : '', owner, parent)
  return readModules(modules, createRoot, {
    id,
    profiles,
    extensions,
    faults,
    observations,
    use: binding => state.used.set(binding, true),
  })
}
