/** What tests, hooks and callers ask for: the roots of a plan. */
import { argumentOf, isInline, isMarker, splitOptional } from '../keys/anatomy.js'
import { keyId } from '../keys/key-id.js'
import type { Type } from '../metadata/model.js'
import { printType } from '../metadata/print.js'
import type { Level } from '../modules/level.js'
import type { Point } from '../points/point.js'
import type { Task } from '../task.js'
import { passOn, settleNames } from './meetings.js'
import { sourceOf } from './node.js'
import type { Planner, Site } from './planner.js'

/** Points that are asked for together. `by` starts their path in messages. */
export interface Request {
  readonly points: readonly Point[]
  readonly by?: string | undefined
  /** The points are an existing object's, not names that someone chose. */
  readonly isOfObject?: boolean
}

const signatures = new WeakMap<Point, string>()

/** Equal for two points that get the same from any plan. */
export function signatureOf(point: Point): string {
  let signature = signatures.get(point)
  if (signature === undefined) {
    const { type, optional, hasDefault, consumer, name, position, fault } = point
    const where = consumer ? `${keyId({ kind: 'value', value: consumer })}.${name}` : isInline(type) ? position : ''
    signature = `${keyId(type)} ${printType(type)} ${optional ? '?' : ''}${hasDefault ? '=' : ''}${fault ? '!' : ''}${where}`
    signatures.set(point, signature)
  }
  return signature
}

export function rootAddress(level: Level, point: Point): string {
  return level.id === '' ? signatureOf(point) : `${level.id} ${signatureOf(point)}`
}

function siteOf(point: Point, level: Level, by: string | undefined): Site {
  const trail = by === undefined ? undefined : { step: by, before: undefined }
  return { type: point.type, point, level, trail, receiver: undefined }
}

/** Notes what the requests name and claim. This comes before any planning, since it changes what those keys get. */
export function noteRequests(planner: Planner, level: Level, requests: readonly Request[]): void {
  const sites = requests.flatMap(({ points, by, isOfObject }) =>
    isOfObject ? [] : points.map(point => siteOf(point, level, by)),
  )
  const named = new Map<string, Site>()
  for (const site of sites) note(planner, site, site.type, named)
  for (const [id, site] of named) planner.looseNames.set(id, site)
  for (const id of named.keys()) {
    const meaning = planner.state.meanings.get(id)
    if (meaning) passOn(planner, id, meaning)
  }
  if (planner.before.outcomes.isEmpty) return

  const reported = planner.faults.length
  settleNames(planner)
  // Any ambiguity is found again at the end.
  planner.faults.length = reported
  for (const [id, site] of named) checkLateClaim(planner, site, id)
}

function note(planner: Planner, site: Site, written: Type, named: Map<string, Site>): void {
  const { state, extensions } = planner
  const type = splitOptional(written).present
  const claimed = extensions.policy?.claimOf(type)
  if (!claimed && (type.kind === 'object' || isMarker(type, 'Provider', 'AsyncProvider', 'Factory'))) {
    const parts = type.kind === 'object' ? type.shape.members.map(member => member.type) : [argumentOf(type, 0)]
    for (const part of parts) note(planner, site, part, named)
    return
  }
  const key = claimed?.key ?? type
  const id = planner.id(key)
  state.asked.set(id, key)
  if (claimed || !named.has(id)) named.set(id, { ...site, type: key })
  if (!claimed) return
  if ((state.claims.get(id) ?? claimed.claim).kind !== claimed.claim.kind) {
    planner.report(site, {
      code: 'mocked-and-spied',
      problem: `${printType(key)} is asked for both as Mocked and as Spied`,
      fix: 'Use the same one in the test and in its hooks.',
    })
  }
  state.claims.set(id, claimed.claim)
}

function checkLateClaim(planner: Planner, site: Site, nameId: string): void {
  const meaning = planner.state.meanings.get(nameId)
  if (planner.state.claims.get(nameId)?.kind !== 'replace') return
  const outcomes = [nameId, meaning ? planner.id(meaning) : nameId].map(id => planner.before.outcomes.get(id))
  if (outcomes.every(node => !node || sourceOf(node).role === 'mock')) return
  const name = printType(site.type)
  planner.report(site, {
    code: 'planned-otherwise',
    problem: `a mock of ${name} is asked for after this test's graph was planned without it`,
    fix: `Take Mocked<${name}> as a parameter of the test or a hook, or start with it: h.start(bindMock<${name}>())`,
  })
}

export function* planRequests(planner: Planner, level: Level, requests: readonly Request[]): Task<void> {
  for (const { points, by, isOfObject } of requests) {
    for (const point of points) {
      const address = rootAddress(level, point)
      if (planner.state.roots.has(address) && !point.fault) continue
      planner.state.roots.set(address, yield* planner.edge(point, siteOf(point, level, by), { isRequest: !isOfObject }))
    }
  }
}
