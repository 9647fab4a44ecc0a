/**
 * Checks that each name which a test or an override uses for one object fits only one key of the finished graph.
 * `Mocked<Queue>` is a fault if the graph takes a `Queue` under two tokens, or if a bag has two members of that type.
 * @see docs/reference/real-or-mock.md#several-tokens-of-one-type
 */

import type { Type } from '../../metadata/model.js'
import { printType, quote } from '../../metadata/print.js'
import { isToken, withoutName } from '../keys/anatomy.js'
import { keyOf, picksOf } from '../points/names.js'
import { firstOfEach } from './graph.js'
import { ownNames } from './lookup.js'
import type { Planner, Site } from './planner.js'

export function checkAmbiguity(planner: Planner): void {
  const { resolutions, requested, unplanned } = planner.state
  const receiversOf = (id: string) => (resolutions.get(id) ?? []).flatMap(each => (each.isRequest ? [] : [each.site]))
  const report = (site: Site, name: Type, ways: string[], choices: string[]) => {
    const problem = `${printType(name)} could mean ${ways.join(' or ')}`
    const fault = { code: 'ambiguous-key', problem, fix: `Say which: ${choices.join(' or ')}` }
    if (ways.length > 1) planner.report({ ...site, receiver: undefined }, fault)
  }

  for (const [id, { type, site }] of planner.reliedOn) {
    const own = planner.id(keyOf(type))
    const others = receiversOf(id).filter(each => !ownNames(each).some(name => name.id === own))
    const sites = firstOfEach(others, each => each.key.id)
    const ways = sites.map(each => `${printType(each.type)}${each.point.at ? ` (${each.point.at})` : ''}`)
    const choices = sites.map(each => choiceOf(each, type))
    report(site, type, ways, choices)
  }
  for (const [id, { type, as }] of requested.added) {
    const picks = unplanned.get(id)
    const site = resolutions.get(id)?.[0]?.site
    if (as !== 'mock' || !picks || !site || receiversOf(id).length > 0) continue
    const ways = picks.map(pick => `member ${quote(pick)} of a mock`)
    const choices = picks.map(pick => printNamed(pick, type))
    report(site, type, ways, choices)
  }
}

/** What a test would write to pick this site from among those that answer to `name`. */
function choiceOf({ type, point }: Site, name: Type): string {
  const [pick] = isToken(type) || point.toldApart || point.kind === 'member' ? picksOf(type, point) : []
  return pick === undefined ? printType(type) : printNamed(pick, name)
}

function printNamed(pick: string, type: Type): string {
  return `Named<${quote(pick)}, ${printType(withoutName(type))}>`
}
