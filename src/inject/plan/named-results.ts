/**
 * Records the results of factories that the test and the modules name, under the type that each factory is declared to
 * return. `Store` knows nothing of `ReturnType<typeof makeStore>`, so result-names.ts needs these notes to join the two.
 */

import type { Type } from '../../metadata/model.js'
import { factoryOf } from '../../metadata/substitute.js'
import { declarationOf, isConcreteClass, isService, valueTypeOf } from '../keys/anatomy.js'
import { asDeclared, coreOf } from '../keys/results.js'
import type { Target } from '../modules/declarations.js'
import type { Level } from '../modules/level.js'
import { classPoints } from '../points/class-points.js'
import { functionPoints } from '../points/function-points.js'
import { keyOf } from '../points/names.js'
import type { Task } from '../task.js'
import { loadClass } from './load-class.js'
import { bagPoints } from './lookup.js'
import type { Planner } from './planner.js'
import { factoryIdOf } from './result-names.js'
import type { NamedResult } from './state.js'

/** How a test or a module names a key. `servesWhole` is false for a binding of a real object. */
interface Mention {
  readonly as?: NamedResult['as']
  readonly target?: Target
  /** The bindings, once they have been read. */
  readonly level?: Level
  readonly servesWhole: boolean
}

/** Whether a key has a second spelling, because there is a result with a declared type in it. */
export function hasResult(key: Type): boolean {
  return key.kind !== 'value' && [key, keyOf(key)].some(each => asDeclared(each) !== each)
}

/** Notes the result that a key names. Call it only where `hasResult(key)`. */
export function* noteResult(planner: Planner, key: Type, { as, target, level, servesWhole }: Mention): Task<void> {
  const core = coreOf(key)
  const { results } = planner.state
  for (const type of new Set([core, servesWhole && isService(core) ? keyOf(core) : core])) {
    // One factory may be declared to return the result of another.
    for (const declared of declaredTypesOf(type)) {
      const [id, declaredId] = [planner.id(type), planner.id(declared)]
      const factoryId = factoryIdOf(planner, type)
      const isLayered =
        (yield* leadsTo(planner, level, [...parametersOf(type), ...takenBy(target)], declaredId)) ||
        (yield* leadsTo(planner, level, takenBy(level?.find(declaredId)?.binding.target), factoryId))
      const known = results.get(declaredId) ?? []
      const old = known.find(each => each.id === id)
      const named: NamedResult = {
        type,
        id,
        factoryId,
        as: as && (as !== 'plain' || !old?.as) ? as : old?.as,
        isLayered: isLayered || !!old?.isLayered,
      }
      results.set(declaredId, [...known.filter(each => each !== old), named])
    }
  }
}

/** Ends the search in `function make(): ReturnType<typeof make>`, and in generics that nest themselves. */
const MOST_STEPS = { declared: 6, dependencies: 500 }

function declaredTypesOf(type: Type): Type[] {
  const types = [type]
  for (let last = type; asDeclared(last) !== last && types.length <= MOST_STEPS.declared; types.push(last)) {
    last = asDeclared(last)
  }
  return types.slice(1)
}

function parametersOf(result: Type): Type[] {
  return factoryOf(result)?.parameters?.flatMap(({ type }) => type ?? []) ?? []
}

function takenBy(target: Target | undefined): Type[] {
  if (target?.kind === 'factory') return functionPoints(target.callable).map(({ type }) => type)
  return target?.kind === 'class' ? [target.type] : []
}

/** Whether a key is among some dependencies: directly, in a bag, or as a dependency of a plain class or a binding. */
function* leadsTo(
  planner: Planner,
  level: Level | undefined,
  dependencies: readonly Type[],
  id: string,
): Task<boolean> {
  const pending = [...dependencies]
  const seen = new Set<string>()
  for (const type of pending) {
    yield* planner.classes.meet([type])
    const own = planner.id(type)
    if (own === id || factoryIdOf(planner, type) === id) return true
    if (seen.has(own) || seen.size > MOST_STEPS.dependencies) continue
    seen.add(own)
    const { key, target } = level?.find(own)?.binding ?? {}
    pending.push(...(key && target?.kind === 'self' ? parametersOf(key) : takenBy(target)))
    pending.push(keyOf(type), asDeclared(type), valueTypeOf(type), ...(yield* partsOf(planner, type)))
  }
  return false
}

function* partsOf(planner: Planner, type: Type): Task<readonly Type[]> {
  if (type.kind === 'marker') return type.args
  if ('of' in type) return [type.of].flat()
  const declaration = declarationOf(type)
  if (!isConcreteClass(type)) return bagPoints(type, { type, kind: 'request' })?.map(point => point.type) ?? []
  if (declaration?.origin !== 'project' || declaration.decorated) return []
  try {
    const value = yield* loadClass(type)
    const points = value && classPoints(value, type, planner.extensions.classes)
    return points ? [...points.parameters, ...points.fields.values()].map(point => point.type) : []
  } catch {
    // If the plan needs the class, its node reports that the file cannot be loaded.
    return []
  }
}
