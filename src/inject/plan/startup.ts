/** What a plan holds without being asked: eager objects, listeners and, to check them, the other bindings. */
import type { Entry, Level } from '../modules/level.js'
import type { Task } from '../task.js'
import { levelOfSource, planEntry } from './bound.js'
import type { Edge } from './node.js'
import type { Planner, Site } from './planner.js'
import { contributionsAnywhere, planContributions } from './structures.js'

export interface Startup {
  readonly listeners: readonly Edge[]
  readonly eager: readonly Edge[]
  readonly checked: readonly Edge[]
}

export function* planStartup(planner: Planner, root: Level, checksAll: boolean): Task<Startup> {
  const eager: Edge[] = []
  const checked: Edge[] = []
  for (const entry of new Set(root.withPrivates().flatMap(level => level.entries()))) {
    const { binding, innermost } = entry
    const hasYielded = binding.isDefault && isPlain(entry) && innermost.find(planner.id(binding.key)) !== entry
    if (hasYielded) continue
    if (binding.scope === 'eager') eager.push(yield* planAlone(planner, entry, 'eager binding'))
    else if (isInBridgeLoop(planner, entry)) checked.push(yield* planAlone(planner, entry, undefined))
    else if (checksAll && !planner.lessons.assisted.has(binding))
      checked.push(yield* planAlone(planner, entry, undefined))
  }

  const type = { kind: 'builtin', name: 'LifecycleListener' } as const
  const site: Site = { type, point: { kind: 'request', type }, level: root, trail: undefined, receiver: undefined }
  const listeners = yield* planContributions(planner, contributionsAnywhere(planner, site, type), site)
  // A shared injector tells its own listeners.
  return {
    eager,
    checked,
    listeners: listeners.filter(edge => planner.fresh.has(edge.node) || edge.node.owner === root.owner),
  }
}

/** Such a loop is a fault even in a plan that holds only what is asked for. */
function isInBridgeLoop(planner: Planner, start: Entry): boolean {
  const seen = new Set<Entry>()
  let entry: Entry | undefined = start
  while (entry?.binding.target.kind === 'bridge' && !seen.has(entry)) {
    seen.add(entry)
    entry = levelOfSource(planner, entry, entry.binding.target.type).find(planner.id(entry.binding.target.type))
  }
  return entry === start && seen.size > 0
}

function isPlain({ binding }: Entry): boolean {
  return !binding.into && !binding.consumer && !binding.anyName
}

function* planAlone(planner: Planner, entry: Entry, by: string | undefined): Task<Edge> {
  const { key: type } = entry.binding
  const point = { kind: 'request', type } as const
  const trail = by === undefined ? undefined : { step: by, before: undefined }
  const site: Site = { type, point, level: entry.innermost, trail, receiver: undefined, isRequest: true }
  const hasOwnResolver = type.kind === 'marker' && planner.extensions.markers[type.marker]
  // By its key where it has one, so that its decorators and any mock of it apply.
  const node = yield* isPlain(entry) && !hasOwnResolver ? planner.resolve(site) : planEntry(planner, entry, site)
  return { node, point, isRequired: true }
}
