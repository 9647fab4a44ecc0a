import { expand, type Substitution } from '../config/expand.js'
import { type Found, nameIn, Properties } from '../config/properties.js'
import { rootsOf } from '../inject/describe.js'
import { messageOf } from '../inject/errors.js'
import { isMarker } from '../inject/keys/anatomy.js'
import { keyId } from '../inject/keys/key-id.js'
import { type Entry, type Level, viewOf } from '../inject/modules/level.js'
import { reachable } from '../inject/plan/graph.js'
import type { Plan } from '../inject/plan/plan.js'
import type { Type } from '../metadata/model.js'

/** One property, before it is masked. */
export interface Reading {
  readonly name: string
  readonly found?: Found | undefined
  readonly value?: unknown
  readonly failure?: string
  /** Each `${name}` that went into the value, including those inside other substitutions. */
  readonly substitutions: readonly Substitution[]
}

/**
 * Every property that is set or asked for, sorted by name. A property that differs between private modules is listed
 * for each module.
 */
export function readAllProperties(plan: Plan): Reading[] {
  const readings: Reading[] = []
  const seen = new Map<string, Set<Entry | undefined>>()
  const add = (key: Type, level: Level, own?: Entry) => {
    const name = isMarker(key, 'Config') ? nameIn(key) : undefined
    if (name === undefined) return
    const reading = read(name, level, own)
    const entries = seen.get(name) ?? new Set()
    if (!entries.has(reading.found?.entry)) readings.push(reading)
    seen.set(name, entries.add(reading.found?.entry))
  }

  for (const level of plan.level.lineage().flatMap(outer => outer.withPrivates())) {
    // A parent's property is read as the child injector sees it, so a value that the child replaces is not listed.
    const seenFrom = plan.level.lineage().includes(level) ? plan.level : level
    for (const entry of level.entries()) add(entry.binding.key, seenFrom, entry.binding.consumer && entry)
  }
  // A live source, such as `bindConfig(name => …)`, cannot list its names, so the names come from the nodes that ask.
  const roots = [...rootsOf(plan), ...[...plan.outline().values()].flat()]
  for (const node of reachable(roots, each => each.edges.map(edge => edge.node))) add(node.type, node.level)
  return readings.sort((one, other) => (one.name < other.name ? -1 : Number(one.name > other.name)))
}

/** `own` is a binding made with `.for(SomeClass)`. Its value is taken as it is, with no substitution. */
function read(name: string, level: Level, own: Entry | undefined): Reading {
  const substitutions: Substitution[] = []
  if (own) {
    const { target } = own.binding
    const value = target.kind === 'value' ? target.value : undefined
    return { name, found: { name, entry: own, value }, value, substitutions }
  }
  const properties = new Properties(viewOf(level, keyId), true)
  let found: Found | undefined
  try {
    found = properties.find(name)
    return { name, found, value: found && expand(found, properties, each => substitutions.push(each)), substitutions }
  } catch (error) {
    return { name, found, failure: messageOf(error).split('\n')[0], substitutions }
  }
}
