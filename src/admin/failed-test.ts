/** What the page of a failed test shows: the error, and which nodes of the graph had a part in it. */
import type { Container } from '../inject/container.js'
import type { Fault } from '../inject/errors.js'
import type { FailureReport, Graph, GraphNode } from './data.js'
import { graphOf } from './graph.js'
import { PropertyList } from './property-list.js'
import { credentialSpans } from './secrets/credentials.js'
import { withMasks } from './secrets/mask.js'

/** What the harness knows of a test that has failed. */
export interface FailedTest {
  readonly name: string
  readonly message: string
  /** Undefined if the test's plan had faults. */
  readonly injector: Container | undefined
  /** What went wrong in planning, building or stopping the test's objects. */
  readonly faults: readonly Fault[]
  /** The unstubbed calls and reads, with the likeliest cause first. A `name` is like `Gateway.charge`. */
  readonly madeUp: readonly { readonly name: string; readonly line: string }[]
  /** The mocks that were built. `key` is the key of a mock's node, and `name` is the `Gateway` of `Gateway.charge`. */
  readonly mocks: readonly { readonly key: string; readonly name: string; readonly wasUsed: boolean }[]
}

// This module is not imported, since a test file may have mocked it.
const { stripVTControlCharacters } = process.getBuiltinModule('node:util')

export function pageDataOf(test: FailedTest): { graph: Graph; failure: FailureReport } {
  const { injector, mocks } = test
  const graph = injector ? graphOf(injector) : graphOfFaults(test.faults)
  const secrets = injector && new PropertyList(injector.plan).secrets
  // A value after a name such as `token:` stays, since a failed assertion about that value could not be read without it.
  const mask = (text: string) => withMasks(text, [...credentialSpans(text), ...(secrets?.spansIn(text) ?? [])])
  const message = stripVTControlCharacters(test.message)

  const idsOf = (some: FailedTest['mocks']) =>
    graph.nodes.filter(node => node.kind === 'mock' && some.some(({ key }) => key === node.key)).map(node => node.id)
  const madeUp = test.madeUp.map(({ name, line }) => ({
    line: mask(line),
    nodes: idsOf(mocks.filter(mock => mock.wasUsed && belongsTo(name, mock.name))),
  }))
  // Another library's message may use any word, so only injig's own faults are searched for the names of real objects.
  const problems = message.match(/\[[a-z-]+\]: .*/g)?.join('\n') ?? ''
  const inError = injector
    ? [
        ...idsOf(mocks.filter(mock => mentions(message, mock.name))),
        ...graph.nodes.filter(node => mentions(problems, node.key)).map(node => node.id),
      ]
    : graph.nodes.filter(node => node.kind === 'fault').map(node => node.id)
  const nodes = graph.nodes.map(node => (node.kind === 'fault' ? { ...node, key: mask(node.key) } : node))
  return { graph: { ...graph, nodes }, failure: { message: mask(message), madeUp, inError: [...new Set(inError)] } }
}

/** `Db.users.find`, `Db()` and `await Db.open` all belong to the mock `Db`. */
function belongsTo(member: string, mock: string): boolean {
  const name = member.replace(/^(await |new )+/, '')
  return name.startsWith(mock) && /^([.([]|$)/.test(name.slice(mock.length))
}

function mentions(text: string, name: string): boolean {
  const escaped = name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
  return text.includes(name) && new RegExp(`(?<![\\w$./-])${escaped}(?![\\w$])`).test(text)
}

/** A plan with faults has no graph. What is known is the way from the test to each fault, so that is drawn. */
function graphOfFaults(faults: readonly Fault[]): Graph {
  const nodes: (GraphNode & { dependencies: number[] })[] = []
  const add = (node: Pick<GraphNode, 'key' | 'kind' | 'reason' | 'at'>) =>
    nodes.push({ ...node, id: nodes.length, dependencies: [], lazyDependencies: [] }) - 1
  const ids = new Map<string, number>()
  const roots = faults.map(({ code, problem, path = [], at }) => {
    const steps = path.map(key => {
      if (!ids.has(key)) ids.set(key, add({ key, kind: 'unbuilt', reason: 'it leads to a fault' }))
      return ids.get(key) as number
    })
    steps.push(add({ key: problem, kind: 'fault', reason: code, at }))
    for (const [index, id] of steps.slice(1).entries()) nodes[steps[index] as number]?.dependencies.push(id)
    return steps[0] as number
  })
  return { nodes, roots: [...new Set(roots)], slowPath: [] }
}
