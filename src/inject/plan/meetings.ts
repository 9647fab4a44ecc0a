/**
 * Where a loose name meets the exact key under which the graph receives it: a type meets a token, a bare generic its
 * instantiation, `Named` a parameter or member. What is learnt goes into the lessons, and the plan is made again.
 */
import { isBareGeneric, isMarker, nameOf, valueTypeOf, withName, withoutName } from '../keys/anatomy.js'
import type { Type } from '../metadata/model.js'
import { printType, quote } from '../metadata/print.js'
import type { Level } from '../modules/level.js'
import type { Planner, Site } from './planner.js'

export interface Reception {
  readonly id: string
  readonly type: Type
  /** A name that picks it. */
  readonly pick: string | undefined
  readonly at: string | undefined
  /** One of several like members of a mock: the loose name never means it, and is ambiguous if it has no other use. */
  readonly isTwin: boolean
}

/** Records what a site receives, and gives the site with the key that its type stands for. */
export function meet(planner: Planner, site: Site): Site {
  const { state } = planner
  const id = planner.id(site.type)
  if (!site.isRequest) {
    if (!state.injected.has(id)) state.injected.set(id, site.type)
    receive(planner, site, id)
  }
  const isGeneric = isBareGeneric(site.type)
  if (isGeneric) planner.looseNames.set(id, site)
  const meaning = state.meanings.get(id)
  if (!meaning) return site
  const isMocked = state.claims.get(id)?.kind === 'replace'
  // A parameter without a token shares the token's object only where nothing binds the token to something else.
  const isFree = site.point.kind !== 'link' && !site.level.find(planner.id(meaning))
  const applies = site.isRequest || isGeneric || isMocked || isFree
  return applies ? { ...site, type: meaning } : site
}

function receive(planner: Planner, site: Site, id: string): void {
  const { type, point } = site
  const picks = picksOf(site)
  for (const name of looserNames(site, picks)) {
    const nameId = planner.id(name)
    if (nameId === id) continue
    const isTwin = point.kind === 'member' && !!point.toldApart && !isMarker(name, 'Named')
    const known = planner.state.receptions.get(nameId) ?? []
    if (!known.some(each => each.id === id)) {
      planner.state.receptions.set(nameId, [...known, { id, type, pick: picks[0], at: point.at, isTwin }])
    }
    if (isTwin) planner.looseNames.set(nameId, { ...site, type: name })
    else if (learn(planner, name, type, site.level)) planner.looseNames.set(nameId, { ...site, type: name })
  }
}

function picksOf({ type, point }: Site): string[] {
  const token = withoutName(type)
  const value = token.kind === 'value' ? token.value : undefined
  const isToken = token.kind === 'value' && token.declared !== undefined
  if (!isToken && !point.toldApart && point.kind !== 'member') return []
  const spelled = typeof value === 'string' ? value : typeof value === 'symbol' ? value.description : undefined
  const described = typeof value === 'object' ? value.description : undefined
  const picks = [nameOf(type), spelled, point.name, described, ...(point.labels ?? [])]
  return [...new Set(picks.filter(pick => typeof pick === 'string'))]
}

/** From the most specific to the least. */
function looserNames({ type, point }: Site, picks: readonly string[]): Type[] {
  const token = withoutName(type)
  const declared = token.kind === 'value' ? token.declared : point.toldApart ? token : type
  if (!declared) return []
  const isInstantiation = declared.kind === 'declared' && declared.args.length > 0
  if (picks.length === 0 && !isInstantiation) return []
  const forms = isInstantiation ? [declared, { ...declared, args: [] }] : [declared]
  return forms.flatMap(form => [...picks.map(pick => withName(pick, form)), ...(point.onlyByName ? [] : [form])])
}

/** Learns that `name` stands for `exact`, if a test, hook or override uses that name. Says whether one does. */
function learn(planner: Planner, name: Type, exact: Type, level: Level): boolean {
  const { state, lessons } = planner
  const [nameId, exactId] = [planner.id(name), planner.id(exact)]
  const claim = state.claims.get(nameId)
  const isGeneric = isBareGeneric(name) && valueTypeOf(exact) === exact
  const isAsked = state.asked.has(nameId) && (isGeneric || !!planner.extensions.policy)
  const bound = level.find(nameId)
  const exactBound = level.find(exactId)

  // Something that the name's own binding needs is an inner one, not the name again.
  const isInside = bound && [...planner.unfinished].some(node => node.type === bound.binding.key)
  const outranks = bound && (exactBound ? bound.rank > exactBound.rank : bound.rank > 0 || isGeneric || isAsked)
  const isWrapped =
    !bound && level.lineage().some(each => each.wrappers.get(nameId)?.some(({ rank }) => rank > 0 || isGeneric))
  const redirects = !isInside && (outranks || isWrapped)
  if (redirects && !state.redirects.has(exactId)) {
    state.redirects.set(exactId, name)
    lessons.redirects.set(exactId, name)
  }

  const means = isGeneric
    ? isAsked || redirects || planner.looseNames.has(nameId)
    : claim?.kind === 'replace' || (isAsked && !bound)
  if (means && !state.meanings.has(nameId)) {
    state.meanings.set(nameId, exact)
    lessons.meanings.set(nameId, exact)
    passOn(planner, nameId, exact)
  }
  if (redirects && claim?.kind === 'observe') passOn(planner, nameId, exact)
  return !!(redirects || means)
}

/** What was demanded of a name is demanded of the key that it stands for. */
export function passOn({ state, id }: Planner, nameId: string, exact: Type): void {
  const claim = state.claims.get(nameId)
  if (claim) state.claims.set(id(exact), claim)
  if (state.asked.has(nameId)) state.asked.set(id(exact), exact)
}

/** Settles the names that were used, now that all receptions are known. */
export function settleNames(planner: Planner): void {
  for (const [nameId, site] of planner.looseNames) {
    const all = planner.state.receptions.get(nameId) ?? []
    const receptions = all.filter(each => !each.isTwin)
    const used = receptions.filter(each => learn(planner, site.type, each.type, site.level))
    const isStranded = receptions.length === 0 && planner.state.claims.get(nameId)?.kind === 'replace'
    if (used.length > 0 && receptions.length > 1) reportAmbiguous(planner, site, receptions)
    else if (isStranded && all.length > 1 && !planner.state.injected.has(nameId)) reportAmbiguous(planner, site, all)
  }
}

function reportAmbiguous(planner: Planner, site: Site, receptions: readonly Reception[]): void {
  const name = printType(site.type)
  const ways = receptions.map(({ type, at }) => `${printType(type)}${at ? ` (${at})` : ''}`)
  const choices = receptions.map(({ type, pick }) =>
    pick === undefined ? printType(type) : `Named<${quote(pick)}, ${printType(withoutName(site.type))}>`,
  )
  planner.report(site, {
    code: 'ambiguous-key',
    problem: `${name} could mean ${ways.join(' or ')}`,
    fix: `Say which: ${choices.join(' or ')}`,
  })
}
