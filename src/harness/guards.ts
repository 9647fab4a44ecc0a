/** Faults of a test that could pass for a wrong reason. */
import type { Fault } from '../inject/errors.js'
import { argumentOf, isCollection, isInline, isMarker, splitOptional } from '../inject/keys/anatomy.js'
import { keyId } from '../inject/keys/key-id.js'
import type { Type } from '../inject/metadata/model.js'
import { printType } from '../inject/metadata/print.js'
import { leavesOf } from '../inject/modules/declarations.js'
import type { Module } from '../inject/modules/module.js'
import type { Plan } from '../inject/plan/plan.js'
import { looksLike } from '../inject/plan/refusals.js'
import type { PlanState } from '../inject/plan/state.js'
import type { Point } from '../inject/points/point.js'

const NEAR_KEYS = 3

/** The test's own `Mocked` parameters that nothing receives and nothing called. */
export function unusedMocks(
  plan: Plan,
  states: readonly PlanState[],
  points: readonly Point[],
  values: readonly unknown[],
  isUsed: (mock: object) => boolean,
): Fault[] {
  const faults: Fault[] = []
  for (const [index, point] of points.entries()) {
    const { present } = splitOptional(point.type)
    if (!isMarker(present, 'Mocked')) continue
    const node = plan.edgesFor([point])?.[0]?.node
    if (!node || states.some(state => state.received.has(node)) || isUsed(values[index] as object)) continue
    const key = argumentOf(present, 0)
    const name = printType(key)
    const near = nearKeys(plan, key, type => `Mocked<${type}>`)
    const inline = isInline(key) ? ['A type written inline has no key: give it a name with an alias.'] : []
    faults.push({
      code: 'unused-mock',
      problem: `nothing in this test's graph receives Mocked<${name}>, and it was never called`,
      at: point.at,
      fix: [...inline, ...near, `For a mock that you pass by hand, write: mock<${name}>()`].join('\n'),
    })
  }
  return faults
}

/** The bindings of an `it.with` layer that count, yet had no say in the plan. */
export function unusedBindings(plan: Plan, states: readonly PlanState[], layer: Module): Fault[] {
  const counting = plan.level.declarations()
  return leavesOf(layer)
    .filter(each => counting.has(each) && !(each.kind === 'binding' && each.isDefault))
    .filter(each => !states.some(state => state.used.has(each)))
    .map(({ key, place }) => {
      const name =
        key.kind === 'value' && typeof key.value === 'symbol' ? (key.value.description ?? '') : printType(key)
      const isMocked = plan.state.requested.get(plan.id(key))?.as === 'mock'
      const hints = isMocked ? [`Mocked<${name}> takes its place.`] : nearKeys(plan, key, type => type)
      return {
        code: 'unused-binding',
        problem: `nothing in this test uses the it.with() binding of ${name}`,
        at: place(),
        fix: [...hints, 'Remove it, or move it to h.with(…), whose bindings need not all be used.'].join('\n'),
      }
    })
}

function nearKeys({ state }: Plan, key: Type, spell: (name: string) => string): string[] {
  const id = keyId(key)
  const received = [...state.resolutions.all().values()]
    .flat()
    .filter(({ site }) => site.origin !== 'request' || isMarker(site.type, 'Config'))
  const planned = new Map(received.map(({ site }) => [keyId(site.type), site.type]))
  const near = [...planned].filter(
    ([each, type]) => each !== id && !isMarker(type, 'Provider', 'AsyncProvider') && isNear(type, key),
  )
  return near.slice(0, NEAR_KEYS).map(([, type]) => {
    const name = printType(type)
    if (isCollection(type)) return `The graph receives ${name}: contribute to it with intoList() or intoMap().`
    if (name === printType(key)) return `The graph receives another ${name}, declared elsewhere: check the import.`
    return `Did you mean ${spell(name)}?`
  })
}

function isNear(type: Type, key: Type): boolean {
  if (isCollection(type)) return looksLike(type.of, key)
  if (isMarker(type, 'Config') && isMarker(key, 'Config')) {
    return areAlike(printType(argumentOf(type, 0)), printType(argumentOf(key, 0)))
  }
  return looksLike(type, key) || areAlike(printType(type), printType(key))
}

/** One holds the other, or they differ only in a short stretch. */
function areAlike(first: string, second: string): boolean {
  const [short, long] = [first.toLowerCase(), second.toLowerCase()].sort((a, b) => a.length - b.length) as [
    string,
    string,
  ]
  if (short.length < 4) return false
  let start = 0
  while (start < short.length && short[start] === long[start]) start++
  let end = 0
  while (start + end < short.length && short.at(-1 - end) === long.at(-1 - end)) end++
  return long.includes(short) || long.length - start - end <= 2
}
