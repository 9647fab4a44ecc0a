import type { Claim, Resolver } from '../inject/extensions.js'
import {
  argumentOf,
  isInline,
  isMarker,
  isPrimitive,
  isTopType,
  printBind,
  splitOptional,
} from '../inject/keys/anatomy.js'
import type { MarkerType, Type } from '../inject/metadata/model.js'
import { printType } from '../inject/metadata/print.js'
import { planEntry } from '../inject/plan/bound.js'
import { sourceOf } from '../inject/plan/node.js'
import type { Planner, Site } from '../inject/plan/planner.js'
import { planMock, spying } from './mock-nodes.js'

const MOCKED: Claim = {
  kind: 'replace',
  plan(planner, site, bound) {
    const isBoundToMock = bound?.binding.target.kind === 'custom' && bound.binding.target.role === 'mock'
    return isBoundToMock ? planEntry(planner, bound, site) : planMock(planner, site, 'asked for as Mocked')
  },
}

const SPIED: Claim = {
  kind: 'observe',
  wrapper: { kind: 'wrapper', layer: 'observer', key: { kind: 'this' }, place: () => undefined, plan: spying() },
}

function keyIn(type: Type): Type {
  return splitOptional(argumentOf(type as MarkerType, 0)).present
}

export function claimOf(type: Type) {
  return isMarker(type, 'Mocked', 'Spied')
    ? { key: keyIn(type), claim: type.marker === 'Mocked' ? MOCKED : SPIED }
    : undefined
}

export const planClaimed: Resolver = function* (planner, site) {
  const type = keyIn(site.type)
  const wanted = isMarker(site.type, 'Mocked') ? 'mock' : 'spy'
  if (isMarker(type, 'Config', 'ConfigGroup') || (isPrimitive(type) && !isTopType(type))) {
    const fix = isMarker(type, 'Config', 'ConfigGroup')
      ? 'it.with(bindConfig({ … }))'
      : `it.with(${printBind(type)}.toValue(…))`
    const problem = `${printType(type)} is plain data, which is never mocked or spied on`
    return planner.fail(site, { code: 'not-mockable', problem, fix: `Give it a value: ${fix}` })
  }
  if (wanted === 'mock' && isInline(type)) return yield* planMock(planner, { ...site, type }, 'asked for as Mocked')

  const level = wanted === 'spy' ? levelOfRealOne(planner, { ...site, type }) : site.level
  const node = yield* planner.resolve({ ...site, type, level, absent: undefined, hasDefault: false, isBare: true })
  const { role } = sourceOf(node)
  if (role === wanted || role === 'failed' || site.isRequest) return node
  return planner.fail(site, {
    code: 'planned-otherwise',
    problem: `${printType(site.type)} is needed inside the graph, where ${printType(type)} is no ${wanted}`,
    fix: `Take ${printType(site.type)} as a parameter of the test too, or add: bind${wanted === 'mock' ? 'Mock' : 'Spy'}<${printType(type)}>()`,
  })
}

/** A spy reaches a binding that a private module hides, as an override does. */
function levelOfRealOne(planner: Planner, site: Site) {
  const id = planner.id(site.type)
  const hidden = site.level.find(id) ? [] : site.level.withPrivates().flatMap(level => level.bindings.get(id) ?? [])
  const [only, ...more] = new Set(hidden)
  if (more.length > 0) {
    planner.report(site, {
      code: 'ambiguous-key',
      problem: `${printType(site.type)} is hidden in ${more.length + 1} private modules, so there is no one object to spy on`,
      fix: 'Expose the one you mean under a name, and ask for that.',
    })
  }
  return only?.innermost ?? site.level
}
