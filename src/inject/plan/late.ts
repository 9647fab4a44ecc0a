/**
 * A running injector's plan may grow, through `injector.get()` or `h.start(modules)`. These checks refuse an addition
 * that would change what the plan has decided already, since objects may have been built from those decisions.
 */

import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { isCollection, isConcreteClass, withoutName } from '../keys/anatomy.js'
import { printBind, printKey, printKeyedCall, printMarked } from '../keys/print-code.js'
import type { Binding, Wrapper } from '../modules/declarations.js'
import type { Level } from '../modules/level.js'
import { roleOf } from './node.js'
import type { Planner, Site } from './planner.js'
import { idsServedBy } from './site.js'
import type { Requested } from './state.js'

/** Reports each new binding or wrapper of a key that is planned already, and each used binding that is now gone. */
export function checkLateModules(planner: Planner, old: Level, updated: Level): void {
  const [before, after] = [old.declarations(), updated.declarations()]
  const { resolutions, unplanned, used, nodes } = planner.before
  const types = [
    ...[...nodes.all().values()].map(node => node.type),
    ...[...resolutions.all().values()].flat().flatMap(({ site }) => site.names.map(name => name.type)),
  ]
  const planned = new Set(
    types.flatMap(type => [type, withoutName(type), isCollection(type) ? type.of : type].map(planner.id)),
  )
  const isPlanned = (type: Type) => idsServedBy(planner, type).some(id => planned.has(id) || unplanned.has(id))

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

/** Reports a request for a mock of a key that was planned as real, or for a real object of a class that was mocked. */
export function checkLateRequest(planner: Planner, site: Site, { type, as }: Requested): void {
  const id = planner.id(type)
  const name = printType(type)
  const ids = as === 'mock' ? idsServedBy(planner, type) : [id]
  const sources = ids.flatMap(each => planner.before.resolutions.get(each) ?? []).map(each => each.source)
  const refuse = (problem: string, fix: string) => planner.report(site, { code: 'planned-otherwise', problem, fix })
  if (as === 'mock' && sources.some(source => roleOf(source) !== 'mock')) {
    refuse(
      `a mock of ${name} is asked for after this test's graph was planned without it`,
      `Take ${printMarked('Mocked', type)} as a parameter of the test or a hook, or start with it: h.start(${printKeyedCall('bindMock', type)})`,
    )
  }
  const isAutomatic = sources.some(source => source.provider.kind === 'mock' && !source.declaration)
  const wasMocked = (isAutomatic || planner.before.unplanned.has(id)) && !site.level.find(id)
  if (as !== 'mock' && wasMocked && isConcreteClass(type)) {
    refuse(
      `a real ${name} is asked for after this test's graph was planned with a mock of it`,
      `For the mock, ask for mocked(${printKey(type)}). For a real one, take ${name} as a parameter of the test, or add: ${printBind(type)}`,
    )
  }
}
