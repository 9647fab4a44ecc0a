import type { Type } from '../../metadata/model.js'
import { type Binding, declarationsIn, isMockBinding, type Module, type Wrapper } from '../modules/declarations.js'
import { Level, type Owner } from '../modules/level.js'
import { readModules } from '../modules/read-modules.js'
import type { Task } from '../task.js'
import { hasResult, noteResult } from './named-results.js'
import type { Planner, Progress } from './planner.js'
import { noteSpelling } from './site.js'

export interface PlanSource {
  readonly modules: Module
  readonly owner: Owner
  /** True to plan every binding, as `createInjector` does. A harness plans only what a test asks for. */
  readonly checksAll: boolean
  readonly parent?: Level | undefined
}

export interface Reading extends Progress {
  readonly level: Level
}

/**
 * Reads a source's modules into levels. It first loads deferred modules, such as `nestModule`, and meets the classes in
 * every key, because a class's id must be settled before a binding is filed under that id.
 */
export function* readSource(planner: Planner, source: PlanSource): Task<Reading> {
  const keys: Type[] = []
  const mocks = new Set<Type>()
  const ofResults: (Binding | Wrapper)[] = []
  try {
    for (const declaration of declarationsIn(source.modules, deferred => !!deferred.load)) {
      const loading = declaration.kind === 'deferred' && declaration.load?.()
      if (loading) yield loading
      if (declaration.kind === 'private') keys.push(...declaration.expose)
      if (declaration.kind !== 'wrapper' && declaration.kind !== 'binding') continue
      keys.push(declaration.key)
      if (hasResult(declaration.key) && !(declaration as Binding).consumer) ofResults.push(declaration)
      if (declaration.kind !== 'binding') continue
      if (declaration.consumer) keys.push({ kind: 'value', value: declaration.consumer.value })
      if (isMockBinding(declaration)) mocks.add(declaration.key)
    }
  } catch {
    // `readLevels` meets the same error below, and reports it as a fault.
  }
  yield* planner.classes.meet(keys)
  for (const key of keys) noteSpelling(planner, key, mocks.has(key))
  for (const each of ofResults) {
    const mention = each.kind === 'binding' ? { target: each.target } : each.layer === 'spy' && { as: 'spy' as const }
    yield* noteResult(planner, each.key, { ...mention, servesWhole: mocks.has(each.key) })
  }
  const { state, foreignGraphs, faults, observations } = planner
  return { level: readLevels(planner, source), state, foreignGraphs, faults, observations }
}

/** Reads modules that are loaded already. Any faults are added to the planner's. */
export function readLevels(planner: Planner, { modules, owner, parent }: PlanSource): Level {
  return readModules(modules, () => new Level(parent ? `${parent.id}>` : '', owner, parent), planner)
}
