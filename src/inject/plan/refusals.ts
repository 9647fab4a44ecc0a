/** The error for a key that nothing provides, with the line to paste and any binding that was nearly right. */

import type { Type } from '../../metadata/model.js'
import { printType, quote } from '../../metadata/print.js'
import type { Fault } from '../errors.js'
import { declarationOf, isInline, nameOf, valueTypeOf } from '../keys/anatomy.js'
import { printBind, printKey, printTarget } from '../keys/print-code.js'
import { printPoint } from '../points/point.js'
import { Node, stepsOf } from './node.js'
import type { Planner, Site } from './planner.js'

/** A site in words, such as `parameter "ttl" (number) of Lease`. */
export function printSite({ type, point, receiver }: Site, withType = true): string {
  if (point.kind === 'request' || point.kind === 'link') return printType(type)
  const owner = point.consumer?.name || receiver?.label
  return `${printPoint(point)}${withType ? ` (${printType(type)})` : ''}${owner ? ` of ${owner}` : ''}`
}

export function missingBinding(planner: Planner, site: Site): Fault {
  const { type } = site
  if (type.kind === 'unreadable') {
    return {
      code: 'unreadable-type',
      problem: `the type of ${printSite(site)} cannot be read: ${type.reason}`,
      fix: `Give the type a name with an alias or interface${site.point.consumer ? `, or add: ${lineToPaste(site)}` : '.'}`,
    }
  }
  const fix = [`Add: ${lineToPaste(site)}`, ...nearMisses(planner, site)].join('\n')
  return { code: 'missing-binding', problem: `nothing provides ${printSite(site)}`, fix }
}

function lineToPaste({ type, point, trail }: Site): string {
  if (declarationOf(type)?.factory) return printBind(type)
  const ending = printTarget(type)
  const hasNoKeyOfItsOwn = type.kind === 'primitive' || type.kind === 'literal' || isInline(type)
  if (!hasNoKeyOfItsOwn) return `${printBind(type)}.${ending}`
  if (point.consumer) {
    const which = point.name === undefined ? point.position : quote(point.name)
    return `${printBind(type)}.for(${printKey({ kind: 'value', value: point.consumer })}, ${which}).${ending}`
  }
  const result = [...stepsOf(trail)].find(step => !(step instanceof Node) || step.type.kind !== 'object')
  const factory = result instanceof Node && declarationOf(result.type)?.factory
  if (factory) return `${printBind(result.type)}.toFactory(() => ${factory.name}(…))`
  const name = quote(point.name ?? 'name')
  return `${printBind(type)}.named(${name}).${ending}, and ask for Named<${name}, ${printType(type)}>`
}

/** Bindings that look as if they were meant for this key. */
function nearMisses(planner: Planner, { type, level }: Site): string[] {
  const id = planner.id(type)
  return level.root
    .allEntries()
    .flatMap(entry => {
      const { key, consumer, into } = entry.binding
      const place = entry.place()
      if (consumer) return []
      if (planner.id(key) !== id)
        return looksLike(key, type) ? [`${printType(key)} at ${place} is a different key.`] : []
      return [
        into ? `${place} only contributes it to a list or map.` : `A private module hides the binding at ${place}.`,
      ]
    })
    .slice(0, 3)
}

/** Whether two keys are easily taken for each other: the same but for a name, a token or the declaring file. */
export function looksLike(one: Type, other: Type): boolean {
  const [first, second] = [one, other].map(valueTypeOf) as [Type, Type]
  if (first.kind === 'primitive') return first.name === printType(second) && nameOf(one) !== undefined
  const plain = (type: Type) => declarationOf(type)?.name ?? printType(type).replaceAll("'", '')
  return plain(first) === plain(second)
}
