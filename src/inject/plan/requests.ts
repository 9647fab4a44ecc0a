/** What tests, hooks and callers ask for: the roots of a plan. */

import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import { remembered } from '../../metadata/remembered.js'
import { argumentOf, isInline, isMarker, splitOptional } from '../keys/anatomy.js'
import { keyId } from '../keys/key-id.js'
import type { Level } from '../modules/level.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { checkLateRequest } from './late.js'
import { hasResult, noteResult } from './named-results.js'
import type { Edge } from './node.js'
import type { Planner, Site } from './planner.js'
import { noteSpelling, siteOf } from './site.js'
import type { Requested } from './state.js'

/** Points that are asked for together, such as a test's parameters. `by` names the asker in error messages. */
export interface Request {
  readonly points: readonly Point[]
  readonly by?: string | undefined
  /**
   * True for the fields that `injectMembers()` fills. They are dependencies, so asking for them makes no class real.
   */
  readonly isOfObject?: boolean
}

const signatures = new WeakMap<Point, string>()

/** A text that is equal for two points if every plan gives them the same object. Plans are cached by it. */
export function signatureOf(point: Point): string {
  return remembered(signatures, point, sign)
}

function sign({ type, optional, hasDefault, consumer, name, position, fault }: Point): string {
  const where = consumer ? `${keyId({ kind: 'value', value: consumer })}.${name}` : isInline(type) ? position : ''
  return `${keyId(type)} ${printType(type)} ${optional ? '?' : ''}${hasDefault ? '=' : ''}${fault ? '!' : ''}${where}`
}

/**
 * Plans the points that no earlier plan has. All the requests are noted before any is planned, because a later
 * `Mocked<Gateway>` parameter changes what an earlier `Checkout` parameter receives.
 */
export function* planRequests(planner: Planner, level: Level, requests: readonly Request[]): Task<Edge[]> {
  yield* planner.classes.meet(requests.flatMap(({ points }) => points.map(point => point.type)))
  const sites = requests.flatMap(({ points, by, isOfObject }) => {
    const from = { level, trail: by === undefined ? undefined : { label: by } }
    return points.map(point => siteOf(planner, point, from, isOfObject ? 'dependency' : 'request'))
  })
  for (const site of sites) {
    for (const requested of site.origin === 'request' ? requestedIn(planner, site.type) : []) {
      const { type, as } = requested
      if (hasResult(type)) yield* noteResult(planner, type, { as, level, servesWhole: true })
      note(planner, site, requested)
    }
  }
  const edges: Edge[] = []
  for (const site of sites) {
    const address = level.addressOf(signatureOf(site.point))
    if (planner.state.roots.has(address) && !site.point.fault) continue
    const edge = yield* planner.edge(site.point, site, site.origin)
    planner.state.roots.set(address, edge)
    edges.push(edge)
  }
  return edges
}

/** The keys that a parameter's type names, looking inside `Mocked`, `Spied`, providers and inline objects. */
function requestedIn(planner: Planner, written: Type): Requested[] {
  const type = splitOptional(written).present
  if (planner.extensions.policy && isMarker(type, 'Mocked', 'Spied')) {
    return [{ type: splitOptional(argumentOf(type, 0)).present, as: type.marker === 'Mocked' ? 'mock' : 'spy' }]
  }
  if (isMarker(type, 'Provider', 'AsyncProvider', 'Factory')) return requestedIn(planner, argumentOf(type, 0))
  const isByMember = type.kind === 'object' && !type.picked
  return isByMember ? type.shape.members.flatMap(member => requestedIn(planner, member.type)) : [{ type, as: 'plain' }]
}

function note(planner: Planner, site: Site, requested: Requested): void {
  const { type, as } = requested
  const id = planner.id(type)
  const known = planner.state.requested.get(id)?.as
  if (isInline(type) || known === as || (known && as === 'plain')) return
  if (known && known !== 'plain') {
    planner.report(site, {
      code: 'mocked-and-spied',
      problem: `${printType(type)} is asked for both as Mocked and as Spied`,
      fix: 'Use the same one in the test and in its hooks.',
    })
  }
  planner.state.requested.set(id, requested)
  noteSpelling(planner, type, true)
  checkLateRequest(planner, site, requested)
}
