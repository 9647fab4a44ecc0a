/**
 * Plans what no test asks for: eager objects, listeners and, under `createInjector`, every other binding, to check it.
 */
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
  // Leave out the listeners of the `shared` modules, which the shared injector tells.
  const listeners = all.filter(({ node }) => planner.nodes.has(node) || node.storage.owner === root.owner)

  // A class that gets some arguments from a `Factory`'s caller would seem to lack them if it were checked alone.
  for (const { declaration, point } of planner.nodes) {
    if (point.callerArguments && declaration?.kind === 'binding') checked.delete(declaration)
  }
  return { eager, checked: [...checked.values()], listeners }
}

/** Whether a chain of bridges leads back to its start. That is a fault even if the test asks for none of those keys. */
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
  // An ordinary binding is planned through its key, so that the key's decorators, or the test's mock of it, apply.
  if (isPlain(entry) && !hasOwnResolver) return yield* planner.edge(point, from, 'request')
  return { node: yield* planBinding(planner, entry, siteOf(planner, point, from, 'request')), point, isRequired: true }
}
