/** What a plan holds without being asked: eager objects, listeners and, to check them, the other bindings. */
import { type Entry, type Level, levelOfSource } from '../modules/level.js'
import type { Task } from '../task.js'
import { planBinding } from './bound.js'
import type { Edge, Trail } from './node.js'
import type { Planner } from './planner.js'
import { siteOf } from './site.js'
import { contributionsAnywhere, planContributions } from './structures.js'

export interface Startup {
  readonly listeners: readonly Edge[]
  readonly eager: readonly Edge[]
  readonly checked: readonly Edge[]
}

export function* planStartup(planner: Planner, root: Level, checksAll: boolean): Task<Startup> {
  const eager: Edge[] = []
  const checked = new Map<Entry['binding'], Edge>()
  for (const entry of root.allEntries()) {
    const { binding, innermost } = entry
    const isEager = binding.scope === 'eager'
    if (binding.matches || !(isEager || checksAll || isInBridgeLoop(planner, entry))) continue
    const hasYielded = binding.isDefault && isPlain(entry) && innermost.find(planner.id(binding.key)) !== entry
    if (hasYielded) continue
    if (isEager) eager.push(yield* planAlone(planner, entry, { label: 'eager binding' }))
    else checked.set(binding, yield* planAlone(planner, entry))
  }

  const type = { kind: 'builtin', name: 'LifecycleListener' } as const
  const site = siteOf(planner, { kind: 'request', type }, { level: root }, 'request')
  const all = yield* planContributions(planner, contributionsAnywhere(planner, root, type), site)
  // A shared injector tells its own listeners.
  const listeners = all.filter(({ node }) => planner.nodes.has(node) || node.storage.owner === root.owner)

  // A binding that a Factory completes cannot be checked alone.
  for (const { declaration, point } of planner.nodes) {
    if (point.callerArguments && declaration?.kind === 'binding') checked.delete(declaration)
  }
  return { eager, checked: [...checked.values()], listeners }
}

/** Such a loop is a fault even in a plan that holds only what is asked for. */
function isInBridgeLoop(planner: Planner, start: Entry): boolean {
  if (start.binding.target.kind !== 'bridge') return false
  const seen = new Set<Entry>()
  let entry: Entry | undefined = start
  while (entry?.binding.target.kind === 'bridge' && !seen.has(entry)) {
    seen.add(entry)
    entry = levelOfSource(planner, entry, entry.binding.target.type).find(planner.id(entry.binding.target.type))
  }
  return entry === start
}

function isPlain({ binding }: Entry): boolean {
  return !binding.into && !binding.consumer && !binding.anyName
}

function* planAlone(planner: Planner, entry: Entry, trail?: Trail): Task<Edge> {
  const { key: type } = entry.binding
  const point = { kind: 'request', type } as const
  const from = { level: entry.innermost, trail }
  const hasOwnResolver = type.kind === 'marker' && planner.extensions.markers[type.marker]
  // By its key where it has one, so that its decorators and any mock of it apply.
  if (isPlain(entry) && !hasOwnResolver) return yield* planner.edge(point, from, 'request')
  return { node: yield* planBinding(planner, entry, siteOf(planner, point, from, 'request')), point, isRequired: true }
}
