/**
 * Joins the two spellings of one key: `Store`, and `ReturnType<typeof makeStore>` where `makeStore` is declared to return
 * `Store`. A site of either spelling also answers to the other. Several factories may return a `Store`, however, so a
 * result stays a key of its own where the program tells it from the others.
 * @see docs/reference/functions.md#a-factory-with-a-declared-result
 */

import type { Type } from '../../metadata/model.js'
import { printType } from '../../metadata/print.js'
import type { Fault } from '../errors.js'
import { isCollection } from '../keys/anatomy.js'
import { printBind } from '../keys/print-code.js'
import { asDeclared, coreOf, declaredResultOf, resultOf, withCore } from '../keys/results.js'
import { type Name, type Names, namesOf, REQUEST } from '../points/names.js'
import { Node, stepsOf } from './node.js'
import type { Planner, Site } from './planner.js'
import type { NamedResult } from './state.js'

type Place = Pick<Site, 'level' | 'trail' | 'origin'>

/** A site's names, with the other spelling of each. It gives `own` itself if there is nothing to add. */
export function withResults(planner: Planner, place: Place, own: Names): Names {
  if (planner.state.results.isEmpty && !own.names.some(isResult)) return own
  const names = [...own.names]
  let { key } = own
  const add = (type: Type, relation: Name['relation']): Name => {
    const name: Name = { type, id: planner.id(type), relation, isRespelled: true }
    return names.find(each => each.id === name.id) ?? (names[names.push(name) - 1] as Name)
  }

  // From `Store` to the results that the test or a module names.
  for (const name of own.names.filter(({ relation }) => relation !== 'general' && relation !== 'part')) {
    for (const result of resultsServing(planner, place, name)) {
      const added = add(withCore(name.type, result.type), name.relation)
      if (name === own.key && result.as && !result.isLayered && declaredResultOf(result.type)) key = added
    }
  }

  // From a result to `Store`, which may be another factory's result in turn.
  const pending = own.names.filter(isResult)
  const whole = pending.findLast(name => declaredResultOf(coreOf(name.type))) ?? pending[0]
  if (whole && !standsApart(planner, place, whole.type)) {
    for (const name of pending) {
      const declared = namesOf(asDeclared(name.type), REQUEST, planner.id)
      const count = names.length
      for (const each of declared.names) add(each.type, each.relation === 'general' ? 'general' : name.relation)
      pending.push(...names.slice(count).filter(isResult))
      if (name === key && yieldsKey(planner, place, name.type)) key = add(declared.key.type, 'same')
    }
  }
  return names.length === own.names.length ? own : { names, exact: own.exact, key }
}

function isResult({ type, relation }: Name): boolean {
  return relation !== 'general' && asDeclared(type) !== type
}

/** The same text for `ReturnType<typeof f>` and for each alias of it. */
export function factoryIdOf({ id }: Planner, result: Type): string {
  return id(resultOf(result) ?? result)
}

/** The notes on every result that is declared as the same type as this result, and the notes on this result alone. */
function notesOn(planner: Planner, type: Type) {
  const result = coreOf(type)
  const all = planner.state.results.get(planner.id(asDeclared(result))) ?? []
  return { all, own: all.filter(each => each.factoryId === factoryIdOf(planner, result)) }
}

/**
 * Whether a result takes the declared type as its key, and so shares that type's mock. A result that the test asks for
 * keeps its own key, which alone leads to the factory.
 */
function yieldsKey(planner: Planner, { origin }: Place, type: Type): boolean {
  if (!planner.extensions.policy || origin === 'target' || !declaredResultOf(coreOf(type))) return false
  return !notesOn(planner, type).own.some(each => each.as)
}

/** Whether a site that names a result is out of reach of the declared type's bindings and mocks. */
function standsApart(planner: Planner, place: Place, type: Type): boolean {
  const declared = asDeclared(type)
  // In `bind<Store>().toFactory((inner: ReturnType<typeof makeStore>) => …)`, the parameter is some other store.
  const isBindingOfDeclared = (node: Node) => !!node.declaration && planner.id(node.type) === planner.id(declared)
  if (isInside(place, isBindingOfDeclared)) return true
  const { all, own } = notesOn(planner, type)
  const hasOwnObject =
    own.some(each => each.as || isCollection(type)) || boundAmong(planner, place, type, own).length > 0
  if (!hasOwnObject) return false
  if (!soleResultAmong(all).some(each => own.includes(each))) return true
  // Where a test asks for the result beside `Mocked<Store>`, a dependency still gets that mock.
  const isSubject = place.origin === 'request'
  return own.some(each => isToldApart(planner, place, each, declared) && (each.as !== 'plain' || isSubject))
}

/**
 * The notes on the one result that means the same as its declared type. A layered result never means that. No
 * result does if two unlayered results are named, or if the test asks for two real results. Two aliases of one result
 * count as two results.
 */
export function soleResultAmong(all: readonly NamedResult[]): NamedResult[] {
  const plain = all.filter(each => !all.some(other => other.isLayered && other.factoryId === each.factoryId))
  const called = new Set(all.filter(each => each.as && each.as !== 'mock').map(each => each.factoryId))
  if (called.size > 1 && plain.some(each => called.has(each.factoryId))) return []
  const aliases = plain.filter(each => each.id !== each.factoryId)
  return aliases.length > 1 || plain.some(each => each.factoryId !== plain[0]?.factoryId) ? [] : plain
}

/** Whether one layer binds both spellings, or the test asks for them in ways that one object cannot satisfy. */
function isToldApart(planner: Planner, { level }: Place, result: NamedResult, declared: Type): boolean {
  const id = planner.id(declared)
  const [ofResult, ofDeclared] = [level.find(planner.id(withCore(declared, result.type))), level.find(id)]
  const hasDefault = ofResult?.binding.isDefault || ofDeclared?.binding.isDefault
  if (ofResult && ofResult.rank === ofDeclared?.rank && !hasDefault) return true
  const as = planner.state.requested.get(id)?.as
  return !!as && !!result.as && (result.as === 'plain' || (as !== 'plain' && as !== result.as))
}

/** The named results that a site of their declared type answers to. */
function resultsServing(planner: Planner, place: Place, name: Name): NamedResult[] {
  const all = resultsAround(planner, place, name)
  // A list gets the contributions under every spelling.
  if (all.length === 0 || isCollection(name.type)) return all
  const bound = boundAmong(planner, place, name.type, all)
  const sole = soleResultAmong(all)
  if (bound.length > 1 && !isSettled(planner, place, name) && !sole.some(each => each.as === 'mock')) return []
  if (sole.length > 0) return sole.some(each => isToldApart(planner, place, each, name.type)) ? [] : sole
  return isSettled(planner, place, name) ? [] : bound
}

/**
 * The factory results, among those that a binding or the test names, that may serve a site of this name's type. A
 * dependency of such a factory never gets that factory's own result, nor the result of another factory that wraps the
 * same type: `makeCached(inner: Store)` must not be handed the result of `makeLogged(inner: Store)` by chance.
 */
function resultsAround(planner: Planner, place: Place, { type }: Name): NamedResult[] {
  const all = planner.state.results.get(planner.id(coreOf(type))) ?? []
  const made = all.filter(each => isInside(place, node => factoryIdOf(planner, coreOf(node.type)) === each.factoryId))
  return made.length === 0 ? [...all] : soleResultAmong(all).filter(each => !made.includes(each))
}

function boundAmong(planner: Planner, { level }: Place, type: Type, results: readonly NamedResult[]) {
  return results.filter(each => level.find(planner.id(withCore(type, each.type))))
}

/** Whether a binding or the test says what the declared type itself is. */
function isSettled(planner: Planner, { level }: Place, { id }: Name): boolean {
  return !!level.find(id) || (!!planner.extensions.policy && planner.state.requested.has(id))
}

function isInside({ trail }: Place, test: (node: Node) => boolean): boolean {
  return [...stepsOf(trail)].some(step => step instanceof Node && test(step))
}

/** The fault of a site that would be a mock or missing, although the modules bind several results of its type. */
export function ambiguousResult(planner: Planner, site: Site): Fault | undefined {
  if (planner.state.results.isEmpty) return undefined
  const name = site.names.find(each => planner.state.results.has(planner.id(coreOf(each.type))))
  if (!name || name.isRespelled || isSettled(planner, site, name)) return undefined
  const bound = boundAmong(planner, site, name.type, resultsAround(planner, site, name))
  if (bound.length < 2) return undefined
  const spellings = bound.map(each => printType(withCore(name.type, each.type)))
  return {
    code: 'ambiguous-key',
    problem: `${printType(name.type)} could mean ${spellings.join(' or ')}, as each has a binding`,
    fix: `Say which: ${printBind(name.type)}.to(key<${spellings[0]}>())`,
  }
}
