import { withoutName } from '../keys/anatomy.js'
import { printType } from '../metadata/print.js'
import type { Binding, Wrapper } from '../modules/declarations.js'
import type { Level } from '../modules/level.js'
import type { Planner } from './planner.js'

/** Modules may be added to a running injector only if they leave alone all that it has planned. */
export function checkLateModules(planner: Planner, old: Level, updated: Level): void {
  const [before, after] = [old, updated].map(declarationsOf) as [Set<Binding | Wrapper>, Set<Binding | Wrapper>]
  const { outcomes, receptions, used, nodes } = planner.before
  const planned = new Set(
    [...nodes.all().values(), ...outcomes.all().values()].flatMap(node => keysOf(planner, node.type)),
  )
  const isPlanned = (type: Binding['key']) =>
    planned.has(planner.id(type)) || outcomes.has(planner.id(type)) || receptions.has(planner.id(type))

  const conflicts = new Map<string, Binding | Wrapper>()
  for (const gone of before) if (!after.has(gone) && used.has(gone)) conflicts.set(planner.id(gone.key), gone)
  for (const added of after) {
    const consumer = added.kind === 'binding' ? added.consumer : undefined
    const isAffected = isPlanned(consumer ? { kind: 'value', value: consumer.value } : added.key)
    if (!before.has(added) && (isAffected || conflicts.has(planner.id(added.key))))
      conflicts.set(planner.id(added.key), added)
  }
  for (const { key, place } of conflicts.values()) {
    planner.faults.push({
      code: 'planned-otherwise',
      problem: `a module changes ${printType(key)} after this test's graph was planned without it`,
      at: place(),
      fix: "Give the module to the test itself: it.with(MyModule)('name', …)",
    })
  }
}

function declarationsOf(root: Level): Set<Binding | Wrapper> {
  return new Set(
    root
      .withPrivates()
      .flatMap(level => [
        ...level.entries().map(entry => entry.binding),
        ...[...level.wrappers.values()].flat().map(entry => entry.wrapper),
      ]),
  )
}

/** The keys whose bindings could change what a node of this type gives. */
function keysOf(planner: Planner, type: Binding['key']): string[] {
  const element = type.kind === 'array' || type.kind === 'set' || type.kind === 'map' ? [type.of] : []
  return [type, withoutName(type), ...element].map(planner.id)
}
